package workflow_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

const usedServer = model.LDAPServersCollection + "/server-1"

// risks returns the causes of a review's lock-out risks.
func risks(r workflow.Review) string {
	var causes []string
	for _, f := range r.Plan.Findings {
		if f.Severity == model.Risk {
			causes = append(causes, f.Cause)
		}
	}
	return strings.Join(causes, " ")
}

// editOf is a change that has read nothing but the one resource that it edits, as that of a file.
func (f *fixture) editOf(session *workflow.Session, resource string, e edit) workflow.Change {
	f.Helper()
	live, err := session.Appliance.Read(f.Context(), resource)
	f.check(err)
	doc := live.With(strings.Split(e.field, "."), e.value)
	return workflow.Change{Draft: model.Draft{}.Track(resource, live).Replace(resource, doc)}
}

func (f *fixture) listCalled(name string) string {
	for _, key := range f.server.Keys(model.TrustedCACollection) {
		list := model.TrustedCACollection + "/" + key
		if strings.Contains(string(f.server.Body(list)), name) {
			return list
		}
	}
	f.Fatalf("no list is called %s", name)
	return ""
}

// tested returns the change after a login test as jsmith.
func (f *fixture) tested(session *workflow.Session, c workflow.Change, resource string) workflow.Change {
	f.Helper()
	request := workflow.TestRequest{
		Draft:    c.Draft,
		Resource: resource,
		Login:    workflow.Login{User: "jsmith", Password: model.NewSecret(sim.Password)},
	}
	var err error
	c.Test, err = must(f, f.env.PrepareTest(session, request), "Bind password", bindPassword).Run(f.Context(), nil)
	f.check(err)
	return c
}

func lookUpNames() edit { return edit{"dns_lookup", model.Bool(true)} }

func TestACAListIsPartOfTheLoginIfALoginRefersToIt(t *testing.T) {
	throughTLS := func(f *fixture) {
		f.check(f.server.Change(model.LoginMethodsCollection+"/method-2", func(body map[string]any) {
			body["made_up_proof"].(map[string]any)["made_up_ldap_server"] = "server-2"
		}))
	}
	withoutFallback := func(f *fixture) {
		f.check(f.server.Change(resource, func(body map[string]any) {
			body["method"].(map[string]any)["admin_fallback"] = false
		}))
	}
	for name, c := range map[string]struct {
		scenario, list string
		meanwhile      func(*fixture)
		risk           string
	}{
		"of X.509 login":         {scenario: "x509", list: "staff-ca", risk: "only admin's password still works"},
		"without fallback":       {scenario: "x509", list: "staff-ca", meanwhile: withoutFallback, risk: "nobody can"},
		"another":                {scenario: "x509", list: "partner-ca"},
		"under passwords":        {list: "staff-ca"},
		"of a server in use":     {scenario: "v8", list: "directory-ca", meanwhile: throughTLS, risk: "Directory"},
		"of a server not in use": {scenario: "v8", list: "directory-ca"},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: c.scenario})
			session, _ := f.open(model.Admin)
			if c.meanwhile != nil {
				c.meanwhile(f)
			}
			review := must(f, session.Prepare(f.editOf(session, f.listCalled(c.list), lookUpNames())))
			f.wantIn(risks(review), c.risk)
			want(f, "is a risk", review.Plan.Has(model.Risk), c.risk != "")
			want(f, "is guarded", review.Guarded(), c.risk != "")
		})
	}
}

func TestAChangeOfTheSettingsAloneIsReviewedWithoutARequest(t *testing.T) {
	f := start(t, sim.Options{Scenario: "x509"})
	session, change := f.open(model.Admin)
	before := len(f.server.Requests())
	must(f, session.Prepare(edited(change, noFallback())))
	want(f, "requests", len(f.server.Requests()), before)
}

func TestARestoredDraftHasTheSameRisks(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open("operator")
	change = f.withUsers(session, change)
	groups := change.Draft.Accounts().Groups
	writers := groups[slices.IndexFunc(groups, func(a model.Account) bool { return a.Name == "auth-write" })]
	change = change.With(change.Draft.SetMember(writers.Resource, userCalled(change, "operator"), false))
	typed := risks(must(f, session.Prepare(change)))
	f.wantIn(typed, "loses write access to AAA")

	next, fresh := f.open("operator")
	restored := must(f, next.RestoreDraft(fresh, session.StoredDraft(change)))
	want(f, "risks", risks(must(f, next.Prepare(restored))), typed)
}

func TestAFailedTestOfThisDraftIsARisk(t *testing.T) {
	f := start(t, withServers("posix"))
	session, change := f.open(model.Admin)
	change = f.tested(session, edited(change, edit{"backend.user_base_dn", model.Text("ou=x,dc=example,dc=com")}),
		resource)
	risksOf := func(c workflow.Change) string { return risks(must(f, session.Prepare(c))) }
	f.wantIn(risksOf(change), "login test of this draft failed")
	f.wantIn(risksOf(edited(change, requireLog())), "login test of this draft failed")
	want(f, "once it is edited", risksOf(edited(change, widerBase())), "")
}

// offered commits a change under guard, and returns the question about the confirming login.
func (f *fixture) offered(session *workflow.Session, c workflow.Change, d ...string) workflow.Question {
	f.Helper()
	approval := workflow.Approval{AcceptRisk: true, ConfirmWithin: time.Minute}
	commit, err := f.approve(session, c, approval, append(d, "Commit to", "Yes")...)
	f.check(err)
	before := len(f.server.Requests())
	f.guard(commit, func(c *workflow.Confirmation) { must(f, c.Flow(), "Confirm as", undo) })
	listsMethods := func(r sim.Request) bool { return r.Path == "/api/authentication/login_methods" }
	want(f, "the methods are read late", slices.ContainsFunc(f.server.Requests()[before:], listsMethods), false)
	return f.asked[len(f.asked)-1]
}

