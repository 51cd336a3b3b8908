package appliance_test

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// guarded is a commit that awaits its confirmation.
type guarded struct {
	*appliance.Guard
	t         *testing.T
	server    *sim.Server
	appliance *appliance.Appliance
	before    model.Value
}

// toRADIUS names a server that the simulator will not dial, so only admin can log in afterwards.
func toRADIUS() []string {
	return []string{"Method=RADIUS", "Server 1=radius.example.com", "Shared secret=s"}
}

// guard commits the steps as user, and starts the guard. collect, if not nil, adds to the way back.
func guard(
	t *testing.T, options sim.Options, user string, within time.Duration,
	collect func(appliance.WayBack) appliance.WayBack, steps ...string,
) guarded {
	t.Helper()
	g := guarded{t: t, server: start(t, options)}
	target := targetOf(g.server, user)
	target.Store = store.Store{StateDir: t.TempDir()}
	g.appliance = connect(t, target)
	g.before = committed(t, g.server, model.SettingsResource)
	edited := draft(t, g.appliance, steps...)
	plan := edited.Plan(g.appliance.Situation())
	back := g.appliance.WayBack(plan, impact.Of(edited))
	if collect != nil {
		back = collect(back)
	}
	r := g.appliance.Commit(t.Context(), plan, appliance.CommitOptions{Guarded: true})
	if r.Outcome != appliance.Applied {
		t.Fatal(r.Remarks())
	}
	if !g.unconfirmed() {
		t.Fatal("the history does not mark the commit as unconfirmed")
	}
	g.Guard = back.Guard(r, within)
	if g.unconfirmed() {
		t.Fatal("a guard that is running counts as dead")
	}
	return g
}

// unconfirmed reports whether the history has a change that nobody has confirmed or is guarding.
func (g guarded) unconfirmed() bool {
	_, found := g.appliance.Unconfirmed()
	return found
}

func (g guarded) run(ctx context.Context) appliance.Verdict {
	return g.Run(ctx, func(appliance.Progress) {})
}

func (g guarded) wantRestored(v appliance.Verdict, reason string) {
	g.t.Helper()
	pending := g.unconfirmed()
	now := committed(g.t, g.server, model.SettingsResource)
	if !v.Restored() || !now.Equal(g.before) || pending || g.server.Locked() || !strings.Contains(v.Reason, reason) {
		g.t.Fatalf("%q; pending %v; live is %v", v.Remarks(), pending, now)
	}
}

func (g guarded) confirm(ctx context.Context, as appliance.Target, password model.Secret) error {
	unproven, err := g.TryLogin(ctx, as, password)
	if err != nil {
		return err
	}
	return g.Keep(unproven)
}

func password() model.Secret { return model.NewSecret(sim.Password) }

func TestAFreshLoginConfirms(t *testing.T) {
	g := guard(t, sim.Options{}, model.Admin, time.Hour, nil, toRADIUS()...)
	err := g.confirm(t.Context(), targetOf(g.server, "operator"), password())
	if !errors.Is(err, sps.ErrBadCredentials) {
		t.Fatalf("a login that the new settings refuse gave %v", err)
	}
	connections := g.server.Connections()
	check(t, g.confirm(t.Context(), targetOf(g.server, model.Admin), password()))
	v := g.run(t.Context())
	pending := g.unconfirmed()
	if !v.Confirmed || pending || len(g.server.Commits()) != 1 || g.server.Connections() == connections {
		t.Fatalf("%q; pending %v", v.Remarks(), pending)
	}
}

func TestALoginWithoutAAADoesNotConfirm(t *testing.T) {
	g := guard(t, sim.Options{}, model.Admin, time.Hour, nil, "Password history=3")
	if err := g.confirm(t.Context(), targetOf(g.server, "guest"), password()); !errors.Is(err, sps.ErrForbidden) {
		t.Fatal(err)
	}
	g.Reject("you said no")
	err := g.confirm(t.Context(), targetOf(g.server, model.Admin), password())
	if !errors.Is(err, appliance.ErrTooLate) {
		t.Fatal(err)
	}
	g.wantRestored(g.run(t.Context()), "said no")
}

