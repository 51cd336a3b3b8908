// Package logintest asks whom to try against the draft, and shows the login test as it runs.
package logintest

import (
	"errors"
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

// Ask tests a resource of the draft. It asks whom to try, unless the last test can be repeated.
func (r *Room) Ask(resource string) { r.repeat(resource, nil) }

func (r *Room) repetition(resource string) workflow.Repetition {
	return r.Session.RepeatTest(r.Draft.Current(), resource)
}

// repeat is Ask from the page of an earlier test, which may be nil. That page stays until the new test starts.
func (r *Room) repeat(resource string, earlier *page) {
	if blocker, ok := r.Session.TestBlocker(r.Draft.Current(), resource); ok {
		r.Shell.Nav.GoToField(blocker.Resource, blocker.Path)
		r.Shell.Notices.Say(ui.Warn, "Fix this before the test.")
		return
	}
	again := r.repetition(resource)
	if !again.Ready {
		r.askForPassword(again, earlier)
		return
	}
	widget.Drive(r.Shell, r.Session.PrepareTest(r.Session, again.Request), func(test *workflow.LoginTest, err error) {
		switch {
		case err == nil:
			r.show(test, resource, earlier)
		case !errors.Is(err, workflow.ErrCancelled):
			r.askWhom(again, earlier).Fail(err)
		}
	})
}

// askForPassword is askWhom that starts at the password, if that is all that is missing.
func (r *Room) askForPassword(again workflow.Repetition, earlier *page) {
	p := r.askWhom(again, earlier)
	if again.WhyAsk != "" {
		p.Intro = []string{again.WhyAsk}
		p.Focus(labelPassword)
	}
}

func (r *Room) askWhom(again workflow.Repetition, earlier *page) *widget.Prompt {
	request := again.Request
	doc := request.Draft.Document(request.Resource)
	last := request.Login
	if last.User == "" && last.Certificate == "" {
		last = r.Draft.Change().Test.Login // The guided set-up may have tried someone.
	}
	const intro = "This tests the draft from this machine. The appliance is not changed."
	const kept = "The password is never saved, but may stay in memory until you quit."
	p := widget.NewPrompt(r.Shell, "test it", intro)
	if byCertificate(doc) {
		p.SetText(labelCertificate, last.Certificate)
	} else {
		p.Intro = []string{intro, kept}
		p.SetText(labelUser, last.User)
	}
	p.SetText(labelDirectoryCA, request.DirectoryCA)
	p.SetExample(labelUser, "jsmith")
	p.SetExample(labelCertificate, "~/jsmith.pem")
	p.Rows = func() []model.Row { return rows(p, doc) }
	p.Submit = func() { r.prepare(p, request.Draft, request.Resource, earlier) }
	p.Show("Test a login")
	return p
}

func (r *Room) show(test *workflow.LoginTest, resource string, earlier *page) {
	if earlier != nil {
		earlier.close()
	}
	results := &page{sh: r.Shell, draft: r.Draft, test: test, room: r, resource: resource}
	r.Shell.Nav.Open(results)
	results.run()
}

func byCertificate(doc model.Value) bool { return model.LoginOf(doc).Method == "x509" }

func rows(p *widget.Prompt, doc model.Value) []model.Row {
	if byCertificate(doc) {
		const help = "The file with a user's certificate. Its private key is not used."
		return []model.Row{p.PathField(labelCertificate, help)}
	}
	rows := []model.Row{
		p.Field(model.ControlText, labelUser, "Someone who should get in. Leave it empty to test only the servers."),
		p.Field(model.ControlSecret, labelPassword,
			"If it is refused, it is not tried again. Leave it empty to skip it."),
	}
	if model.UnknownEncryption(doc) {
		const help = "spsauth cannot read these TLS settings. Give the file with the CA."
		rows = append(rows, p.PathField(labelDirectoryCA, help))
	}
	return rows
}

// prepare keeps the prompt open until the test can start, so that an error does not lose the input.
func (r *Room) prepare(p *widget.Prompt, draft model.Draft, resource string, earlier *page) {
	flow := r.Session.PrepareTest(r.Session, workflow.TestRequest{
		Draft:    draft,
		Resource: resource,
		Login: workflow.Login{
			User:        strings.TrimSpace(p.Text(labelUser)),
			Password:    p.Secret(labelPassword),
			Certificate: strings.TrimSpace(p.Text(labelCertificate)),
		},
		DirectoryCA: strings.TrimSpace(p.Text(labelDirectoryCA)),
		Remember:    true,
	})
	widget.DriveIn(r.Shell, p, flow, func(test *workflow.LoginTest, err error) {
		if err != nil {
			p.Fail(err)
			return
		}
		p.Close()
		r.show(test, resource, earlier)
	})
}
