package workflow_test

import (
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func remarks(o workflow.Outcome) string { return strings.Join(o.Remarks(), " ") }

// withUsers is a change that has the local users and groups.
func (f *fixture) withUsers(session *workflow.Session, c workflow.Change) workflow.Change {
	f.Helper()
	listing, err := session.Appliance.ReadAccess(f.Context(), nil)
	f.check(err)
	return c.With(listing.Into(c.Draft))
}

func userCalled(c workflow.Change, name string) string {
	users := c.Draft.Accounts().Users
	return users[slices.IndexFunc(users, func(a model.Account) bool { return a.Name == name })].Resource
}

func TestAGuardedChangeOfAdminsOwnPassword(t *testing.T) {
	commitOf := func(f *fixture) *workflow.Commit {
		session, change := f.open(model.Admin)
		change = f.withUsers(session, change)
		change = change.With(change.Draft.SetPassword(userCalled(change, model.Admin), model.NewSecret("New-Passw0rd"), time.Now()))
		commit, err := f.approve(session, change, workflow.Approval{Yes: true, AcceptRisk: true, ConfirmWithin: time.Minute})
		f.check(err)
		f.wantIn(f.told, "cannot bring back the old password of admin")
		return commit
	}
	t.Run("is confirmed with the new one", func(t *testing.T) {
		f := start(t, sim.Options{})
		outcome := f.guard(commitOf(f), func(c *workflow.Confirmation) { must(f, c.Flow()) })
		want(f, "proven", outcome.Proven(), true)
	})
	t.Run("is not called undone", func(t *testing.T) {
		f := start(t, sim.Options{})
		outcome := f.guard(commitOf(f), func(c *workflow.Confirmation) {
			f.server.ExpireSessions()
			c.Undo()
		})
		want(f, "exit 5", errors.Is(outcome.Err(), appliance.ErrNotRestored), true)
		f.wantIn(remarks(outcome), "admin keeps the new password")
		f.wantIn(f.history(), "partly undone")
	})
}

func TestADeletionReadsBackAsSent(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	change = f.withUsers(session, change)
	f.check(f.commit(session, change.With(change.Draft.RemoveAccount(userCalled(change, "guest")))).Err())
}

func TestOneGuardAtATime(t *testing.T) {
	f := start(t, sim.Options{})
	approvedEarly := f.guarded(time.Minute, workflow.Login{}, expiry("60"))
	f.guard(f.guarded(time.Minute, workflow.Login{}, expiry("30")), func(c *workflow.Confirmation) {
		defer c.Undo()
		late := approvedEarly.Run(f.Context(), workflow.Observer{})
		want(f, "refused at the commit", errors.Is(late.Err(), appliance.ErrGuardRunning), true)

		byOtherAddress := f.as(model.Admin)
		byOtherAddress.Profile.URL = strings.Replace(f.server.URL(), "127.0.0.1", "localhost", 1)
		session := must(f, f.env.Connect(byOtherAddress))
		defer session.Close()
		opened, err := session.Open(f.Context(), true)
		f.check(err)
		second := edited(workflow.Change{Draft: opened.Draft}, expiry("90"))
		_, err = f.approve(session, second, workflow.Approval{ConfirmWithin: time.Minute})
		want(f, "refused before any question", errors.Is(err, appliance.ErrGuardRunning), true)
	})
	want(f, "live", f.live("backend.expiration_days"), "0")
	next := f.guarded(time.Nanosecond, workflow.Login{}, expiry("60")).Run(f.Context(), workflow.Observer{})
	want(f, "the next one", next.Status, workflow.Undone)
}

func TestAColleaguesFixStays(t *testing.T) {
	f := start(t, sim.Options{})
	outcome := f.guard(f.guarded(time.Minute, workflow.Login{}, expiry("30")), func(c *workflow.Confirmation) {
		f.meddle("expiration_days", 45)
		must(f, c.Flow(), "Confirm as", "admin "+sim.Password, "does not have the change", undo)
	})
	want(f, "live", f.live("backend.expiration_days"), "45")
	want(f, "status", outcome.Status, workflow.Undone)
	f.wantIn(remarks(outcome), "their value stays: User database: Expiry in days")
	want(f, "claims the old settings", strings.Contains(remarks(outcome), "settings are back"), false)
}

func TestAChangeThatAColleagueBuiltOnIsNotCalledUndone(t *testing.T) {
	f := start(t, withServers("posix"))
	toAD := edit{"backend.schema.selection", model.Text("ad")}
	outcome := f.guard(f.guarded(time.Minute, workflow.Login{}, toAD), func(c *workflow.Confirmation) {
		f.check(f.server.Change(resource, func(body map[string]any) {
			schema := body["backend"].(map[string]any)["schema"].(map[string]any)
			schema["membership_check"] = map[string]any{"enabled": false}
		}))
		c.Undo()
	})
	want(f, "live", f.live("backend.schema.selection"), "ad")
	want(f, "status", outcome.Status, workflow.NotUndone)
	f.wantIn(remarks(outcome), "may still hold part of your change")
}

func TestRevertDoesNotBringAnUndoneChangeBack(t *testing.T) {
	f := start(t, sim.Options{})
	f.guarded(time.Nanosecond, workflow.Login{}, expiry("30")).Run(f.Context(), workflow.Observer{})
	session, change := f.open(model.Admin)
	_, err := session.EntryToRevert()
	f.wantError(err, "Entry 1 was already undone")

	f.commit(session, edited(change, expiry("60")))
	for _, days := range []string{"0", "60"} {
		entry, err := session.EntryToRevert()
		f.check(err)
		f.commit(session, must(f, session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry})))
		want(f, "live", f.live("backend.expiration_days"), days)
	}
}

