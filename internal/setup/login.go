package setup

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const (
	askUser     = "Test user"
	askPassword = "Their password"
)

// passwordWasTested reports whether a server has had the test user's password, and so has spent any code in it.
func (g Guide) passwordWasTested() bool {
	return g.Verified.Exists() && !g.usesCertificates() && (g.usesDirectory() || g.usesRADIUS())
}

// repeatedTestRows offer the password again where the page that asked for it is several steps back.
func repeatedTestRows(g Guide) []model.Row {
	if !g.passwordWasTested() || hasTestLoginStep(g) {
		return nil
	}
	return slices.DeleteFunc(testUserRows(g), func(row model.Row) bool { return !isPasswordRow(row) })
}

func isPasswordRow(row model.Row) bool { return row.Resource == "" && row.Path[0] == askPassword }

func testUserRows(g Guide) []model.Row {
	const (
		userHelp     = "Type the login name of someone who will administer the appliance."
		passwordHelp = "It is used for the login test and to confirm the commit. It is never saved."
	)
	rows := []model.Row{g.textQuestion(askUser, "jsmith", userHelp)}
	if g.usesCertificates() {
		return rows
	}
	return append(rows, g.question(model.ControlSecret, askPassword, passwordHelp))
}

// suggestTestUser offers the first new administrator, with the password that was just set for them.
func suggestTestUser(_ context.Context, g Guide) Guide {
	first := administratorAt(0)
	if g.answerText(askUser) == "" {
		g = g.withAnswer(askUser, g.answers[first.name])
	}
	name := g.answerText(first.name)
	if name != "" && name == g.answerText(askUser) && g.usesPasswords() {
		g = g.withAnswer(askPassword, g.answers[first.password])
	}
	return g
}

// Person returns who the login was tested as, for the confirmation after the commit: a user and
// password, or the path of a certificate.
func (g Guide) Person() (user string, password model.Secret, certificate string) {
	if g.usesCertificates() {
		return "", model.Secret{}, g.answerText(askSample)
	}
	return g.answerText(askUser), g.answers[askPassword].Secret(), ""
}

// testServers runs the login test without a user. A failure stops the current step.
func (g Guide) testServers(ctx context.Context, settings model.Value) Guide {
	report := probe.Check(ctx, probe.Request{Network: g.Network, Settings: settings, Now: g.Situation.Now}, nil)
	if report.Status == probe.Failure {
		g.failure = &report
	}
	return g
}

func testLogin(ctx context.Context, g Guide) Guide {
	user, password, _ := g.Person()
	request := probe.Request{
		Network:  g.Network,
		Settings: g.settingsToTest(),
		User:     user,
		Password: password,
		ACLs:     g.Situation.ACLs,
		Now:      g.Situation.Now,
	}
	accounts := g.Draft.Accounts()
	if len(accounts.Users) > 0 {
		request.Accounts = &accounts
	}
	if g.usesCertificates() {
		request.Certificate = g.sampleCertificate
		request.CAList = g.CAList(ctx, g.Draft)
	}
	g.Report = probe.Check(ctx, request, nil)
	g.Verified = g.settings()
	return g
}

func resultNotes(g Guide) []Note {
	var notes []Note
	if !g.Verified.Equal(g.settings()) {
		const stale = "The settings have changed since this test. To repeat it, go back one step and then go on."
		notes = append(notes, warningNote(stale))
	}
	notes = append(notes, Note{Status: g.Report.Status, Text: g.Report.Verdict})
	if g.Report.Status == probe.Failure {
		notes = append(notes, plainNote("Go back to fix it. If you go on, the commit is undone unless a login works."))
	}
	return notes
}
