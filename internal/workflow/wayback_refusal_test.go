package workflow_test

import (
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// addSecondRADIUSServer lists the RADIUS server once more, as localhost.
func (f *fixture) addSecondRADIUSServer() {
	f.Helper()
	key := f.server.StoreSecret(servers.RADIUSSecret)
	f.check(f.server.Change(resource, func(body map[string]any) {
		method := body["method"].(map[string]any)
		list := method["servers"].([]any)
		second := maps.Clone(list[0].(map[string]any))
		second["address"] = map[string]any{"selection": "fqdn", "value": "localhost"}
		second["shared_secret"] = key
		method["servers"] = append(list, second)
	}))
}

func TestARefusedOldSecretIsToldWithTheServersThatRemain(t *testing.T) {
	for name, c := range map[string]struct {
		second        bool
		before, after string
	}{
		"one server":  {false, "the logins that need it would fail", "logins may still fail"},
		"two servers": {true, "logins would depend on localhost:", "logins may now depend on localhost:"},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, withServers("radius"))
			if c.second {
				f.addSecondRADIUSServer()
			}
			session, change := f.open(model.Admin)
			secret := model.Password(model.NewSecret(servers.RADIUSSecret))
			change = edited(change, edit{"method.servers.0.shared_secret", secret})
			approval := workflow.Approval{AcceptRisk: true, ConfirmWithin: time.Minute}
			approval.Confirmer = workflow.Login{User: "operator", Password: model.NewSecret(sim.Password)}
			approval.SecretFiles = workflow.SecretFiles{"method.servers.0.shared_secret": f.file([]byte("former"))}

			commit, err := f.approve(session, change, approval, c.before, "Use it anyway", "Commit to", "Yes")
			f.check(err)
			f.wantIn(doubts(commit), c.before)
			told := remarks(f.guard(commit, (*workflow.Confirmation).Undo))
			f.wantIn(told, "127.0.0.1:")
			f.wantIn(told, c.after)
			want(f, "speaks of failing", strings.Contains(doubts(commit)+told, "fail"), !c.second)
		})
	}
}
