package workflow_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func TestOutcomes(t *testing.T) {
	vanish := func(f *fixture) {
		var gone atomic.Bool
		f.server.Intercept(func(r sim.Request) sim.Fault {
			if gone.Load() || r == (sim.Request{Method: http.MethodPut, Path: "/api/transaction"}) {
				gone.Store(true)
				return sim.Fault{Kind: sim.Drop, After: true}
			}
			return sim.Fault{}
		})
	}
	for name, c := range map[string]struct {
		before           func(*fixture)
		status           workflow.Status
		live, err        string
		moved, unsettled bool
	}{
		"applied": {before: func(*fixture) {}, status: workflow.Applied, live: "30"},
		"locked": {
			before: func(f *fixture) { f.server.HoldLock() }, status: workflow.NotApplied, live: "0", err: "lock",
		},
		"unknown": {before: vanish, status: workflow.Unknown, live: "30", err: "may or may not", unsettled: true},
		"moved": {
			before: func(f *fixture) { f.meddle("expiration_days", 7) },
			status: workflow.NotApplied, live: "7", err: "meanwhile", moved: true,
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{})
			session, change := f.open(model.Admin)
			change = edited(change, expiry("30"))
			change.Message = "why"
			c.before(f)
			outcome := f.commit(session, change)

			want(f, "status", outcome.Status, c.status)
			want(f, "live", f.live("backend.expiration_days"), c.live)
			f.wantError(outcome.Err(), c.err)
			want(f, "unsettled", outcome.Unsettled() != nil, c.unsettled)
			_, moved := outcome.Moved()
			want(f, "moved", moved, c.moved)
			want(f, "the draft is spent", len(outcome.Change.Draft.Changes()) == 0, outcome.Stays())
			want(f, "the message is spent", outcome.Change.Message == "", outcome.Stays())
		})
	}
}

func TestADryRunLogsInAgainAndChangesNothing(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	review := must(f, session.Prepare(edited(change, expiry("30"))))
	f.server.ExpireSessions()
	outcome := must(f, review.DryRun(), "has ended", sim.Password)
	want(f, "status", outcome.Status, workflow.Checked)
	f.check(outcome.Err())
	want(f, "commits", len(f.server.Commits()), 0)
	want(f, "history", f.history(), "")
}

func TestConfirmation(t *testing.T) {
	const ask, jsmith = "Confirm as", "jsmith " + sim.Password
	named := func(password string) workflow.Login {
		return workflow.Login{User: "jsmith", Password: model.NewSecret(password)}
	}
	for name, c := range map[string]struct {
		yes         bool
		confirmer   workflow.Login
		dialogue    dialogue
		logins      int
		undone      bool
		remark, err string
	}{
		"typed":          {dialogue: dialogue{ask, jsmith}, logins: 1},
		"password asked": {dialogue: dialogue{ask, "jsmith", "Password of jsmith", sim.Password}, logins: 1},
		"password left":  {dialogue: dialogue{ask, "jsmith", "Password", leave, ask, jsmith}, logins: 1},
		"mistyped":       {dialogue: dialogue{ask, "jsmith typo", "refused", jsmith}, logins: 2},
		"no access":      {dialogue: dialogue{ask, "intern " + sim.Password, "cannot reach", jsmith}, logins: 2},
		"as admin":       {dialogue: dialogue{ask, "admin " + sim.Password}, logins: 1, remark: "proves nothing"},
		"undone":         {dialogue: dialogue{ask, undo}, undone: true, remark: "at your request"},
		"named":          {confirmer: named(sim.Password), logins: 1},
		"named, refused": {confirmer: named("typo"), dialogue: dialogue{"refused", jsmith}, logins: 2},
		"--yes":          {yes: true, logins: 1, remark: "proves nothing"},
		"--yes, refused": {
			yes: true, confirmer: named("typo"), logins: 1, undone: true, remark: "as jsmith failed", err: "refused",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, withServers("posix"))
			session, change := f.open(model.Admin)
			before := f.live("backend.user_base_dn")
			var consent dialogue
			if !c.yes {
				consent = dialogue{"Commit to", "Yes"}
			}
			approval := workflow.Approval{Yes: c.yes, ConfirmWithin: time.Minute, Confirmer: c.confirmer}
			commit, err := f.approve(session, edited(change, widerBase()), approval, consent...)
			f.check(err)

			outcome := f.guard(commit, func(confirmation *workflow.Confirmation) {
				_, err := run(f, confirmation.Flow(), c.dialogue...)
				f.wantError(err, c.err)
			})

			history := "applied, confirmed"
			if c.remark == "proves nothing" {
				history = "applied, kept, not proven"
			}
			if c.undone {
				history = "applied, undone; applied"
			}
			want(f, "history", f.history(), history)
			want(f, "stays", outcome.Stays(), !c.undone)
			want(f, "failed", outcome.Err() != nil, c.undone)
			want(f, "live is as before", f.live("backend.user_base_dn") == before, c.undone)
			want(f, "the draft is back", len(outcome.Change.Draft.Changes()) == 1, c.undone)
			want(f, "new logins", f.logins()-1, c.logins)
			f.wantIn(strings.Join(outcome.Remarks(), " "), c.remark)
		})
	}
}

