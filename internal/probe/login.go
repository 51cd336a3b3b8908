package probe

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// Lookup finds a user's groups as SPS does: the first LDAP server that answers decides. It checks
// the password unless that is nil. The names are the directory's own text.
func Lookup(ctx context.Context, n Network, doc model.Value, user string, password *model.Secret) ([]string, error) {
	if user == "" {
		return nil, errors.New("no user was named")
	}
	settings, _ := directory.SettingsOf(doc, nil)
	var groups []Group
	stop := onFirstServer(ctx, newStepLog(user, nil), settings, n, func(c *ldapCheck) {
		c.search(ctx, user)
		if password != nil {
			c.step(ctx, stepPassword, func() outcome { return c.logIn(user, *password, time.Now()) })
		}
		groups = c.groups
	})
	if stop.stops() {
		return nil, errorOf(ctx, stop)
	}
	return directory.NamesOf(groups), nil
}

// onFirstServer binds to one server after another and takes the steps of work there, until one
// answers. It returns what stopped the steps on the last one, if anything did.
func onFirstServer(ctx context.Context, log *stepLog, s directory.Settings, n Network, work func(*ldapCheck)) outcome {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	stop := noServer("LDAP")
	for _, server := range s.Servers {
		for _, c := range newLDAPCheck(log.root, s, n, server).targets(ctx) {
			c.connect(ctx, time.Now())
			c.step(ctx, stepBind, c.bind)
			work(c)
			stop = c.stop
			if !stop.unanswered {
				return stop
			}
		}
	}
	return stop
}

// Authenticate checks a password by RADIUS as SPS does: the first server that answers decides.
// A silent one is given two seconds, unless the network has a time-out of its own.
func Authenticate(ctx context.Context, n Network, settings model.Value, user string, password model.Secret) error {
	if user == "" || password.Empty() {
		return errors.New("a name and a password are needed")
	}
	stop := noServer("RADIUS")
	for _, server := range radiusServersOf(settings) {
		c := radiusCheck{server: server, network: n, steps: newStepLog(user, nil).root}
		c.resolve(ctx)
		if !c.stopped() {
			c.note(c.logIn(ctx, user, password, cmp.Or(n.Timeout, failoverTimeout)))
		}
		if !c.stopped() {
			return nil
		}
		stop = c.stop
		if !stop.unanswered {
			break
		}
	}
	return errorOf(ctx, stop)
}

func errorOf(ctx context.Context, o outcome) error {
	return cmp.Or(ctx.Err(), errors.New(model.Printable(o.detail+" "+o.fix)))
}