func TestAnUndoingOnRequestIsNotCalledAutomatic(t *testing.T) {
	f := start(t, sim.Options{})
	f.guard(f.guarded(time.Minute, workflow.Login{}, expiry("30")), (*workflow.Confirmation).Undo)
	entry, err := f.env.Store.Entry(2)
	f.check(err)
	want(f, "message", entry.Message, "Undone on request")

	session, _ := f.open(model.Admin)
	for _, message := range []string{entry.Message, "Automatic revert: you said no"} {
		f.check(f.env.Store.Amend(2, func(e *store.Entry) { e.Message = message }))
		_, err = session.EntryToRevert()
		f.wantError(err, "Entry 1 was already undone")
	}
}

func TestRevertDoesNotCallAPartlyUndoneChangeUndone(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	change = edited(f.withUsers(session, change), expiry("30"))
	change = change.With(change.Draft.SetPassword(userCalled(change, "guest"), model.NewSecret("New-Passw0rd"), time.Now()))
	commit, err := f.approve(session, change, workflow.Approval{Yes: true, ConfirmWithin: time.Minute})
	f.check(err)
	want(f, "status", f.guard(commit, (*workflow.Confirmation).Undo).Status, workflow.NotUndone)

	_, err = session.EntryToRevert()
	f.wantError(err, "a part of that change may still be live")
	f.wantError(err, "with the number 1")
}

func TestAMisspeltSecretFileIsRefusedBeforeTheCommit(t *testing.T) {
	f := start(t, withServers("posix"))
	session, change := f.open(model.Admin)
	for _, name := range []string{"bind_password", "backend.bind_dn"} {
		files := workflow.SecretFiles{name: f.file([]byte(bindPassword))}
		approval := workflow.Approval{Yes: true, ConfirmWithin: time.Minute, SecretFiles: files}
		_, err := f.approve(session, edited(change, newBindPassword()), approval)
		f.wantError(err, "no secret field "+name)
	}
	f.wantUntouched()
}

func TestARevertGoesOnWithoutItsHistoryEntry(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	f.commit(session, edited(change, expiry("30")))
	lock := filepath.Join(f.env.Store.StateDir, "history", ".lock")
	f.check(os.Remove(lock))
	f.check(os.Mkdir(lock, 0o700)) // No entry can be written now, even by root.
	entry, err := session.EntryToRevert()
	f.check(err)
	revert := must(f, session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry}))
	commit, err := f.approve(session, revert, workflow.Approval{Yes: true})
	f.check(err)

	var steps []appliance.Progress
	outcome := commit.Run(f.Context(), workflow.Observer{Step: func(p appliance.Progress) { steps = append(steps, p) }})

	f.check(outcome.Err())
	want(f, "live", f.live("backend.expiration_days"), "0")
	f.wantIn(remarks(outcome), "history has no entry")
	want(f, "ticked", slices.Contains(steps, appliance.Progress{Step: appliance.StepRecord, Done: true}), false)
}

func TestAnEntryBelongsToItsAppliance(t *testing.T) {
	for name, c := range map[string]struct {
		made    func(*store.Entry)
		foreign bool
	}{
		"another appliance at this address": {func(e *store.Entry) { e.Appliance = "sps-a.example.com" }, true},
		"this name at another address":      {func(e *store.Entry) { e.Origin = "https://localhost:1" }, true},
		"no name":                           {func(e *store.Entry) { e.Appliance = "" }, false},
		"its address for a name":            {func(e *store.Entry) { e.Appliance = e.Origin[len("https://"):] }, false},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{})
			f.env.Attended = false
			session, change := f.open(model.Admin)
			f.commit(session, edited(change, expiry("30")))
			f.check(f.env.Store.Amend(1, c.made))
			entry, err := session.EntryToRevert()
			f.check(err)

			_, err = run(f, session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry}))
			want(f, "refused", err != nil, c.foreign)

			revert := must(f, session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry, AcceptRisk: true}))
			want(f, "a risk", must(f, session.Prepare(revert)).Plan.Has(model.Risk), c.foreign)
		})
	}
}

func TestALoginThatCanOnlyReadProvesLittle(t *testing.T) {
	f := start(t, withServers("posix"))
	viewer := workflow.Login{User: "viewer", Password: model.NewSecret(sim.Password)}
	outcome := f.guard(f.guarded(time.Minute, viewer, widerBase()), func(c *workflow.Confirmation) { must(f, c.Flow()) })
	f.check(outcome.Err())
	want(f, "proven", outcome.Proven(), false)
	f.wantIn(remarks(outcome), "viewer can only read")
	want(f, "locked", f.server.Locked(), false)
}

func TestARefusedCommitRequestIsCheckedAgainstLive(t *testing.T) {
	for _, c := range []struct {
		carriedOut bool
		status     workflow.Status
	}{{true, workflow.Applied}, {false, workflow.NotApplied}} {
		t.Run(string(c.status), func(t *testing.T) {
			f := start(t, sim.Options{})
			session, change := f.open(model.Admin)
			f.server.Intercept(func(r sim.Request) sim.Fault {
				if r == (sim.Request{Method: http.MethodPut, Path: "/api/transaction"}) {
					return sim.Fault{Kind: sim.Deny, After: c.carriedOut}
				}
				return sim.Fault{}
			})
			want(f, "status", f.commit(session, edited(change, expiry("30"))).Status, c.status)
		})
	}
}
