package workflow_test

import (
	"slices"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func TestAPrintedRevertAsksIfItIsARisk(t *testing.T) {
	for list, risk := range map[string]bool{"staff-ca": true, "partner-ca": false} {
		t.Run(list, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: "x509"})
			f.env.Attended = false
			session, _ := f.open(model.Admin)
			outcome := f.commit(session, f.editOf(session, f.listCalled(list), lookUpNames()))
			entry, err := session.EntryToRevert()
			f.check(err)
			revert := must(f, session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry}))

			want(f, "the revert is a risk", must(f, session.Prepare(revert)).Plan.Has(model.Risk), risk)
			want(f, "has --yes", slices.Contains(outcome.Revert, "--yes"), !risk)
			want(f, "accepts the risk", slices.Contains(outcome.Revert, "--accept-risk"), false)
			if risk {
				want(f, "that of the entry has --yes", slices.Contains(session.RevertCommand(entry), "--yes"), false)
			}
		})
	}
}

func TestAPrintedRevertDoesNotSendAReplacedPassword(t *testing.T) {
	for _, user := range []string{model.Admin, "operator"} {
		t.Run(user, func(t *testing.T) {
			f := start(t, sim.Options{})
			session, change := f.open(user)
			session.Profile.PasswordFile = f.file([]byte(sim.Password))
			change = f.withUsers(session, change)
			draft := change.Draft.SetPassword(userCalled(change, user), model.NewSecret("New-Passw0rd"), time.Now())

			revert := f.commit(session, change.With(draft)).Revert

			f.wantIn(revert.String(), "--as-admin")
			want(f, "names the old file", slices.Contains(revert, "--password-file"), false)
		})
	}
}

func TestWhoeverGivesUpTheirAccessGetsTheRescueCommand(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open("operator")
	change = f.withUsers(session, change)
	groups := change.Draft.Accounts().Groups
	writers := groups[slices.IndexFunc(groups, func(a model.Account) bool { return a.Name == "auth-write" })]
	change = change.With(change.Draft.SetMember(writers.Resource, userCalled(change, "operator"), false))

	f.wantIn(f.commit(session, change).Rescue.String(), "--as-admin")
}

func TestNoCommandWithAPasswordIsPrintedWithoutAdminFallback(t *testing.T) {
	f := start(t, sim.Options{Scenario: "x509"})
	session, change := f.open(model.Admin)

	outcome := f.commit(session, edited(change, noFallback()))

	want(f, "status", outcome.Status, workflow.Applied)
	want(f, "commands", outcome.Revert.String()+outcome.Rescue.String(), "")
	want(f, "that of the countdown", session.RescueCommand(1, outcome.Change.Draft).String(), "")
}
