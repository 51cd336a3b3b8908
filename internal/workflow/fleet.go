package workflow

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// ConnectAll returns a flow like [Env.Connect] for each connection. Run all of them side by side, as they
// wait for each other.
//
// A credential that several share is first sent to one appliance alone, the earliest in the list that answers.
// If that one refuses it, no other gets it: they may all ask one directory, which counts every failure.
func (e *Env) ConnectAll(connections []Connection) []*Flow[*Session] {
	members := make([]*fleetMember, len(connections))
	flows := make([]*Flow[*Session], len(connections))
	for i, c := range connections {
		m := &fleetMember{
			name:    model.Printable(cmp.Or(c.Profile.Name, c.Profile.URL)),
			earlier: members[:i],
			known:   make(chan struct{}),
			ended:   make(chan struct{}),
		}
		members[i] = m
		flows[i] = newFlow(e, func(s *script) (*Session, error) {
			defer close(m.ended)
			defer m.announce(credential{})
			return s.connectBy(c, func(target appliance.Target, c Connection) (*appliance.Appliance, error) {
				doing := "Connecting to " + model.Printable(strings.TrimPrefix(target.Address, "https://"))
				in, err := fetch(s, doing, func(ctx context.Context) (loggedIn, error) {
					return m.logIn(ctx, e, target, c)
				})
				if in.warning != "" {
					s.tell(Warning, in.warning)
				}
				return in.appliance, err
			})
		})
	}
	return flows
}

// credential is what a login sends, wherever it was read from. The zero value is shared with none.
type credential struct {
	user        string
	password    model.Secret
	certificate []byte
}

func credentialOf(target appliance.Target, password model.Secret) credential {
	if target.Certificate != nil {
		return credential{certificate: target.Certificate.Certificate[0]}
	}
	return credential{user: target.User, password: password}
}

// same ignores the case of the user's name, as directories do.
func (c credential) same(other credential) bool {
	if c.certificate != nil {
		return bytes.Equal(c.certificate, other.certificate)
	}
	return c.user != "" && strings.EqualFold(c.user, other.user) && c.password.Reveal() == other.password.Reveal()
}

// fleetMember is the login to one of several appliances, as the later ones see it.
type fleetMember struct {
	name    string
	earlier []*fleetMember

	once       sync.Once
	known      chan struct{} // closed once credential is set
	credential credential

	ended             chan struct{} // closed once the rest is final
	accepted, refused bool
	held              bool // not tried, because of a recorded refusal
}

func (m *fleetMember) announce(c credential) {
	m.once.Do(func() {
		m.credential = c
		close(m.known)
	})
}

// loggedIn is a login that worked, with what its guard has to say.
type loggedIn struct {
	appliance *appliance.Appliance
	warning   string
}

func (m *fleetMember) logIn(ctx context.Context, e *Env, target appliance.Target, c Connection) (loggedIn, error) {
	m.announce(credentialOf(target, c.Password))
	connected, err := appliance.New(target)
	if err != nil {
		return loggedIn{}, err
	}
	warning := ""
	if err = m.awaitTurn(ctx, connected); err == nil {
		warning, err = c.Guard.logIn(ctx, e, target, func() error { return connected.Login(ctx, c.Password) })
		m.accepted = err == nil
		m.refused = errors.Is(err, sps.ErrBadCredentials)
		_, m.held = errors.AsType[heldLogin](err)
	}
	if err != nil {
		connected.Close()
		return loggedIn{}, err
	}
	return loggedIn{appliance: connected, warning: warning}, nil
}

// awaitTurn returns nil once an earlier appliance has accepted the credential, or none is left to try it.
// It connects meanwhile, which saves the handshakes later and lets unreachable appliances time out together.
func (m *fleetMember) awaitTurn(ctx context.Context, own *appliance.Appliance) error {
	reach := sync.OnceValue(func() error { return own.Reach(ctx) })
	for _, other := range m.earlier {
		if err := awaitClosed(ctx, other.known); err != nil {
			return err
		}
		if !m.credential.same(other.credential) {
			continue
		}
		if err := reach(); err != nil {
			return err
		}
		if err := awaitClosed(ctx, other.ended); err != nil {
			return err
		}
		switch {
		case other.accepted:
			return nil
		case other.refused:
			return m.credential.refusedBy(other.name)
		case other.held:
			return Problem("no login was tried, because it is the same login as for "+other.name+
				", which was not tried either", "Fix the error of "+other.name+", or leave it out.")
		}
	}
	return nil
}

func (c credential) refusedBy(profile string) error {
	what := "user and password"
	if c.certificate != nil {
		what = "client certificate"
	}
	return Problem("no login was tried, because "+profile+" refused the same "+what,
		"Each failed login counts towards a lock-out. Correct the login, or leave out "+profile+".")
}

func awaitClosed(ctx context.Context, signal <-chan struct{}) error {
	select {
	case <-signal:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
