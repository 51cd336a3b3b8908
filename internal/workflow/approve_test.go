package workflow_test

import (
	"cmp"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func TestApproveOnScreen(t *testing.T) {
	for name, c := range map[string]struct {
		scenario     string
		edit         edit
		dialogue     dialogue
		err, message string
	}{
		"yes":     {edit: expiry("30"), dialogue: dialogue{"Commit 1 change to sps-demo", "Yes"}},
		"no":      {edit: expiry("30"), dialogue: dialogue{"Commit", "No"}, err: "not confirmed"},
		"left":    {edit: expiry("30"), dialogue: dialogue{"Commit", leave}, err: "not confirmed"},
		"errors":  {edit: invalidEdit(), err: "block the commit"},
		"message": {edit: requireLog(), dialogue: dialogue{"Commit message", "why", "Commit", "Yes"}, message: "why"},
		"risk": {
			scenario: "x509", edit: noFallback(),
			dialogue: dialogue{"No sure way back", "yes", "not its name", "sps-demo"},
		},
		"risk left": {scenario: "x509", edit: noFallback(), dialogue: dialogue{"lock-out risk", leave}, err: "cancel"},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: c.scenario})
			session, change := f.open(model.Admin)
			review := must(f, session.Prepare(edited(change, c.edit)))
			commit, err := run(f, session.Approve(review, time.Minute), c.dialogue...)
			f.wantError(err, c.err)
			if err == nil {
				want(f, "message", commit.Review().Message, c.message)
			}
			f.wantUntouched()
		})
	}
}

func TestApproveByLines(t *testing.T) {
	yes := workflow.Approval{Yes: true}
	for name, c := range map[string]struct {
		scenario   string
		edit       edit
		approval   workflow.Approval
		unattended bool
		dialogue   dialogue
		err, told  string
	}{
		"asked":              {edit: expiry("30"), dialogue: dialogue{"Commit to sps-demo", "Yes"}},
		"declined":           {edit: expiry("30"), dialogue: dialogue{"Commit to", "No"}, err: "not confirmed"},
		"--yes":              {edit: expiry("30"), approval: yes, unattended: true},
		"nobody to ask":      {edit: expiry("30"), unattended: true, err: "Pass --yes"},
		"errors":             {edit: invalidEdit(), approval: yes, err: "block the commit"},
		"no message":         {edit: requireLog(), approval: yes, unattended: true, err: "pass --message"},
		"--yes is no answer": {scenario: "x509", edit: noFallback(), approval: yes, err: "--accept-risk"},
		"--accept-risk": {
			scenario: "x509", edit: noFallback(), approval: workflow.Approval{Yes: true, AcceptRisk: true},
		},
		"a dry run": {scenario: "x509", edit: noFallback(), approval: workflow.Approval{DryRun: true}},
		"wrong name": {
			scenario: "x509", edit: noFallback(), dialogue: dialogue{"name", "yes"}, err: "not the appliance's",
		},
		"right name": {
			scenario: "x509", edit: noFallback(),
			dialogue: dialogue{"name", "sps-demo", "Commit to", "Yes"}, told: "--confirm-within 2m",
		},
		"a confirmer without a time": {
			edit: expiry("30"), approval: workflow.Approval{Confirmer: workflow.Login{User: "operator"}},
			err: "needs a time",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: c.scenario})
			session, change := f.open(model.Admin)
			f.env.Attended = !c.unattended
			_, err := f.approve(session, edited(change, c.edit), c.approval, c.dialogue...)
			f.wantError(err, c.err)
			f.wantIn(f.told, c.told)
			f.wantUntouched()
		})
	}
}

func TestOneMessageAndOneQuestionServeSeveralAppliances(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	review := must(f, session.Prepare(edited(change, requireLog())))
	flow := f.env.ApproveAll([]workflow.Review{review, review}, workflow.Approval{})
	commits := must(f, flow, "Commit message", "why", "Commit to", "Yes")
	want(f, "second message", commits[1].Review().Message, "why")
}

func TestReadOnlyModeRefusesACommitAndTheSetup(t *testing.T) {
	f := start(t, sim.Options{})
	_, change := f.open(model.Admin)
	connection := f.as(model.Admin)
	connection.Profile.ReadOnly = true
	session := must(f, f.env.Connect(connection))
	defer session.Close()
	_, err := f.approve(session, edited(change, expiry("30")), workflow.Approval{Yes: true})
	f.wantError(err, "read-only")
	_, err = run(f, session.StartSetup(change.Draft, nil))
	f.wantError(err, "read-only")
}

func doubts(commit *workflow.Commit) string {
	var causes []string
	for _, doubt := range commit.Doubts() {
		causes = append(causes, doubt.Cause)
	}
	return strings.Join(causes, "\n")
}

