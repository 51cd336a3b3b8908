package workflow_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func severities(findings []model.Finding) (all []model.Severity) {
	for _, f := range findings {
		all = append(all, f.Severity)
	}
	return all
}

func TestPrepare(t *testing.T) {
	for name, c := range map[string]struct {
		scenario              string
		edit                  edit
		guarded, lacksMessage bool
		findings              []model.Severity
	}{
		"plain":   {edit: edit{"backend.remember_previous_passwords", model.Number("3")}},
		"invalid": {edit: invalidEdit(), findings: []model.Severity{model.Error}},
		"message": {edit: requireLog(), lacksMessage: true},
		"risk": {
			scenario: "x509", edit: noFallback(), guarded: true, findings: []model.Severity{model.Risk, model.Warning},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, sim.Options{Scenario: c.scenario})
			session, change := f.open(model.Admin)
			review := must(f, session.Prepare(edited(change, c.edit)))
			want(f, "guarded", review.Guarded(), c.guarded)
			want(f, "lacks a message", review.LacksMessage(), c.lacksMessage)
			if !slices.Equal(severities(review.Findings()), c.findings) {
				t.Errorf("the findings are %v, want %v", review.Findings(), c.findings)
			}

			again := review.Again(workflow.Change{Guard: new(!c.guarded), Message: "why"})
			want(f, "guarded by choice", again.Guarded(), !c.guarded)
			want(f, "lacks the given message", again.LacksMessage(), false)
			f.wantUntouched()
		})
	}
}

func TestPrepareReadsWhatItsFindingsNeed(t *testing.T) {
	f := start(t, sim.Options{})
	session, change := f.open(model.Admin)
	change.Draft, _ = change.Draft.AddGroup("helpdesk")
	want(f, "users before", len(change.Draft.Accounts().Users), 0)
	f.server.ExpireSessions()
	review := must(f, session.Prepare(change), "has ended", sim.Password)
	want(f, "users were read", len(review.Draft.Accounts().Users) > 0, true)
}

func TestPlanFile(t *testing.T) {
	f := start(t, sim.Options{})
	session, _ := f.open(model.Admin)
	plan := func(days string) (workflow.Review, []settings.Problem, error) {
		text := strings.Replace(string(f.server.Body(resource)), `"expiration_days":0`, `"expiration_days":`+days, 1)
		file := settings.ParseFile("login.json", []byte(text))
		return session.PlanFile(f.Context(), workflow.FileRequest{File: file, Resource: resource})
	}
	review, _, err := plan("30")
	f.check(err)
	want(f, "changes", len(review.Plan.Changes), 1)
	_, problems, err := plan("-1")
	f.wantError(err, "the file has 1 error")
	want(f, "line", workflow.ErrorsAmong(problems)[0].Line, 1)
}

func TestLoginTest(t *testing.T) {
	const secret = "Bind password for the login test"
	jsmith := workflow.Login{User: "jsmith", Password: model.NewSecret(sim.Password)}
	for name, c := range map[string]struct {
		request                  workflow.TestRequest
		unattended               bool
		dialogue                 dialogue
		verdict, incomplete, err string
	}{
		"passes": {
			request: workflow.TestRequest{Login: jsmith}, dialogue: dialogue{secret, bindPassword},
			verdict: "jsmith would log in, with write on AAA",
		},
		"password asked": {
			request: workflow.TestRequest{
				Login: workflow.Login{User: "jsmith"}, Password: workflow.Source{Variable: "UNSET"},
			},
			dialogue: dialogue{secret, bindPassword, "Password of jsmith", "typo"},
			verdict:  "would not log in",
		},
		"secret left out":   {dialogue: dialogue{secret, ""}, incomplete: "--secret-file backend.bind_password=FILE"},
		"nobody to give it": {unattended: true, incomplete: "was not given"},
		"left":              {dialogue: dialogue{secret, leave}, err: "cancel"},
		"not X.509": {
			request: workflow.TestRequest{Login: workflow.Login{Certificate: "a.pem"}}, err: "Pass --as",
		},
		"no such field": {
			request: workflow.TestRequest{SecretFiles: workflow.SecretFiles{"bind": "a"}}, err: "no secret field bind",
		},
		"no such CA file": {request: workflow.TestRequest{DirectoryCA: "no-such-file"}, err: "the directory's CA"},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t, withServers("posix"))
			session, change := f.open(model.Admin)
			f.env.Attended = !c.unattended
			c.request.Draft = change.Draft
			c.request.Resource = resource
			test, err := run(f, f.env.PrepareTest(session, c.request), c.dialogue...)
			f.wantError(err, c.err)
			if err != nil {
				return
			}
			f.wantError(test.Incomplete, c.incomplete)
			result, err := test.Run(f.Context(), nil)
			f.check(err)
			f.wantIn(result.Report.Verdict, c.verdict)
			want(f, "the first step", result.Report.Steps[0].Status, probe.Pass)
			want(f, "the password is dropped", result.Login.Password.Empty(), true)
			want(f, "the secret is dropped", field(result.Document, "backend.bind_password").Stored(), true)
			f.wantUntouched()
		})
	}
}

func TestTheDirectorysCAVouchesForNoUser(t *testing.T) {
	f := start(t, withServers("x509"))
	session, change := f.open(model.Admin)
	stranger := certtest.Issue("Another CA", certtest.NewKey(), nil)
	good, _ := f.server.ClientCertificate("jsmith")
	forged := certtest.Issue("jsmith", certtest.NewKey(), &stranger).CertPEM()
	for certificate, status := range map[string]probe.Status{string(good): probe.Pass, forged: probe.Failure} {
		test := must(f, f.env.PrepareTest(session, workflow.TestRequest{
			Draft:       change.Draft,
			Resource:    resource,
			Login:       workflow.Login{Certificate: f.file([]byte(certificate))},
			DirectoryCA: f.file([]byte(stranger.CertPEM())),
		}))
		result, err := test.Run(f.Context(), nil)
		f.check(err)
		want(f, result.Report.Verdict, result.Report.Status, status)
	}
}

func TestTheReviewKnowsWhetherThisDraftWasTested(t *testing.T) {
	f := start(t, withServers("posix"))
	session, change := f.open(model.Admin)
	wantState := func(c workflow.Change, state workflow.TestState) {
		t.Helper()
		_, got := must(f, session.Prepare(c)).TestState()
		want(f, "state", got, state)
	}
	wantState(edited(change, requireLog()), workflow.TestNotNeeded)
	change = edited(change, newBindPassword())
	wantState(change, workflow.TestNotRun)

	test := must(f, f.env.PrepareTest(session, workflow.TestRequest{Draft: change.Draft, Resource: resource}))
	var err error
	change.Test, err = test.Run(f.Context(), nil)
	f.check(err)
	wantState(change, workflow.TestCurrent)
	wantState(edited(change, widerBase()), workflow.TestOutdated)

	_, blocked := session.TestBlocker(change.Draft, resource)
	want(f, "a valid draft is blocked", blocked, false)
	_, blocked = session.TestBlocker(edited(change, edit{"backend.user_base_dn", model.Text("")}).Draft, resource)
	want(f, "an invalid draft is blocked", blocked, true)
}