func TestWhoIsOfferedAtTheConfirmation(t *testing.T) {
	t.Run("the tested person", func(t *testing.T) {
		f := start(t, withServers("posix"))
		session, change := f.open(model.Admin)
		change = f.tested(session, edited(change, widerBase()), resource)
		want(f, "user", f.offered(session, change).Login.User, "jsmith")
	})
	t.Run("not after a switch to Local", func(t *testing.T) {
		f := start(t, withServers("posix"))
		session, change := f.open(model.Admin)
		change = edited(f.tested(session, change, resource), edit{"backend.selection", model.Text("local")})
		want(f, "user", f.offered(session, change, "The old Bind password", bindPassword).Login.User, model.Admin)
	})
	t.Run("a local writer under RADIUS", func(t *testing.T) {
		f := start(t, withServers("radius"))
		session, change := f.open(model.Admin)
		change = edited(change, edit{"method.servers.0.port", model.Number("1645")})
		want(f, "user", f.offered(session, change).Login.User, "aaa-only")
	})
	t.Run("the user whose password changes", func(t *testing.T) {
		f := start(t, sim.Options{})
		session, change := f.open(model.Admin)
		change = f.withUsers(session, change)
		password := model.NewSecret("New-Passw0rd")
		change = change.With(change.Draft.SetPassword(userCalled(change, "operator"), password, time.Now()))
		want(f, "user", f.offered(session, change).Login.User, "operator")
	})
	t.Run("with a method that refers to the server", func(t *testing.T) {
		f := start(t, withServers("v8"))
		session, _ := f.open(model.Admin)
		change := f.editOf(session, usedServer, edit{"user_base_dn", model.Text("dc=example,dc=com")})
		question := f.offered(session, f.tested(session, change, usedServer))
		want(f, "user", question.Login.User, "jsmith")
		want(f, "method", question.Login.Method, "method-2")
		want(f, "methods", len(question.Methods), 3)
	})
}

func TestTheFlagThatWouldProveAChangeIsNamedBeforehand(t *testing.T) {
	unattended := workflow.Approval{Yes: true, AcceptRisk: true, ConfirmWithin: time.Minute}
	t.Run("a certificate", func(t *testing.T) {
		f := start(t, sim.Options{Scenario: "x509"})
		session, _ := f.open(model.Admin)
		_, err := f.approve(session, f.editOf(session, f.listCalled("staff-ca"), lookUpNames()), unattended)
		f.check(err)
		f.wantIn(f.told, "admin proves nothing")
		f.wantIn(f.told, "--confirm-certificate")
	})
	t.Run("someone who is not disabled", func(t *testing.T) {
		f := start(t, withServers("posix"))
		session, change := f.open("jsmith")
		_, err := f.approve(session, edited(change, edit{"backend.selection", model.Text("local")}), unattended)
		f.check(err)
		f.wantIn(f.told, "jsmith may be unable to log in after the change")
		f.wantIn(f.told, "--confirm-as")
	})
}

func TestConfirmingAnEntryFollowsReferencesToo(t *testing.T) {
	for method, proven := range map[string]bool{"local": false, "method-2": true} {
		t.Run(method, func(t *testing.T) {
			f := start(t, withServers("v8"))
			session, _ := f.open(model.Admin)
			change := f.editOf(session, usedServer, edit{"user_base_dn", model.Text("dc=example,dc=com")})
			commit, err := f.approve(session, change, workflow.Approval{Yes: true, ConfirmWithin: time.Minute})
			f.check(err)
			outcome := f.guard(commit, func(*workflow.Confirmation) {
				entry, err := f.env.EntryToConfirm(f.server.URL())
				f.check(err)
				connection := f.as("jsmith")
				connection.Profile.LoginMethod = method
				must(f, f.env.ConfirmEntry(entry, connection))
			})
			want(f, "stays", outcome.Stays(), true)
			want(f, "proven", outcome.Proven(), proven)
		})
	}
}

func TestALoginProvesNothingAboutAServerBehindAnUnchangedOne(t *testing.T) {
	for name, c := range map[string]struct {
		server, secret  string
		outside, proven bool
	}{
		"the first":                {server: "0", secret: servers.RADIUSSecret, proven: true},
		"the second":               {server: "1", secret: "typo"},
		"the second, from outside": {server: "1", secret: "typo", outside: true},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, withServers("radius"))
			f.addSecondRADIUSServer()
			session, change := f.open(model.Admin)
			secret := model.Password(model.NewSecret(c.secret))
			change = edited(change, edit{"method.servers." + c.server + ".shared_secret", secret})
			approval := workflow.Approval{Yes: true, AcceptRisk: true, ConfirmWithin: time.Minute}
			approval.Confirmer = workflow.Login{User: "operator", Password: model.NewSecret(sim.Password)}
			commit, err := f.approve(session, change, approval)
			f.check(err)

			outcome := f.guard(commit, func(confirmation *workflow.Confirmation) {
				if !c.outside {
					must(f, confirmation.Flow())
					return
				}
				entry, err := f.env.EntryToConfirm(f.server.URL())
				f.check(err)
				must(f, f.env.ConfirmEntry(entry, f.as("operator")))
			})

			want(f, "stays", outcome.Stays(), true)
			want(f, "proven", outcome.Proven(), c.proven)
		})
	}
}
