package workflow_test

import (
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func isCommit(r sim.Request) bool { return r.Method == http.MethodPut && r.Path == "/api/transaction" }

// timed is a fixture on a fake clock, for a change of the expiry from 0 to 30 days.
type timed struct {
	*fixture
	clock *fakeClock
}

func startTimed(t *testing.T, options sim.Options) timed {
	t.Helper()
	f := timed{start(t, options), &fakeClock{}}
	f.env.Clock = f.clock
	return f
}

// apply commits the change, with a guard if within is above zero.
func (f timed) apply(within time.Duration, meanwhile func(*workflow.Confirmation)) workflow.Outcome {
	f.Helper()
	session, change := f.open(model.Admin)
	commit, err := f.approve(session, edited(change, expiry("30")), workflow.Approval{Yes: true, ConfirmWithin: within})
	f.check(err)
	return f.clock.run(f.Context(), commit, meanwhile)
}

// atCommit gives the nth commit request a fault.
func (f timed) atCommit(n int32, fault sim.Fault) {
	var seen atomic.Int32
	f.server.Intercept(func(r sim.Request) sim.Fault {
		if isCommit(r) && seen.Add(1) == n {
			return fault
		}
		return sim.Fault{}
	})
}

func (f timed) landsAfter(d time.Duration) sim.Fault {
	return sim.Fault{Kind: sim.Drop, Late: true, Then: func() { f.clock.in(d, f.server.FinishCommit) }}
}

// ending is how a commit should end, and the expiry that is live then.
type ending struct {
	status workflow.Status
	exit   int
	days   string
}

func undone() ending { return ending{workflow.Undone, 2, "0"} }

func (f timed) wantEnding(o workflow.Outcome, e ending) {
	f.Helper()
	want(f.fixture, remarks(o), ending{o.Status, cli.ExitCode(o.Err()), f.live("backend.expiration_days")}, e)
}

func TestACommitThatOutlastsTheTimeOut(t *testing.T) {
	for name, c := range map[string]struct {
		within, landsAfter time.Duration
		ending             ending
	}{
		"lands within the wait":          {0, 2 * time.Second, ending{workflow.Applied, 0, "30"}},
		"lands later":                    {0, time.Hour, ending{workflow.Unknown, 4, "0"}},
		"guarded, lands within the wait": {time.Minute, 2 * time.Second, undone()},
		"guarded, lands while watched":   {time.Minute, 90 * time.Second, undone()},
		"guarded, lands later":           {time.Minute, time.Hour, ending{workflow.Unknown, 4, "0"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := startTimed(t, sim.Options{})
			f.atCommit(1, f.landsAfter(c.landsAfter))
			f.wantEnding(f.apply(c.within, nil), c.ending)
			if c.ending.status != workflow.Unknown {
				return
			}
			f.clock.pass(time.Hour)
			want(f.fixture, "live in the end", f.live("backend.expiration_days"), "30")
			session, _ := f.open(model.Admin)
			entry, err := session.EntryToRevert()
			f.check(err)
			f.commit(session, must(f.fixture, session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry})))
			want(f.fixture, "live after a revert", f.live("backend.expiration_days"), "0")
		})
	}
}

func TestARestartInTheCountdown(t *testing.T) {
	for name, c := range map[string]struct {
		bootTime time.Duration
		confirms bool
		ending   ending
	}{
		"the undoing waits":      {64 * time.Second, false, undone()},
		"the confirmation waits": {4 * time.Second, true, ending{workflow.Confirmed, 0, "30"}},
		"it never comes back":    {time.Hour, false, ending{workflow.NotUndone, 5, "30"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := startTimed(t, sim.Options{})
			f.wantEnding(f.apply(time.Minute, func(confirmation *workflow.Confirmation) {
				f.clock.in(c.bootTime, f.server.Restart())
				if c.confirms {
					must(f.fixture, confirmation.Flow())
				}
			}), c.ending)
		})
	}
}

func TestEachKindOfWaitHasItsOwnClock(t *testing.T) {
	f := startTimed(t, sim.Options{})
	var failed atomic.Bool
	outcome := f.apply(time.Minute, func(c *workflow.Confirmation) {
		f.clock.in(310*time.Second, f.server.HoldLock())
		f.server.Intercept(func(sim.Request) sim.Fault {
			if f.clock.passed() >= 305*time.Second && !failed.Swap(true) {
				return sim.Fault{Kind: sim.Gateway}
			}
			return sim.Fault{}
		})
		c.Undo()
	})
	want(f.fixture, "the 502 was sent", failed.Load(), true)
	f.wantEnding(outcome, undone())
}

