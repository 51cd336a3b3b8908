package probe

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spsauth/spsauth/model"
)

// Lookup finds a user's groups as SPS does: the first LDAP server that answers decides. It checks
// the password unless that is nil. The names are the directory's own text.
func Lookup(ctx context.Context, n Network, settings model.Value, user string, password *model.Secret) (groups []string, err error) {
	if user == "" {
		return nil, errors.New("no user was named")
	}
	d, _ := directoryOf(settings, nil)
	last := d.onFirstServer(ctx, n, &newJournal(user, nil).root, func(v *visit) {
		v.search(ctx, user)
		if password != nil {
			v.step(ctx, stepPassword, func() outcome { return v.logIn(user, *password) })
		}
		groups = namesOf(v.groups)
	})
	if last.stops() {
		return nil, errorOf(ctx, last)
	}
	return groups, nil
}

// onFirstServer binds to one server after another and takes the steps of work there, until one
// answers. It returns what stopped the last visit, if anything did.
func (d directory) onFirstServer(ctx context.Context, n Network, l *lane, work func(*visit)) outcome {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	last := noServer("LDAP")
	for _, at := range d.servers {
		for _, v := range d.visitsTo(ctx, n, l.branch(at.String()), at) {
			v.open(ctx, time.Now())
			v.step(ctx, stepBind, v.bind)
			if work(v); !v.stop.unanswered {
				return v.stop
			}
			last = v.stop
		}
	}
	return last
}

// Authenticate checks a password by RADIUS as SPS does: the first server that answers decides.
// A silent one is given two seconds.
func Authenticate(ctx context.Context, n Network, settings model.Value, user string, password model.Secret) error {
	if user == "" || password.Empty() {
		return errors.New("a name and a password are needed")
	}
	last := noServer("RADIUS")
	for _, server := range radiusServersOf(settings) {
		c := call{radiusServer: server, network: n, lane: &newJournal(user, nil).root}
		if c.resolve(ctx); !c.stop.stops() {
			c.stopAt(c.logIn(ctx, user, password, n.waits.forFailover()))
		}
		if last = c.stop; !last.stops() {
			return nil
		} else if !last.unanswered {
			break
		}
	}
	return errorOf(ctx, last)
}

func noServer(kind string) outcome {
	return failed("The settings name no "+kind+" server.", "Add one.")
}

func errorOf(ctx context.Context, o outcome) error {
	return cmp.Or(ctx.Err(), errors.New(model.Printable(o.detail+" "+o.fix)))
}
