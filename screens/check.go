package screens

import (
	"context"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// trial is the last login check that ran to its end.
type trial struct {
	resource string
	doc      model.Value // as the draft had it
	report   probe.Report
	person   Profile      // who was tried; the confirmation starts from them
	password model.Secret // theirs, which only the guided set-up carries over
}

func (a *app) network() probe.Network { return probe.Network{LoopbackOnly: a.options.LoopbackOnly} }

// tryAction is the key that tries a resource of the draft.
func (a *app) tryAction(resource string) ui.Action {
	action := ui.Action{Key: a.keys.try, Hint: "test", Rank: rankTest, Do: func() { askCheck(a, resource) }}
	if !model.Triable(resource, a.draft.Document(resource)) {
		action.Unavailable = "spsauth does not know how to try this. It can try an LDAP server."
	}
	return action
}

const labelDirectoryCA = "Directory's CA"

// askCheck asks whom to try, and for the secrets that the appliance will not give back.
func askCheck(a *app, resource string) {
	for _, f := range a.draft.Findings(resource, a.appliance.Situation()) {
		if f.Severity == model.Error {
			a.jump(f.Resource, f.Path)
			a.say(ui.Warn, "Mend this before the test.")
			return
		}
	}
	doc := a.draft.Document(resource)
	p := newPrompt(a, "try it", "This tries the draft from this machine. Nothing changes on the appliance.")
	p.set(labelUser, a.tried.person.User)
	p.set(labelCertificate, a.tried.person.ClientCert)
	p.fields = func() []model.Row { return checkRows(p, doc) }
	p.submit = func() {
		person := Profile{User: strings.TrimSpace(p.get(labelUser)), ClientCert: strings.TrimSpace(p.get(labelCertificate))}
		request, authority := probe.Request{User: person.User, Password: p.secret(labelPassword)}, strings.TrimSpace(p.get(labelDirectoryCA))
		if model.LoginOf(doc).Method != "x509" {
			person.ClientCert = ""
		} else {
			person.User, request.User = "", ""
		}
		p.attempt("Reading", func(context.Context) (_ event, err error) {
			if request.Certificate, err = certs.ChainAt(person.ClientCert); err == nil {
				request.DirectoryCAs, err = certs.ChainAt(authority)
			}
			return func() {
				draft := a.draft
				askSecrets(a, draft.StoredSecrets(resource), "The appliance does not give a stored secret back. Enter it for this test only; it is not kept.", optional,
					func(row model.Row, v model.Value) { draft = draft.Supply(row, v) },
					func() {
						request.Settings = draft.Document(resource)
						openCheck(a, trial{resource: resource, doc: doc, person: person}, request)
					})
			}, err
		})
	}
	p.show("Try a login")
}

func checkRows(p *prompt, doc model.Value) []model.Row {
	if model.LoginOf(doc).Method == "x509" {
		return []model.Row{p.field(model.ControlText, labelCertificate, "The file with a user's certificate. Its private key is not used.")}
	}
	rows := []model.Row{
		p.field(model.ControlText, labelUser, "Someone who should be able to log in. Empty tries only the servers."),
		p.field(model.ControlSecret, labelPassword, "Tried once, so it cannot lock the account. Empty skips it."),
	}
	if model.UnknownEncryption(doc) {
		rows = append(rows, p.field(model.ControlText, labelDirectoryCA, "spsauth cannot read these TLS settings. Give the file with the CA."))
	}
	return rows
}

// checkScreen shows a login check as it runs.
type checkScreen struct {
	*app
	trial
	task   *task
	failed string
	scroll ui.Scroll
}

func openCheck(a *app, t trial, request probe.Request) *checkScreen {
	c := &checkScreen{app: a, trial: t}
	a.open("Test", c)
	request.Network, request.Now = a.network(), time.Now()
	on, draft := a.appliance, a.draft
	var run func()
	run = func() {
		c.failed = ""
		c.task = a.start(func(ctx context.Context, report func(event)) event {
			evidence, err := on.Evidence(ctx, draft, t.resource)
			if err != nil {
				return func() { c.failed = explain(err); a.failed(err, run) }
			}
			r := request
			r.ACLs, r.Accounts, r.TrustedCAs = evidence.ACLs, evidence.Accounts, evidence.Authorities
			last := probe.Check(ctx, r, func(now probe.Report) { report(func() { c.report = now }) })
			return func() { c.report = last; a.tried = c.trial }
		})
	}
	run()
	return c
}

func (c *checkScreen) take(tea.Msg) bool { return false }

func (c *checkScreen) actions() []ui.Action {
	scrolling := c.keys.moving(c.scroll.By, c.scroll.PageSize())
	if c.task.running() {
		return append(scrolling, ui.Action{Key: c.keys.back, Hint: "cancel", Do: func() { c.task.abandon(); c.back() }})
	}
	again := ui.Action{Key: c.keys.try, Hint: "test again", Do: func() { c.back(); askCheck(c.app, c.resource) }}
	return append(scrolling, ui.Action{Key: c.keys.enter, Hint: "done", Do: c.back}, ui.Action{Key: c.keys.back, Do: c.back}, again, c.reviewAction())
}

func (c *checkScreen) view(width, height int) ui.Page {
	above := []string{c.busy("Trying")}
	switch role := ui.StatusRole(c.report.Status.String()); {
	case c.failed != "":
		above = c.marked(ui.Bad, "The test could not start. "+c.failed, width)
	case !c.task.running():
		above = slices.Concat(c.marked(role, c.report.Verdict, width), c.theme.Paragraph(ui.Muted, "    ", probe.Caveat, width-2))
	}
	return c.scroll.Window(slices.Concat(above, []string{""}, c.checkLines(c.report.Steps, width)), height)
}

func (a *app) checkLines(checked []probe.Step, width int) []string {
	steps := make([]ui.CheckStep, len(checked))
	for i, s := range checked {
		steps[i] = ui.CheckStep{Server: s.Server, Name: s.Name, Status: s.Status.String(), Detail: s.Detail, Fix: s.Fix}
	}
	return a.theme.Check(steps, width, a.frame)
}