func TestAnUndoingWhoseEndIsNotSeenAtOnce(t *testing.T) {
	outage := func(f timed, d time.Duration) sim.Fault {
		return sim.Fault{After: true, Then: func() { f.clock.in(d, f.server.Restart()) }}
	}
	for name, c := range map[string]struct {
		fault  func(timed) sim.Fault
		ending ending
	}{
		"its request is lost": {func(timed) sim.Fault { return sim.Fault{Kind: sim.Drop} }, undone()},
		"its reply is lost":   {func(timed) sim.Fault { return sim.Fault{Kind: sim.Drop, After: true} }, undone()},
		"it lands late":       {func(f timed) sim.Fault { return f.landsAfter(time.Minute) }, undone()},
		"it lands too late": {
			func(f timed) sim.Fault { return f.landsAfter(time.Hour) }, ending{workflow.Unknown, 4, "30"},
		},
		"its read-back is lost": {func(f timed) sim.Fault { return outage(f, 10*time.Second) }, undone()},
		"its read-back is lost for good": {
			func(f timed) sim.Fault { return outage(f, time.Hour) }, ending{workflow.Unknown, 4, "0"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := startTimed(t, sim.Options{})
			f.clock.shortestSleep = 5 * time.Second
			f.atCommit(2, c.fault(f))
			f.wantEnding(f.apply(time.Minute, nil), c.ending)
			if c.ending == undone() {
				want(f.fixture, "commits", len(f.server.Commits()), 2)
				f.wantIn(f.history(), "applied, undone")
			}
		})
	}
}

func TestAnExtendedCountdown(t *testing.T) {
	f := startTimed(t, sim.Options{})
	var undoneAt atomic.Int64
	f.atCommit(2, sim.Fault{Then: func() { undoneAt.Store(int64(f.clock.passed())) }})
	var ended *workflow.Confirmation
	f.wantEnding(f.apply(time.Minute, func(c *workflow.Confirmation) {
		ended = c
		f.clock.in(59*time.Second, c.Extend)
	}), undone())
	want(f.fixture, "undone after", time.Duration(undoneAt.Load()), time.Minute+workflow.Extension)

	ended.Extend()
	left, total := ended.Countdown()
	want(f.fixture, "left after its end", left, 0)
	want(f.fixture, "total", total, time.Minute+workflow.Extension)
}

func TestTheAddressLeadsToAnotherApplianceInTheCountdown(t *testing.T) {
	for name, c := range map[string]struct {
		backAfter time.Duration
		ending    ending
	}{
		"for a while": {2 * time.Minute, undone()},
		"for good":    {time.Hour, ending{workflow.NotUndone, 5, "30"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := startTimed(t, sim.Options{})
			f.clock.shortestSleep = 20 * time.Second
			var sentBefore int
			var sentToOther []sim.Request
			back := sync.OnceFunc(func() {
				sentToOther = f.server.Requests()[sentBefore:]
				f.server.Rename("sps-demo")
			})
			outcome := f.apply(time.Minute, func(confirmation *workflow.Confirmation) {
				f.server.ExpireSessions()
				f.server.Rename("sps-b")
				sentBefore = len(f.server.Requests())
				f.clock.in(c.backAfter, back)
				_, err := run(f.fixture, confirmation.Flow())
				f.wantError(err, "another appliance")
			})
			back()
			f.wantEnding(outcome, c.ending)
			for _, r := range sentToOther {
				if r.Method != http.MethodGet || r.Path == "/api/authentication" {
					t.Fatalf("the other appliance was sent %v", r)
				}
			}
		})
	}
}

func TestAnotherApplianceIsNotReadBack(t *testing.T) {
	f := startTimed(t, sim.Options{})
	var loginsBefore atomic.Int32
	f.atCommit(1, sim.Fault{Kind: sim.Drop, Late: true, Then: func() {
		f.server.ExpireSessions()
		f.server.Rename("sps-b")
		f.server.FinishCommit() // The other appliance happens to have the same settings.
		loginsBefore.Store(int32(f.logins()))
	}})
	f.wantEnding(f.apply(0, nil), ending{workflow.Unknown, 4, "30"})
	want(f.fixture, "logins", f.logins(), int(loginsBefore.Load()))
}

