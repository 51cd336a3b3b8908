package workflow_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func TestMerge(t *testing.T) {
	const ask = "Which value"
	for name, c := range map[string]struct {
		dialogue    dialogue
		values, err string
	}{
		"mine":     {dialogue: dialogue{ask, "Mine", ask, "Mine"}, values: "30 3"},
		"theirs":   {dialogue: dialogue{ask, "Theirs", ask, "Theirs"}, values: "7 5"},
		"one each": {dialogue: dialogue{"Expiry", "Theirs", "history", "Mine"}, values: "7 3"},
		"left":     {dialogue: dialogue{ask, "Theirs", ask, leave}, values: "30 3", err: "cancel"},
	} {
		t.Run(name, func(t *testing.T) {
			const history = "backend.remember_previous_passwords"
			f := start(t, sim.Options{})
			session, change := f.open(model.Admin)
			change = edited(change, expiry("30"), edit{history, model.Number("3")})
			f.meddle("expiration_days", 7)
			f.meddle("remember_previous_passwords", 5)
			live, _ := f.commit(session, change).Moved()

			draft, err := run(f, f.env.Merge(change.Draft, live), c.dialogue...)

			f.wantError(err, c.err)
			doc := draft.Document(resource)
			want(f, "values", field(doc, "backend.expiration_days").String()+" "+field(doc, history).String(), c.values)
		})
	}
}

func TestRevert(t *testing.T) {
	const old = "Bind password as it was before"
	for name, c := range map[string]struct {
		file                    string
		keep, draft, unattended bool
		dialogue                dialogue
		secret, err             string
	}{
		"secret typed":     {dialogue: dialogue{old, bindPassword}, secret: bindPassword},
		"secret in a file": {file: bindPassword, keep: true, secret: bindPassword},
		"secret kept":      {keep: true, secret: "rotated"},
		"nobody to ask":    {unattended: true, err: "--secret-file backend.bind_password=FILE"},
		"over a draft": {
			draft: true, dialogue: dialogue{"1 change", "Yes", old, bindPassword}, secret: bindPassword,
		},
		"the draft wins": {draft: true, dialogue: dialogue{"1 change", "No"}, err: "cancel"},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, withServers("posix"))
			session, change := f.open(model.Admin)
			base := f.live("backend.user_base_dn")
			change = edited(change, newBindPassword(), widerBase())
			change.Message = "rotate"
			change = f.commit(session, change).Change
			if c.draft {
				change = edited(change, requireLog())
			}
			entry, err := session.EntryToRevert()
			f.check(err)
			request := workflow.RevertRequest{Entry: entry, KeepSecrets: c.keep}
			if c.file != "" {
				request.SecretFiles = workflow.SecretFiles{"backend.bind_password": f.file([]byte(c.file))}
			}
			f.env.Attended = !c.unattended

			change, err = run(f, session.Revert(change, request), c.dialogue...)

			f.wantError(err, c.err)
			if err != nil {
				kept := field(change.Draft.Document(resource), "require_commitlog").True()
				want(f, "the draft is kept", kept, c.draft)
				return
			}
			want(f, "reverts", change.Reverts, 1)
			f.check(f.commit(session, change).Err())
			want(f, "messages", strings.Join(f.server.Commits(), "; "), "rotate; Revert 1: rotate")
			want(f, "secret", f.live("backend.bind_password"), c.secret)
			want(f, "base DN", f.live("backend.user_base_dn"), base)
			want(f, "the draft's edit", f.live("require_commitlog"), "false")
		})
	}
}

func TestOnlyThisAppliancesChangesAreReverted(t *testing.T) {
	const elsewhere = "https://sps.example.com"
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	_, err := f.env.Store.Record(store.Entry{Origin: elsewhere, Outcome: "applied"})
	f.check(err)
	_, err = session.EntryToRevert()
	f.wantError(err, "no change to")
	_, err = run(f, session.Revert(change, workflow.RevertRequest{Entry: store.Entry{Origin: elsewhere}}))
	f.wantError(err, "connect to that appliance")
}

