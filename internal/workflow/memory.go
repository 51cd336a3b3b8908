package workflow

import (
	"crypto/x509"
	"slices"
	"sync"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// secretMemory keeps secrets for as long as the process runs, each with the recipient that it was given
// for. Nothing in it is ever stored. It is safe for concurrent use.
//
// recall and hold may be called on a nil memory, which remembers nothing.
type secretMemory struct {
	mu      sync.Mutex
	grants  []*grant // the oldest first
	refused []grant
	oneTime []recipient // whose password worked once and was refused the next time

	person  *triedPerson
	reached []*Outline
}

// grant is a secret with where it may go.
type grant struct {
	to     recipient
	secret model.Value
	worked bool

	// A secret that a wrong port or CA kept from its server is still meant for it once that is fixed.
	anyPort, anyCA bool
}

func (g *grant) covers(to recipient) bool {
	if len(to.servers) == 0 || to.purpose != g.to.purpose || to.name != g.to.name || to.protection < g.to.protection {
		return false
	}
	for _, server := range to.servers {
		if !hasHost(g.to.servers, server.Host, func(port string) bool { return g.anyPort || port == server.Port }) {
			return false
		}
	}
	isNew := func(ca *x509.Certificate) bool { return !slices.ContainsFunc(g.to.cas, ca.Equal) }
	return g.to.protection < verified || g.anyCA || !slices.ContainsFunc(to.cas, isNew)
}

func (g *grant) is(to recipient, secret model.Value) bool {
	return g.to.overlaps(to) && g.secret.Equal(secret)
}

// recall returns the secret that may go to a recipient unasked. It is absent if there is none.
func (m *secretMemory) recall(to recipient) model.Value {
	if m == nil {
		return model.Value{}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, g := range slices.Backward(m.grants) {
		if g.covers(to) {
			return g.secret
		}
	}
	return model.Value{}
}

// hold keeps a secret that is about to be tried.
func (m *secretMemory) hold(to recipient, secret model.Value) {
	if m == nil || len(to.servers) == 0 || secret.Secret().Empty() {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	same := func(g *grant) bool { return g.covers(to) && g.secret.Equal(secret) }
	m.grants = slices.DeleteFunc(m.grants, func(g *grant) bool { return same(g) && !g.worked })
	if !slices.ContainsFunc(m.grants, same) {
		m.grants = append(m.grants, &grant{to: to, secret: secret})
	}
}

// accept notes that a secret worked. It replaces any other for that account.
func (m *secretMemory) accept(to recipient, secret model.Value) {
	m.mu.Lock()
	defer m.mu.Unlock()
	accepted := &grant{to: to, secret: secret, worked: true}
	m.refused = slices.DeleteFunc(m.refused, func(g grant) bool { return g.is(to, secret) })
	m.grants = slices.DeleteFunc(m.grants, func(g *grant) bool {
		return g.to.overlaps(to) && (!g.worked || !g.secret.Equal(secret) || accepted.covers(g.to))
	})
	if !slices.ContainsFunc(m.oneTime, to.overlaps) {
		m.grants = append(m.grants, accepted)
	}
}

// refuse notes that a server turned a secret down.
func (m *secretMemory) refuse(to recipient, secret model.Value) {
	m.mu.Lock()
	defer m.mu.Unlock()
	isLogin := to.purpose == forDirectoryLogin || to.purpose == forRADIUSLogin
	hadWorked := slices.ContainsFunc(m.grants, func(g *grant) bool { return g.is(to, secret) && g.worked })
	if !isLogin {
		m.refused = append(m.refused, grant{to: to, secret: secret})
	} else if hadWorked {
		m.oneTime = append(m.oneTime, to)
	}
	m.grants = slices.DeleteFunc(m.grants, func(g *grant) bool { return g.is(to, secret) })
	m.reached = slices.DeleteFunc(m.reached, func(o *Outline) bool { return o.bindsWith(to, secret) })
}

// forget drops a secret about which a server's answer left doubt. One that has worked stays if it is spared.
func (m *secretMemory) forget(to recipient, secret model.Value, spareWorked bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.grants = slices.DeleteFunc(m.grants, func(g *grant) bool {
		return g.is(to, secret) && (!spareWorked || !g.worked)
	})
}

// allowFix lets a secret that has not worked yet outlast a change of the port or of the CA.
func (m *secretMemory) allowFix(to recipient, secret model.Value, port, ca bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, g := range m.grants {
		if g.is(to, secret) && !g.worked {
			g.anyPort = port
			g.anyCA = ca
		}
	}
}

func (m *secretMemory) wasRefused(to recipient, secret model.Value) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.ContainsFunc(m.refused, func(g grant) bool { return g.is(to, secret) })
}

// RememberEveryBind lets the memory learn from all that uses the network, such as the guided set-up and
// discovery. Call it before the Env is used.
func (e *Env) RememberEveryBind() { e.Network = e.observedNetwork() }

// observedNetwork is the network on which the memory learns of every bind.
func (e *Env) observedNetwork() directory.Network {
	network := e.Network
	network.Observer = &e.memory
	return network
}

// Observe implements directory.Observer.
func (m *secretMemory) Observe(contact directory.Contact) {
	account := contact.Settings.Account
	to := inDirectory(forBind, account.Name, contact.Settings)
	switch {
	case account.Anonymous:
	case contact.Refused:
		m.refuse(to, model.Password(account.Password))
	case contact.Bound:
		m.accept(to, model.Password(account.Password))
	}
	m.noteReached(contact)
}