func TestAnUndoingSaysWhatElseItReplaces(t *testing.T) {
	const replaced = "someone else's value: User database: Expiry in days."
	t.Run("a value that was there by the read-back", func(t *testing.T) {
		f := startTimed(t, sim.Options{})
		f.atCommit(1, sim.Fault{After: true, Then: func() { f.meddle("expiration_days", 45) }})
		outcome := f.apply(time.Minute, nil)
		f.wantEnding(outcome, undone())
		f.wantIn(remarks(outcome), replaced)
	})
	t.Run("also if its own end is not seen", func(t *testing.T) {
		f := startTimed(t, sim.Options{})
		f.clock.shortestSleep = time.Minute
		f.atCommit(1, sim.Fault{After: true, Then: func() { f.meddle("expiration_days", 45) }})
		outcome := f.apply(time.Minute, func(*workflow.Confirmation) {
			f.atCommit(1, sim.Fault{After: true, Then: func() { f.server.Restart() }})
		})
		f.wantEnding(outcome, ending{workflow.Unknown, 4, "0"})
		f.wantIn(remarks(outcome), replaced)
	})
	t.Run("also if a second attempt has nothing to do", func(t *testing.T) {
		f := startTimed(t, sim.Options{})
		f.atCommit(1, sim.Fault{After: true, Then: func() { f.meddle("expiration_days", 45) }})
		outcome := f.apply(time.Minute, func(*workflow.Confirmation) {
			f.atCommit(1, sim.Fault{Kind: sim.Drop, After: true, Then: func() { f.meddle("expiration_days", 60) }})
		})
		f.wantEnding(outcome, ending{workflow.Undone, 2, "60"})
		f.wantIn(remarks(outcome), replaced)
	})
	t.Run("a rule that the old method does not allow", func(t *testing.T) {
		f := startTimed(t, sim.Options{Scenario: "x509"})
		session, change := f.open(model.Admin)
		approval := workflow.Approval{Yes: true, AcceptRisk: true, ConfirmWithin: time.Minute}
		commit, err := f.approve(session, edited(change, edit{"method.selection", model.Text("passwd")}), approval)
		f.check(err)
		outcome := f.clock.run(f.Context(), commit, func(*workflow.Confirmation) { f.meddle("expiration_days", 45) })
		f.wantEnding(outcome, undone())
		f.wantIn(remarks(outcome), replaced)
	})
}

func TestARefusedCommitWithHalfOfItLiveIsUnknown(t *testing.T) {
	const remembered = "remember_previous_passwords"
	carriedOut := sim.Fault{Kind: sim.Fail, After: true}
	for name, c := range map[string]struct {
		within time.Duration
		fault  sim.Fault
		ending ending
	}{
		"applied anyway": {0, carriedOut, ending{workflow.Unknown, 4, "30"}},
		"and guarded":    {time.Minute, carriedOut, ending{workflow.Unknown, 4, "30"}},
		"rolled back":    {time.Minute, sim.Fault{Kind: sim.Fail}, ending{workflow.NotApplied, 2, "30"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := startTimed(t, sim.Options{})
			session, change := f.open(model.Admin)
			change = edited(change, expiry("30"), edit{"backend." + remembered, model.Number("3")})
			commit, err := f.approve(session, change, workflow.Approval{Yes: true, ConfirmWithin: c.within})
			f.check(err)
			c.fault.Then = func() {
				f.meddle("expiration_days", 30)
				f.meddle(remembered, 7)
			}
			f.atCommit(1, c.fault)
			f.wantEnding(f.clock.run(f.Context(), commit, nil), c.ending)
		})
	}
}

func TestAGuardLeavesAloneWhatItsCommitNeverChanged(t *testing.T) {
	f := startTimed(t, sim.Options{Scenario: "radius", Switches: sim.Switches{OrphanPasswordsSurvive: true}})
	session, change := f.open(model.Admin)
	first := field(change.Draft.Live(resource), "method.servers").Items()[0]
	change = edited(change, edit{"method.servers", model.List(first)})
	approval := workflow.Approval{Yes: true, AcceptRisk: true, ConfirmWithin: time.Minute}
	commit, err := f.approve(session, change, approval)
	f.check(err)
	f.atCommit(1, sim.Fault{Then: func() {
		f.server.Restart()()
		f.server.Intercept(func(r sim.Request) sim.Fault {
			if r.Path != "/api/authentication" {
				return sim.Fault{}
			}
			f.server.Intercept(nil)
			return sim.Fault{Kind: sim.Gateway}
		})
		f.check(f.server.Change(resource, func(body map[string]any) {
			second := body["method"].(map[string]any)["servers"].([]any)[1].(map[string]any)
			second["address"] = map[string]any{"selection": "ip", "value": "192.0.2.99"}
			second["shared_secret"] = f.server.StoreSecret("theirs")
		}))
	}})
	outcome := f.clock.run(f.Context(), commit, nil)
	want(f.fixture, "guarded", outcome.Guarded(), true)
	want(f.fixture, "commits", len(f.server.Commits()), 0)
}

func TestAShiftedListIsNotTakenForTheChange(t *testing.T) {
	f := startTimed(t, sim.Options{Scenario: "radius"})
	session, change := f.open(model.Admin)
	f.atCommit(1, sim.Fault{Kind: sim.Drop, Then: func() {
		f.check(f.server.Change(resource, func(body map[string]any) {
			method := body["method"].(map[string]any)
			added := map[string]any{
				"address":       map[string]any{"selection": "ip", "value": "192.0.2.99"},
				"port":          1812,
				"shared_secret": f.server.StoreSecret("theirs"),
			}
			method["servers"] = append([]any{added}, method["servers"].([]any)...)
		}))
	}})
	outcome := f.commit(session, edited(change, edit{"method.servers.1.port", model.Number("1645")}))
	want(f.fixture, "status", outcome.Status, workflow.NotApplied)
}
