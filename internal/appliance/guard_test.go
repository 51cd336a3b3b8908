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
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// guarded is a commit that awaits its confirmation.
type guarded struct {
	*appliance.Guard
	t      *testing.T
	server *sim.Server
	on     *appliance.Appliance
	before model.Value
}

// toRADIUS names a server that the simulator will not dial, so only admin can log in afterwards.
func toRADIUS() []string {
	return []string{"Method=RADIUS", "Server 1=radius.example.com", "Shared secret=s"}
}

func guard(t *testing.T, options sim.Options, user string, within time.Duration, collect func(appliance.WayBack) appliance.WayBack, steps ...string) guarded {
	t.Helper()
	g := guarded{t: t, server: start(t, options)}
	target := targetOf(g.server, user)
	target.Store = store.Store{StateDir: t.TempDir()}
	g.on, g.before = connect(t, target), held(t, g.server, model.SettingsResource)
	plan := draft(t, g.on, steps...).Plan(g.on.Situation())
	back := g.on.WayBack(plan)
	if collect != nil {
		back = collect(back)
	}
	r := g.on.Commit(t.Context(), plan, appliance.CommitOptions{Guarded: true})
	if r.Outcome != appliance.Applied {
		t.Fatal(r.Remarks())
	}
	if _, pending := g.on.Unconfirmed(); !pending {
		t.Fatal("the history does not mark the commit as unconfirmed")
	}
	g.Guard = back.Guard(r, within)
	if _, abandoned := g.on.Unconfirmed(); abandoned {
		t.Fatal("a guard that is running counts as dead")
	}
	return g
}

func (g guarded) run(ctx context.Context) appliance.Verdict {
	return g.Run(ctx, func(appliance.Progress) {})
}

func (g guarded) wantRestored(v appliance.Verdict, reason string) {
	g.t.Helper()
	_, pending := g.on.Unconfirmed()
	if now := held(g.t, g.server, model.SettingsResource); !v.Restored() || !now.Equal(g.before) || pending || g.server.Locked() || !strings.Contains(v.Reason, reason) {
		g.t.Fatalf("%q; pending %v; live is %v", v.Remarks(), pending, now)
	}
}

func password() model.Secret { return model.NewSecret(sim.Password) }

func TestAFreshLoginConfirms(t *testing.T) {
	g := guard(t, sim.Options{}, model.Admin, time.Hour, nil, toRADIUS()...)
	if err := g.Confirm(t.Context(), targetOf(g.server, "operator"), password()); !errors.Is(err, sps.ErrBadCredentials) {
		t.Fatalf("a login that the new settings refuse gave %v", err)
	}
	connections := g.server.Connections()
	check(t, g.Confirm(t.Context(), targetOf(g.server, model.Admin), password()))
	v := g.run(t.Context())
	if _, pending := g.on.Unconfirmed(); !v.Confirmed || pending || len(g.server.Commits()) != 1 || g.server.Connections() == connections {
		t.Fatalf("%q; pending %v", v.Remarks(), pending)
	}
}

func TestALoginWithoutAAADoesNotConfirm(t *testing.T) {
	g := guard(t, sim.Options{}, model.Admin, time.Hour, nil, "Password history=3")
	if err := g.Confirm(t.Context(), targetOf(g.server, "guest"), password()); !errors.Is(err, sps.ErrForbidden) {
		t.Fatal(err)
	}
	g.Reject("you said no")
	if err := g.Confirm(t.Context(), targetOf(g.server, model.Admin), password()); !errors.Is(err, appliance.ErrTooLate) {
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
		if check(t, err); len(back.Doubts()) > 0 {
			t.Errorf("with it they are %v", back.Doubts())
		}
		return back
	}, toRADIUS()...)
	g.wantRestored(g.run(t.Context()), "in time")

	g = guard(t, options, "operator", 0, nil, toRADIUS()...)
	v := g.run(t.Context())
	if _, pending := g.on.Unconfirmed(); v.Restored() || !pending || !strings.HasPrefix(v.Remarks()[0], "NOT undone") {
		t.Fatalf("without a way back: %q; pending %v", v.Remarks(), pending)
	}
}

func TestTheWayBackWaitsForTheLockAndKeepsOthersChanges(t *testing.T) {
	g := guard(t, sim.Options{}, model.Admin, 0, nil, toRADIUS()...)
	release := g.server.HoldLock()
	v := g.Run(t.Context(), func(p appliance.Progress) {
		if p == (appliance.Progress{Step: appliance.StepAwaitLock}) {
			check(t, g.server.Change(model.SettingsResource, func(body map[string]any) { body["require_commitlog"] = true }))
			release()
		}
	})
	g.before = g.before.With(model.Path{"require_commitlog"}, model.Bool(true))
	g.wantRestored(v, "in time")
}

func TestTheWayBackOutlastsTheNetworkOrGivesUp(t *testing.T) {
	for _, heals := range []bool{true, false} {
		g := guard(t, sim.Options{}, model.Admin, 0, nil, toRADIUS()...)
		g.server.Intercept(func(r sim.Request) sim.Fault {
			return sim.Fault{Kind: map[bool]sim.FaultKind{true: sim.Drop}[r.Method == http.MethodGet]}
		})
		v := g.Run(t.Context(), func(p appliance.Progress) {
			if p.Step == appliance.StepAwaitReply && heals {
				g.server.Intercept(nil)
			} else if p.Step == appliance.StepAwaitReply {
				g.GiveUp()
			}
		})
		if v.Restored() != heals {
			t.Errorf("heals %v: %q", heals, v.Remarks())
		}
	}
}

func TestOldSecretsComeBack(t *testing.T) {
	g := guard(t, sim.Options{Scenario: "radius"}, model.Admin, 0, func(back appliance.WayBack) appliance.WayBack {
		var labels []string
		for _, row := range back.Needs() {
			back, labels = back.With(row, model.Password(model.NewSecret("old "+row.Path[2]))), append(labels, row.Label)
		}
		if want := []string{"Server 1 / Shared secret (radius1.example.com)", "Server 2 / Shared secret (192.0.2.32)"}; !slices.Equal(labels, want) {
			t.Errorf("it needs %q", labels)
		}
		return back
	}, "Method=Password")
	v := g.run(t.Context())
	plain, _ := g.server.Secret(held(t, g.server, model.SettingsResource).Get("method", "servers", "1", "shared_secret").Text())
	if !v.Restored() || plain != "old 1" {
		t.Fatalf("%q; the second secret is %q", v.Remarks(), plain)
	}
}

func TestWithoutTheOldSecretItsKeyIsTried(t *testing.T) {
	for _, survives := range []bool{true, false} {
		g := guard(t, sim.Options{Scenario: "radius", Switches: sim.Switches{OrphanPasswordsSurvive: survives}}, model.Admin, 0, nil, "Method=Password")
		if v := g.run(t.Context()); v.Restored() != survives {
			t.Errorf("survives %v: %q", survives, v.Remarks())
		}
	}
}

func TestAFailedWayBackDoesNotHideTheChange(t *testing.T) {
	entries := []store.Entry{
		{Number: 3, Outcome: string(appliance.NotApplied)},
		{Number: 2, Outcome: string(appliance.Unknown), Reverts: 1},
		{Number: 1, Outcome: string(appliance.Applied), Confirmation: appliance.Pending},
	}
	if last, _ := appliance.LastChange(entries); last.Number != 1 {
		t.Errorf("the last change is entry %d", last.Number)
	}
}
