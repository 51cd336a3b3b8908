package probe

import (
	"context"
	"net/netip"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/directory"
)

// checkLDAP takes the steps on every server. Only those that send a password go one server at a time.
func checkLDAP(
	ctx context.Context, steps *serverSteps, settings directory.Settings, r Request, checksPassword bool,
) finding {
	if len(settings.Servers) == 0 {
		return finding{stop: steps.record("Servers", noServer("LDAP"))}
	}
	servers := connectAll(ctx, steps, settings, r)

	var bindGuard lockoutGuard
	var searches workers
	for _, s := range servers {
		s.aclGroups = r.aclGroups()
		s.step(ctx, stepBind, func() outcome {
			if settings.Account.Anonymous {
				return s.bind() // There is no account to lock.
			}
			return bindGuard.try(s.steps.server, s.bind)
		})
		searches.start(func() { s.search(ctx, r.User) })
	}
	searches.wait()

	triesPassword := checksPassword && !r.Password.Empty()
	userGuard := lockoutGuard{anyFailureCounts: true}
	var findings []finding
	for _, s := range servers {
		if checksPassword && !triesPassword {
			s.leftOut = []string{passwordNotTried}
		}
		switch {
		case !triesPassword:
			s.checkAccount(r.User, r.Now, checksPassword)
		case !s.stopped() && !userGuard.accepted:
			s.note(s.steps.run(ctx, stepPassword, awaitingApproval(r.ApprovalTimeout()), func() outcome {
				return userGuard.try(s.steps.server, func() outcome { return s.logIn(r.User, r.Password, r.Now) })
			}))
		}
		findings = append(findings, s.finding)
	}
	answer := firstAnswer(findings)
	answer.passwordAccepted = userGuard.accepted
	return answer
}

// connectAll connects to all servers in parallel, and returns them in the settings' order.
func connectAll(ctx context.Context, steps *serverSteps, settings directory.Settings, r Request) []*ldapCheck {
	targets := make([][]*ldapCheck, len(settings.Servers))
	var w workers
	for i, server := range settings.Servers {
		named := newLDAPCheck(steps, settings, r.Network, server)
		named.steps.entry = i
		w.start(func() {
			targets[i] = named.targets(ctx)
			inParallel(targets[i], func(_ int, target *ldapCheck) { target.connect(ctx, r.Now) })
		})
	}
	w.wait()
	return slices.Concat(targets...)
}

// ldapCheck is the steps taken on one LDAP server. Once one of them stops, the later ones do nothing.
type ldapCheck struct {
	finding
	settings directory.Settings
	network  Network
	server   directory.Endpoint
	steps    *serverSteps

	aclGroups []string // the names that have privileges, if known

	conn *directory.Conn // set by connect
	user *directory.User // set by findUser
}

func newLDAPCheck(parent *serverSteps, settings directory.Settings, n Network, server directory.Endpoint) *ldapCheck {
	return &ldapCheck{settings: settings, network: n, server: server, steps: parent.addSection(server.String())}
}

func (c *ldapCheck) step(ctx context.Context, name string, try func() outcome) {
	if !c.stopped() {
		c.note(c.steps.run(ctx, name, "", try))
	}
}

// targets returns a check for each target if the server is an SRV name that has some, and otherwise c.
func (c *ldapCheck) targets(ctx context.Context) []*ldapCheck {
	if !c.server.IsSRV() {
		return []*ldapCheck{c}
	}
	var checks []*ldapCheck
	c.step(ctx, stepResolve, func() outcome {
		targets, err := c.settings.Targets(ctx, c.network, c.server)
		if err != nil {
			return stoppedBy(err)
		}
		for _, target := range targets {
			checks = append(checks, newLDAPCheck(c.steps, c.settings, c.network, target))
		}
		return foundSRV(targets)
	})
	if c.stopped() {
		return []*ldapCheck{c}
	}
	return checks
}

func foundSRV(targets []directory.Endpoint) outcome {
	var hosts []string
	for _, target := range targets {
		hosts = append(hosts, target.Host)
	}
	return passed("The SRV records name %s.", Listed(hosts))
}

// connect opens the connection, for as long as ctx lasts, and encrypts it.
func (c *ldapCheck) connect(ctx context.Context, now time.Time) {
	var addresses []netip.Addr
	c.step(ctx, stepResolve, func() (o outcome) {
		addresses, o = resolve(ctx, c.network, c.server.Host)
		return o
	})
	c.step(ctx, stepConnect, func() outcome {
		conn, err := c.settings.Connect(ctx, c.network, c.server, addresses)
		if err != nil {
			return stoppedBy(err)
		}
		c.conn = conn
		return passed("Connected to %s.", conn.RemoteAddr())
	})
	switch c.settings.Security.EncryptionOn(c.server.Port) {
	case directory.TLS:
		c.step(ctx, stepTLS, func() outcome { return c.encrypt(now) })
	case directory.StartTLS:
		c.step(ctx, stepStartTLS, func() outcome { return c.encrypt(now) })
	}
}

func (c *ldapCheck) encrypt(now time.Time) outcome {
	handshake, err := c.conn.Encrypt(now)
	switch {
	case err != nil:
		return stoppedBy(err)
	case !c.settings.Security.Verify:
		subject := certparse.SubjectOf(handshake.Chain[0])
		return passed("Encrypted. The certificate, of %s, is not checked.", subject).with(handshake.Warnings)
	}
	return passed(chainsToCA).with(handshake.Warnings)
}

func (c *ldapCheck) bind() outcome {
	warnings, err := c.conn.Bind()
	if err != nil {
		o := stoppedBy(err)
		c.secretRefused = o.refused && !c.settings.Account.Anonymous
		return o
	}
	if !c.settings.Account.Anonymous {
		c.secretsProven = 1
	}
	return passed("Bound as %s.", c.settings.Account).with(warnings)
}