func TestAStoredDraftComesBackOnTodaysLive(t *testing.T) {
	for answer, missing := range map[string]int{"again": 0, leave: 1} {
		t.Run(answer, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: "posix"})
			session, fresh := f.open(model.Admin)
			change := edited(fresh, newBindPassword(), widerBase())
			change.Message = "why"
			data, err := json.Marshal(session.StoredDraft(change))
			f.check(err)
			want(f, "the secret is stored", strings.Contains(string(data), "rotated"), false)
			var stored store.Draft
			f.check(json.Unmarshal(data, &stored))
			f.check(f.server.Change(resource, func(body map[string]any) { body["require_commitlog"] = true }))

			restored, err := run(f, session.RestoreDraft(fresh, stored), "Bind password", answer)

			want(f, "failed", err != nil, missing > 0)
			want(f, "missing secrets", len(restored.Draft.MissingSecrets()), missing)
			want(f, "message", restored.Message, "why")
			want(f, "changes", len(restored.Draft.Changes()), 2)
			want(f, "their change", field(restored.Draft.Document(resource), "require_commitlog").True(), true)
		})
	}
}

// finish goes through a guide's steps with the answers that it has.
func (f *fixture) finish(guide setup.Guide) setup.Guide {
	f.Helper()
	for !guide.Done() {
		var further bool
		guide, further = guide.Next(f.Context())
		if !further {
			f.Fatalf("the guide stops at %+v", guide.Page())
		}
	}
	return guide
}

func TestResumeSetup(t *testing.T) {
	const kept = "Your answers are kept"
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	guide := must(f, session.StartSetup(edited(change, expiry("30")).Draft, nil))
	guide = f.finish(guide)
	change = workflow.Change{}.FromSetup(guide)
	commit, err := f.approve(session, change, workflow.SetupApproval(t.Context(), change, false), "Commit to", "Yes")
	f.check(err)
	undone := f.guard(commit, (*workflow.Confirmation).Undo)

	_, err = run(f, session.ResumeSetup(guide, undone), kept, "Quit")
	f.wantError(err, "cancel")
	unknown := workflow.Outcome{Status: workflow.Unknown, Result: appliance.Result{Outcome: appliance.Unknown}}
	_, err = run(f, session.ResumeSetup(guide, unknown))
	f.wantError(err, "may or may not")

	f.meddle("remember_previous_passwords", 5)
	guide = must(f, session.ResumeSetup(guide, undone), kept, "Go back")
	want(f, "step", guide.Page().Number, guide.Page().Total-1)
	f.check(f.commit(session, workflow.Change{}.FromSetup(f.finish(guide))).Err())
	want(f, "the answer", f.live("backend.expiration_days"), "30")
	want(f, "their change", f.live("backend.remember_previous_passwords"), "5")
}

func TestAPasswordThatMayBeSpentIsNotReplayedAtATerminal(t *testing.T) {
	login := workflow.Login{User: "jsmith", Password: model.NewSecret("pin-123456")}
	for method, mayBeSpent := range map[string]bool{"radius": true, "passwd": false} {
		tested := model.Object().With(model.Path{"method", "selection"}, model.Text(method))
		change := workflow.Change{Test: workflow.TestResult{Document: tested, Login: login}}
		typed := workflow.SetupApproval(t.Context(), change, true).Confirmer
		piped := workflow.SetupApproval(t.Context(), change, false).Confirmer
		if typed.Password.Empty() != mayBeSpent || piped.Password.Empty() {
			t.Errorf("%s: %q confirms unasked at a terminal, and %q in a pipe", method, typed.User, piped.User)
		}
	}
}

func TestThereIsNoSetupOnLaterFirmware(t *testing.T) {
	f := start(t, sim.Options{Scenario: "v8"})
	session, change := f.open(model.Admin)
	_, err := run(f, session.StartSetup(change.Draft, nil))
	want(f, "error", err, workflow.ErrNoSetup)
}