func TestTimeAndHangUpUndo(t *testing.T) {
	g := guard(t, sim.Options{}, "operator", 0, nil, toRADIUS()...)
	g.wantRestored(g.run(t.Context()), "in time")

	g = guard(t, sim.Options{}, "operator", time.Hour, nil, toRADIUS()...)
	hungUp, hangUp := context.WithCancel(t.Context())
	hangUp()
	g.wantRestored(g.run(hungUp), "was ended")
}

func TestAdminRestoresWhenTheLoginSessionEnds(t *testing.T) {
	options := sim.Options{Switches: sim.Switches{MethodChangeEndsSessions: true}}
	g := guard(t, options, "operator", 0, func(back appliance.WayBack) appliance.WayBack {
		if len(back.Doubts()) != 1 {
			t.Errorf("without admin's password the doubts are %v", back.Doubts())
		}
		back, err := back.WithAdmin(t.Context(), password())
		check(t, err)
		if len(back.Doubts()) > 0 {
			t.Errorf("with it they are %v", back.Doubts())
		}
		return back
	}, toRADIUS()...)
	g.wantRestored(g.run(t.Context()), "in time")

	g = guard(t, options, "operator", 0, nil, toRADIUS()...)
	v := g.run(t.Context())
	pending := g.unconfirmed()
	if v.Restored() || !pending || !strings.HasPrefix(v.Remarks()[0], "NOT undone") {
		t.Fatalf("without a way back: %q; pending %v", v.Remarks(), pending)
	}
}

func TestTheWayBackWaitsForTheLockAndKeepsOthersChanges(t *testing.T) {
	g := guard(t, sim.Options{}, model.Admin, 0, nil, toRADIUS()...)
	release := g.server.HoldLock()
	v := g.Run(t.Context(), func(p appliance.Progress) {
		if p == (appliance.Progress{Step: appliance.StepAwaitLock}) {
			requireMessage := func(body map[string]any) { body["require_commitlog"] = true }
			check(t, g.server.Change(model.SettingsResource, requireMessage))
			release()
		}
	})
	g.before = g.before.With(model.Path{"require_commitlog"}, model.Bool(true))
	g.wantRestored(v, "in time")
}

func TestTheWayBackOutlastsTheNetworkOrGivesUp(t *testing.T) {
	for _, recovers := range []bool{true, false} {
		g := guard(t, sim.Options{}, model.Admin, 0, nil, toRADIUS()...)
		g.server.Intercept(func(r sim.Request) sim.Fault {
			if r.Method == http.MethodGet {
				return sim.Fault{Kind: sim.Drop}
			}
			return sim.Fault{}
		})
		v := g.Run(t.Context(), func(p appliance.Progress) {
			if p.Step == appliance.StepAwaitReply && recovers {
				g.server.Intercept(nil)
			} else if p.Step == appliance.StepAwaitReply {
				g.GiveUp()
			}
		})
		if v.Restored() != recovers {
			t.Errorf("recovers %v: %q", recovers, v.Remarks())
		}
	}
}

func TestOldSecretsComeBack(t *testing.T) {
	g := guard(t, sim.Options{Scenario: "radius"}, model.Admin, 0, func(back appliance.WayBack) appliance.WayBack {
		var labels []string
		for _, row := range back.Needs() {
			back = back.With(row, model.Password(model.NewSecret("old "+row.Path[2])))
			labels = append(labels, row.Label)
		}
		want := []string{"Server 1 / Shared secret (radius1.example.com)", "Server 2 / Shared secret (192.0.2.32)"}
		if !slices.Equal(labels, want) {
			t.Errorf("it needs %q", labels)
		}
		return back
	}, "Method=Password")
	v := g.run(t.Context())
	key := committed(t, g.server, model.SettingsResource).Get("method", "servers", "1", "shared_secret").Text()
	plain, _ := g.server.Secret(key)
	if !v.Restored() || plain != "old 1" {
		t.Fatalf("%q; the second secret is %q", v.Remarks(), plain)
	}
}

func TestWithoutTheOldSecretItsKeyIsTried(t *testing.T) {
	for _, survives := range []bool{true, false} {
		options := sim.Options{Scenario: "radius", Switches: sim.Switches{OrphanPasswordsSurvive: survives}}
		g := guard(t, options, model.Admin, 0, nil, "Method=Password")
		v := g.run(t.Context())
		if v.Restored() != survives {
			t.Errorf("survives %v: %q", survives, v.Remarks())
		}
	}
}
