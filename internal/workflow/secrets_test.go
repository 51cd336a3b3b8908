package workflow_test

import (
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func TestABindProvesTheOldSecretThoughTheBaseDNIsWrong(t *testing.T) {
	f := start(t, withServers("posix"))
	session, change := f.open(model.Admin)
	f.commit(session, edited(change, edit{"backend.user_base_dn", model.Text("ou=Nowhere,dc=example,dc=com")}))
	session, change = f.open(model.Admin)
	approval := workflow.Approval{AcceptRisk: true, ConfirmWithin: time.Minute}
	approval.Confirmer = workflow.Login{User: "jsmith", Password: model.NewSecret(sim.Password)}

	commit, err := f.approve(session, edited(change, newBindPassword(), widerBase()), approval,
		"The old Bind password", bindPassword, "Commit to", "Yes")

	f.check(err)
	want(f, "doubts", doubts(commit), "")
}

func TestARevertKeepsNoSecretOfAnotherServer(t *testing.T) {
	f := start(t, sim.Options{Scenario: "radius"})
	session, change := f.open(model.Admin)
	f.commit(session, edited(change,
		edit{"method.servers.0.address", model.Host("other.example.com")},
		edit{"method.servers.0.shared_secret", model.Password(model.NewSecret("others"))}))
	session, change = f.open(model.Admin)
	entry, err := session.EntryToRevert()
	f.check(err)

	request := workflow.RevertRequest{Entry: entry, KeepSecrets: true}
	reverted := must(f, session.Revert(change, request), "Shared secret", "its own")

	secret := field(reverted.Draft.Document(resource), "method.servers.0.shared_secret")
	want(f, "the secret", secret.Secret().Reveal(), "its own")
}

func TestADraftOfAnotherApplianceStaysForeign(t *testing.T) {
	f := start(t, sim.Options{})
	session, fresh := f.open(model.Admin)
	change := edited(fresh, expiry("30"))
	change.Reverts = 7
	stored := session.StoredDraft(change)
	want(f, "the name", stored.Appliance, session.Appliance.Name())
	want(f, "its own draft", must(f, session.RestoreDraft(fresh, stored)).Foreign, "")
	stored.Appliance = ""
	want(f, "a draft without a name", must(f, session.RestoreDraft(fresh, stored)).Foreign, "")

	stored.Appliance = "sps-other"
	for range 2 {
		restored := must(f, session.RestoreDraft(fresh, stored))
		f.wantIn(restored.Foreign, "made on sps-other")
		want(f, "reverts", restored.Reverts, 7)
		stored = session.StoredDraft(restored)
	}
}

func TestARevertsSecretFileIsNoWayBackToAnotherServer(t *testing.T) {
	f := start(t, withServers("radius"))
	session, change := f.open(model.Admin)
	change = edited(change,
		edit{"method.servers.0.address", model.Host("127.0.0.2")},
		edit{"method.servers.0.shared_secret", model.Password(model.NewSecret("its own"))})
	change.Reverts = 1
	approval := workflow.Approval{Yes: true, AcceptRisk: true, ConfirmWithin: time.Minute}
	approval.Confirmer = workflow.Login{User: "operator", Password: model.NewSecret(sim.Password)}
	approval.SecretFiles = workflow.SecretFiles{"method.servers.0.shared_secret": f.file([]byte("its own"))}

	commit, err := f.approve(session, change, approval)

	f.check(err)
	f.wantIn(doubts(commit), "may forget the old")
}
