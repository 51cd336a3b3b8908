// Package logintest asks whom to try against the draft, and shows the login test as it runs.
package logintest

import (
	"strings"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

const (
	labelUser        = "User"
	labelPassword    = "Password"
	labelCertificate = "Certificate"
	labelDirectoryCA = "Directory's CA"
)

// Room is handed what it uses.
type Room struct {
	Shell   shell.Shell
	Session *workflow.Session
	Draft   *workspace.Draft
}

// Ask asks whom to try against a resource of the draft, and then runs the test.
func (r *Room) Ask(resource string) {
	draft := r.Draft.Current()
	if blocker, ok := r.Session.TestBlocker(draft, resource); ok {
		r.Shell.Nav.GoToField(blocker.Resource, blocker.Path)
		r.Shell.Notices.Say(ui.Warn, "Fix this before the test.")
		return
	}
	doc := draft.Document(resource)
	last := r.Draft.Change().Test.Login
	const intro = "This tries the draft from this machine. Nothing changes on the appliance."
	p := widget.NewPrompt(r.Shell, "try it", intro)
	if byCertificate(doc) {
		p.SetText(labelCertificate, last.Certificate)
	} else {
		p.SetText(labelUser, last.User)
	}
	p.Rows = func() []model.Row { return rows(p, doc) }
	p.Submit = func() { r.prepare(p, draft, resource) }
	p.Show("Try a login")
}

func byCertificate(doc model.Value) bool { return model.LoginOf(doc).Method == "x509" }

func rows(p *widget.Prompt, doc model.Value) []model.Row {
	if byCertificate(doc) {
		const help = "The file with a user's certificate. Its private key is not used."
		return []model.Row{p.Field(model.ControlText, labelCertificate, help)}
	}
	rows := []model.Row{
		p.Field(model.ControlText, labelUser, "Someone who should be able to log in. Empty tries only the servers."),
		p.Field(model.ControlSecret, labelPassword, "Tried once, so it cannot lock the account. Empty skips it."),
	}
	if model.UnknownEncryption(doc) {
		const help = "spsauth cannot read these TLS settings. Give the file with the CA."
		rows = append(rows, p.Field(model.ControlText, labelDirectoryCA, help))
	}
	return rows
}

// prepare keeps the prompt open until the test can start, so that an error does not lose the input.
func (r *Room) prepare(p *widget.Prompt, draft model.Draft, resource string) {
	flow := r.Session.PrepareTest(r.Session, workflow.TestRequest{
		Draft:    draft,
		Resource: resource,
		Login: workflow.Login{
			User:        strings.TrimSpace(p.Text(labelUser)),
			Password:    p.Secret(labelPassword),
			Certificate: strings.TrimSpace(p.Text(labelCertificate)),
		},
		DirectoryCA: strings.TrimSpace(p.Text(labelDirectoryCA)),
	})
	widget.DriveIn(r.Shell, p, flow, func(test *workflow.LoginTest, err error) {
		if err != nil {
			p.Fail(err)
			return
		}
		p.Close()
		results := &page{sh: r.Shell, draft: r.Draft, test: test, again: func() { r.Ask(resource) }}
		r.Shell.Nav.Open(results)
		results.run()
	})
}