func TestTheWayBack(t *testing.T) {
	const old, admin, refused = "The old Bind password", "Password of admin", "refused by its server"
	for name, c := range map[string]struct {
		user       string // admin replaces the bind password; anyone else changes a base DN
		yes        bool
		oldFile    string
		adminFile  string
		dialogue   dialogue
		adminTries int
		doubt, err string
	}{
		"old secret":           {dialogue: dialogue{old, bindPassword}},
		"old secret left out":  {dialogue: dialogue{old, ""}, doubt: "may forget the old"},
		"old secret retyped":   {dialogue: dialogue{old, "typo", refused, "Enter it again", old, bindPassword}},
		"old secret anyway":    {dialogue: dialogue{old, "typo", refused, "Use it anyway"}, doubt: refused},
		"refusal left":         {dialogue: dialogue{old, "typo", refused, leave}, err: "cancel"},
		"old file":             {yes: true, oldFile: bindPassword},
		"old file refused":     {yes: true, oldFile: "typo", err: refused},
		"old file, then typed": {oldFile: "typo", dialogue: dialogue{refused, "Enter it again", old, bindPassword}},

		"admin":              {user: "jsmith", dialogue: dialogue{admin, sim.Password}, adminTries: 1},
		"admin left out":     {user: "jsmith", dialogue: dialogue{admin, ""}, doubt: "was not given"},
		"admin mistyped":     {user: "jsmith", dialogue: dialogue{admin, "a", "refused", sim.Password}, adminTries: 2},
		"admin file":         {user: "jsmith", yes: true, adminFile: sim.Password, adminTries: 1},
		"admin file refused": {user: "jsmith", yes: true, adminFile: "a", adminTries: 1, err: "admin's password"},
		"admin is not locked out": {
			user:       "jsmith",
			dialogue:   dialogue{admin, "a", "refused", "a", "not sent again", "b", "refused", "c"},
			adminTries: 3, doubt: "was not given",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, withServers("posix"))
			session, change := f.open(cmp.Or(c.user, model.Admin))
			if c.user == "" {
				change = edited(change, newBindPassword())
			} else {
				change = edited(change, widerBase())
			}
			approval := workflow.Approval{Yes: c.yes, AcceptRisk: true, ConfirmWithin: time.Minute}
			approval.Confirmer = workflow.Login{User: "jsmith", Password: model.NewSecret(sim.Password)}
			if c.oldFile != "" {
				approval.SecretFiles = workflow.SecretFiles{"backend.bind_password": f.file([]byte(c.oldFile))}
			}
			if c.adminFile != "" {
				approval.AdminPassword.File = f.file([]byte(c.adminFile))
			}
			if !c.yes && c.err == "" {
				c.dialogue = append(c.dialogue, "Commit to", "Yes")
			}

			commit, err := f.approve(session, change, approval, c.dialogue...)

			f.wantError(err, c.err)
			want(f, "admin's logins", f.logins()-1, c.adminTries)
			if err == nil {
				want(f, "has doubts", doubts(commit) != "", c.doubt != "")
				f.wantIn(doubts(commit), c.doubt)
			}
			f.wantUntouched()
		})
	}
}

func TestAdminsFailedLoginsAreCountedAcrossApprovals(t *testing.T) {
	f := start(t, withServers("posix"))
	session, change := f.open("jsmith")
	change = edited(change, widerBase())
	approval := workflow.Approval{AcceptRisk: true, ConfirmWithin: time.Minute}
	_, err := f.approve(session, change, approval, "admin", "a", "refused", "b", "refused", leave)
	f.wantError(err, "cancel")
	_, err = f.approve(session, change, approval, "admin", "a", "not sent again", "c", "Commit to", "No")
	f.wantError(err, "not confirmed")
	_, err = f.approve(session, change, approval, "Commit to", "Yes")
	f.check(err)
	want(f, "admin's logins", f.logins()-1, 3)
	f.wantIn(f.told, "would lock admin out")
}

func TestAFlowCanBeStoppedAtEveryStep(t *testing.T) {
	f := start(t, withServers("posix"))
	session, change := f.open("jsmith")
	review := must(f, session.Prepare(edited(change, newBindPassword(), requireLog())))
	whole := dialogue{"message", "why", "The old", bindPassword, "of admin", sim.Password, "name", "sps-demo"}
	for steps := 0; ; steps++ {
		f.due = whole
		flow := session.Approve(review, time.Minute)
		step := flow.Next(workflow.Answer{})
		for range steps {
			switch open := step.(type) {
			case workflow.Question:
				step = flow.Next(f.Ask(f.Context(), open))
			case workflow.Work:
				step = flow.Next(workflow.Answer{Err: open.Run(f.Context())})
			}
		}
		flow.Stop()
		commit, err := flow.Result()
		if step == nil {
			f.check(err)
			want(f, "questions left", len(f.due), 0)
			break
		}
		if commit != nil || !errors.Is(err, workflow.ErrCancelled) || flow.Next(workflow.Answer{}) != nil {
			t.Fatalf("stopped after %d steps, it gave %v and %v", steps, commit, err)
		}
	}
	f.wantUntouched()
}

func TestAFlowThatIsStoppedBeforeItsFirstStepIsCancelled(t *testing.T) {
	f := start(t, sim.Options{})
	flow := f.env.Connect(f.as(model.Admin))
	flow.Stop()
	_, err := flow.Result()
	want(f, "cancelled", errors.Is(err, workflow.ErrCancelled), true)
}