// guarded approves a guarded commit by admin, whose confirmation is asked for.
func (f *fixture) guarded(within time.Duration, confirmer workflow.Login, e edit, before ...string) *workflow.Commit {
	f.Helper()
	session, change := f.open(model.Admin)
	change = edited(change, e)
	change.Message = "why"
	approval := workflow.Approval{ConfirmWithin: within, Confirmer: confirmer}
	commit, err := f.approve(session, change, approval, append(before, "Commit to", "Yes")...)
	f.check(err)
	return commit
}

func TestARefusedConfirmerIsOfferedAgainWithoutThePassword(t *testing.T) {
	f := start(t, withServers("posix"))
	commit := f.guarded(time.Minute, workflow.Login{User: "jsmith", Password: model.NewSecret("typo")}, widerBase())
	f.guard(commit, func(c *workflow.Confirmation) {
		must(f, c.Flow(), "refused", "viewer typo", "refused", undo)
		want(f, "caveat for admin", c.Caveat(workflow.Login{User: model.Admin}) != "", true)
		want(f, "caveat for jsmith", c.Caveat(workflow.Login{User: "jsmith"}), "")
	})
	for i, user := range []string{"jsmith", "viewer"} {
		offered := f.asked[i+1].Login
		want(f, "offered", offered.User, user)
		want(f, "without a password", offered.Password.Empty(), true)
	}
}

func TestAnEncryptedKeyConfirms(t *testing.T) {
	t.Run("named before", func(t *testing.T) {
		f := start(t, sim.Options{Scenario: "x509"})
		confirmer := workflow.Login{Certificate: f.encryptedIdentity()}
		commit := f.guarded(time.Minute, confirmer, requireLog(), "Passphrase", passphrase)
		outcome := f.guard(commit, func(c *workflow.Confirmation) { must(f, c.Flow()) })
		want(f, "status", outcome.Status, workflow.Confirmed)
	})
	t.Run("asked for", func(t *testing.T) {
		f := start(t, sim.Options{Scenario: "x509"})
		file := f.encryptedIdentity()
		outcome := f.guard(f.guarded(time.Minute, workflow.Login{}, requireLog()), func(c *workflow.Confirmation) {
			must(f, c.Flow(), "Confirm as", file, "Passphrase", "typo", "passphrase", file, "Passphrase", passphrase)
		})
		want(f, "status", outcome.Status, workflow.Confirmed)
	})
}

func TestTimeRunsOutAndTheOldSecretComesBack(t *testing.T) {
	f := start(t, withServers("posix"))
	commit := f.guarded(time.Nanosecond, workflow.Login{}, newBindPassword(), "The old", bindPassword)
	outcome := commit.Run(f.Context(), workflow.Observer{})
	want(f, "status", outcome.Status, workflow.Undone)
	f.wantError(outcome.Cause(), "in time")
	want(f, "live", f.live("backend.bind_password"), bindPassword)
	drafted := field(outcome.Change.Draft.Document(resource), "backend.bind_password")
	want(f, "draft", drafted.Secret().Reveal(), "rotated")
}

// abandon leaves entry 1 live and unconfirmed, by giving up an undoing that waits for the lock.
func (f *fixture) abandon() workflow.Outcome {
	f.Helper()
	var release func()
	outcome := f.guard(f.guarded(time.Minute, workflow.Login{}, widerBase()), func(c *workflow.Confirmation) {
		release = f.server.HoldLock()
		c.GiveUp()
		c.Undo()
	})
	release()
	return outcome
}

func TestAnUnconfirmedChangeIsOffered(t *testing.T) {
	for answer, c := range map[string]struct {
		decision workflow.Decision
		history  string
	}{
		"Later":  {workflow.DecideLater, "applied, unconfirmed"},
		"Revert": {workflow.DecideRevert, "applied, unconfirmed"},
		"Keep":   {workflow.DecideKeep, "applied, kept unconfirmed"},
	} {
		t.Run(answer, func(t *testing.T) {
			f := start(t, withServers("posix"))
			outcome := f.abandon()
			want(f, "status", outcome.Status, workflow.NotUndone)
			f.wantError(outcome.Err(), "could not be undone")
			session, change := f.open(model.Admin)
			entry, _ := session.Appliance.Unconfirmed()
			decision := must(f, session.OfferUnconfirmed(change.Draft, entry), "never confirmed", answer)
			want(f, "decision", decision, c.decision)
			want(f, "history", f.history(), c.history)
		})
	}
}

func TestAnEntryIsConfirmedFromOutsideItsGuard(t *testing.T) {
	f := start(t, withServers("posix"))
	outcome := f.guard(f.guarded(time.Minute, workflow.Login{}, widerBase()), func(*workflow.Confirmation) {
		entry, err := f.env.EntryToConfirm("")
		f.check(err)
		_, err = run(f, f.env.ConfirmEntry(entry, f.as("intern")))
		f.wantError(err, "cannot reach")
		confirmed := must(f, f.env.ConfirmEntry(entry, f.as(model.Admin)))
		f.wantIn(strings.Join(confirmed.Remarks, " "), "proves nothing")
	})
	want(f, "status", outcome.Status, workflow.Confirmed)
	want(f, "proven", outcome.Proven(), false)
	want(f, "history", f.history(), "applied, kept, not proven")
	_, err := f.env.EntryToConfirm(f.server.URL())
	f.wantError(err, "no change is waiting")
}
