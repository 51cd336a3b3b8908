package workflow_test

import (
	"path"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func TestStandInKeysOfTwoCollectionsAreNotMixedUp(t *testing.T) {
	t.Parallel()
	c := startCrowd(t)
	draft, user := c.read().AddUser("newcomer", model.NewSecret(sim.Password), c.session.Appliance.Situation().Now)
	group := func(name string) model.Value {
		member := model.Reference(model.UsersCollection, path.Base(user))
		return model.ObjectOf([]string{"name", "members"}, []model.Value{model.Text(name), model.List(member)})
	}
	draft = draft.ReplaceAll(
		[]string{model.GroupsCollection + "/" + path.Base(user), model.GroupsCollection + "/~new9"},
		[]model.Value{group("first"), group("second")})
	c.commit(workflow.Change{Draft: draft})
	c.wantRoster("after the commit", roster(draft))
}

func TestRisksHoldAmongManyChanges(t *testing.T) {
	for user, risk := range map[string]string{"operator": "removes your own account", model.Admin: "nobody but admin"} {
		t.Run(user, func(t *testing.T) {
			f := start(t, sim.Options{})
			session, _ := f.open(user)
			draft := createAll(readAccounts(t, session), 20)
			for _, account := range draft.Accounts().Users {
				if account.Name != model.Admin && !strings.HasPrefix(account.Name, "many-") {
					draft = draft.RemoveAccount(account.Resource)
				}
			}
			review := must(f, session.Prepare(workflow.Change{Draft: draft, Whole: true}))
			f.wantIn(risks(review), risk)
			want(f, "people are shown unasked", review.Affected() != nil, false)
		})
	}
}

func TestChainOfNewObjectsIsCommittedAndReverted(t *testing.T) {
	f := start(t, sim.Options{Scenario: "v8"})
	session, change := f.open(model.Admin)
	listing, err := session.Appliance.ReadObjects(f.Context(), func(int, int) {})
	f.check(err)
	draft := listing.Into(change.Draft)
	oldList, err := session.Appliance.Read(f.Context(), f.listCalled("directory-ca"))
	f.check(err)
	draft, list := draft.Create(model.TrustedCACollection, oldList.With(model.Path{"name"}, model.Text("z")))
	draft, server := draft.Create(model.LDAPServersCollection, draft.Live(model.LDAPServersCollection+"/server-2").
		With(model.Path{"name"}, model.Text("y")).
		With(model.Path{"bind_password"}, model.Password(model.NewSecret(bindPassword))).
		With(model.Path{"encryption", "made_up_trusted_ca_list"}, list))
	draft, _ = draft.Create(model.LoginMethodsCollection, draft.Live(model.LoginMethodsCollection+"/method-2").
		With(model.Path{"title"}, model.Text("x")).
		With(model.Path{"made_up_proof", "made_up_ldap_server"}, server))
	objects := func() int {
		return len(f.server.Keys(model.TrustedCACollection)) + len(f.server.Keys(model.LDAPServersCollection)) +
			len(f.server.Keys(model.LoginMethodsCollection))
	}
	before := objects()
	f.check(f.commit(session, workflow.Change{Draft: draft}).Err())
	want(f, "objects after the commit", objects(), before+3)

	entry, err := session.EntryToRevert()
	f.check(err)
	revert := must(f, session.Revert(workflow.Change{}, workflow.RevertRequest{Entry: entry}))
	f.wantIn(risks(must(f, session.Prepare(revert))), "uses this login method may be locked out")
	f.check(f.commit(session, revert).Err())
	want(f, "objects after the revert", objects(), before)
}
