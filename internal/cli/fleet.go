package cli

import (
	"context"
	"sync"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
)

// eachAppliance logs in to the appliances side by side, trying a credential that they share on one first.
// It calls work once for each profile, concurrently, with its index and either its session or why there is none.
// It returns when all the work has. The caller closes the sessions.
func (p *program) eachAppliance(
	ctx context.Context, env *workflow.Env, profiles []store.Profile,
	work func(i int, session *workflow.Session, err error),
) {
	eachLogin(env, profiles, nil, func(i int, login *workflow.Flow[*workflow.Session]) {
		session, err := p.runLogin(ctx, login)
		work(i, session, err)
	})
}

// eachLogin is [program.eachAppliance] for work that runs the logins itself. It must run every one.
// guard may be nil.
func eachLogin(
	env *workflow.Env, profiles []store.Profile, guard *workflow.LoginGuard,
	work func(i int, login *workflow.Flow[*workflow.Session]),
) {
	connections := make([]workflow.Connection, len(profiles))
	for i, profile := range profiles {
		connections[i].Profile = profile
		connections[i].Guard = guard
		if len(profiles) > 1 {
			connections[i].PasswordFlag = "With several profiles each needs its own: " +
				"see --password-file, --password-env and --password-command of 'spsauth profile add'."
		}
	}
	var working sync.WaitGroup
	for i, login := range env.ConnectAll(connections) {
		working.Go(func() { work(i, login) })
	}
	working.Wait()
}
