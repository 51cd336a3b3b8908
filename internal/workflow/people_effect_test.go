package workflow_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// compared runs the login test of a change and the comparison after it, as the editor does.
func (f *fixture) compared(s *workflow.Session, c workflow.Change, user string, d ...string) workflow.Change {
	f.Helper()
	request := workflow.TestRequest{Draft: c.Draft, Resource: resource, Login: workflow.Login{User: user}}
	test := must(f, f.env.PrepareTest(s, request), d...)
	var err error
	c.Test, err = test.Run(f.Context(), nil)
	f.check(err)
	want(f, "the test compares access", test.ComparesAccess(), true)
	c.People = test.CompareAccess(f.Context(), c.Test, nil)
	return c
}

// leaveOneAdministrator takes every other local user out of auth-write.
func (f *fixture) leaveOneAdministrator(name string) {
	f.Helper()
	keyOf := func(collection, name string) string {
		keys := f.server.Keys(collection)
		return keys[slices.IndexFunc(keys, func(key string) bool {
			return strings.Contains(string(f.server.Body(collection+"/"+key)), `"name":"`+name+`"`)
		})]
	}
	members := []any{keyOf(model.UsersCollection, name)}
	group := model.GroupsCollection + "/" + keyOf(model.GroupsCollection, "auth-write")
	f.check(f.server.Change(group, func(body map[string]any) { body["members"] = members }))
}

func riskCauses(r workflow.Review) (causes []string) {
	for _, finding := range r.Plan.Findings {
		if finding.Severity == model.Risk {
			causes = append(causes, finding.Cause)
		}
	}
	return causes
}

func TestLosingTheLastAdministratorIsOneRisk(t *testing.T) {
	for name, c := range map[string]struct {
		account     string
		showsPeople bool
		cause       string
	}{
		"in the editor":       {model.Admin, true, "nobody but admin"},
		"who is the one here": {"operator", true, "loses write access to AAA"},
		"in a command":        {model.Admin, false, ""},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{})
			f.leaveOneAdministrator("operator")
			f.env.ShowsPeople = c.showsPeople
			session, change := f.open(c.account)
			// The groups are listed without the ACLs or the users, which the review then has to read.
			groups, err := session.Appliance.List(f.Context(), model.GroupsCollection, nil)
			f.check(err)
			draft := change.Draft
			for _, group := range groups {
				draft = draft.TrackAll(model.GroupsCollection, []string{group.Resource}, []model.Value{group.Document})
				if group.Document.Name() == "auth-write" {
					draft = draft.Set(group.Resource, model.Path{"members"}, model.List())
				}
			}
			causes := riskCauses(must(f, session.Prepare(change.With(draft))))
			want(f, "risks", len(causes), min(1, len(c.cause)))
			f.wantIn(strings.Join(causes, " "), c.cause)
		})
	}
}

func TestAComparisonHoldsOnlyForItsDraft(t *testing.T) {
	f := start(t, withServers("posix"))
	session, c := f.open(model.Admin)
	nobody := edit{"backend.user_base_dn", model.Text("ou=Services,dc=example,dc=com")}
	c = f.compared(session, edited(c, nobody), "", "Bind password", bindPassword)
	for _, same := range []workflow.Change{c, edited(c, requireLog())} {
		f.wantIn(strings.Join(riskCauses(must(f, session.Prepare(same))), " "), "nobody but admin")
	}
	want(f, "after another edit", must(f, session.Prepare(edited(c, widerBase()))).Affected(), nil)
}

func TestARefusedSecretEndsTheComparison(t *testing.T) {
	f := start(t, withServers("posix"))
	session, c := f.open(model.Admin)
	review := must(f, session.Prepare(f.compared(session, edited(c, widerBase()), "", "Bind password", "typo")))
	want(f, "effect", review.Access(), nil)
	f.wantIn(review.Affected().Unknown, "is not tried again")
}

func TestANewBindPasswordIsNotTakenForLives(t *testing.T) {
	f := start(t, withServers("posix"))
	session, c := f.open(model.Admin)
	c = edited(c, widerBase(), edit{"backend.bind_password", model.Password(model.NewSecret(bindPassword))})
	effect := f.compared(session, c, "").People.Effect
	want(f, "live is unknown", effect.OldUnknown, true)
	f.wantIn(strings.Join(effect.Notes, " "), "Bind password was not given")
}

func TestTheTestSaysWhereLivesSecretWouldGo(t *testing.T) {
	f := start(t, withServers("posix"))
	session, c := f.open(model.Admin)
	server := c.Draft.Document(resource).Get("backend", "servers").Items()[0]
	moved := edit{"backend.servers", model.List(server.With(model.Path{"port"}, model.Number("1")))}
	request := workflow.TestRequest{Draft: edited(c, moved).Draft, Resource: resource}
	must(f, f.env.PrepareTest(session, request), "a server that live does not have", "")

	request.Draft = edited(c, widerBase()).Draft
	must(f, f.env.PrepareTest(session, request), "Bind password", "")
	want(f, "paragraphs without a new server", len(f.asked[1].Why), 1)
}

func TestTheConfirmationOffersAnAdministrator(t *testing.T) {
	f := start(t, withServers("posix"))
	session, c := f.open(model.Admin)
	c = f.compared(session, edited(c, widerBase()), "viewer", "Bind password", bindPassword)
	commit := must(f, session.Approve(must(f, session.Prepare(c)), workflow.DefaultConfirmWithin), "Commit", "Yes")
	f.guard(commit, func(confirmation *workflow.Confirmation) { must(f, confirmation.Flow(), "Confirm as", undo) })
	offered := f.asked[len(f.asked)-1].Login.User
	if !slices.ContainsFunc(c.People.Effect.Administrators, func(p people.Person) bool { return p.Name == offered }) {
		t.Errorf("%q is offered, who is not among %v", offered, c.People.Effect.Administrators)
	}
}

func TestTheSetupAtATerminalOffersAnAdministrator(t *testing.T) {
	f := start(t, withServers("posix"))
	session, c := f.open(model.Admin)
	c = f.compared(session, edited(c, widerBase()), "viewer", "Bind password", bindPassword)
	c.Test.Login.Password = model.NewSecret(sim.Password)
	commit, err := f.approve(session, c, workflow.SetupApproval(f.Context(), c, true), "Commit", "Yes")
	f.check(err)
	f.guard(commit, func(confirmation *workflow.Confirmation) { must(f, confirmation.Flow(), "Confirm as", undo) })
	want(f, "offered", f.asked[len(f.asked)-1].Login.User, "jsmith")
}
