package screens

import (
	"context"
	"errors"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// collectWayBack asks for whatever undoing the plan would take, and tries what it is given.
func collectWayBack(a *app, plan model.Plan, done func(appliance.WayBack)) {
	back, network := a.appliance.WayBack(plan), a.network()
	const why = "The way back needs the old secret, which the appliance may forget with this commit. It is kept in memory only."
	askSecrets(a, back.Needs(), why, optional, func(row model.Row, v model.Value) { back = back.With(row, v) }, func() {
		if len(back.Triable()) == 0 {
			askAdmin(a, back, done)
			return
		}
		await(a, "Trying the old secrets", func(ctx context.Context) (event, error) {
			for _, old := range back.Triable() {
				if report := probe.Check(ctx, probe.Request{Network: network, Settings: old, Now: time.Now()}, nil); report.Status == probe.Failure {
					return func() {
						doubtOldSecret(a, report, func() { collectWayBack(a, plan, done) }, func() { askAdmin(a, back, done) })
					}, nil
				}
			}
			return func() { askAdmin(a, back, done) }, nil
		})
	})
}

func doubtOldSecret(a *app, report probe.Report, again, anyway func()) {
	text := "The old secrets could not be tried from this machine, so the way back rests on their being right."
	if report.SecretRefused {
		text = "The old secret is refused by its server. Going back with it would not bring logins back."
	}
	body := func(width int) []string {
		return append(append(a.marked(ui.Warn, text, width), ""), a.checkLines(report.Steps, width)...)
	}
	a.ask("The way back", &question{app: a, body: body, answers: []answer{{"Enter it again", again}, {"Use it anyway", anyway}}})
}

func askAdmin(a *app, back appliance.WayBack, done func(appliance.WayBack)) {
	if !back.WantsAdmin() {
		done(back)
		return
	}
	p := newPrompt(a, "go on", "Your login session may end with this commit. The way back would then need admin's password, if you have it.")
	p.fields = func() []model.Row { return []model.Row{p.field(model.ControlSecret, labelPassword, optionalHelp)} }
	p.refused = func(err error) {
		if credentialsRefused(p, err); errors.Is(err, sps.ErrBadCredentials) {
			p.failure += " " + optionalHelp
		}
	}
	p.submit = func() {
		password := p.secret(labelPassword)
		p.attempt("Logging in as admin", func(ctx context.Context) (_ event, err error) {
			with := back
			if !password.Empty() {
				with, err = back.WithAdmin(ctx, password)
			}
			return func() { done(with) }, err
		})
	}
	p.show("Password of admin")
}

// offerUnconfirmed asks about a change whose guard died with its process.
func (a *app) offerUnconfirmed(entry store.Entry) {
	on := a.appliance
	about := model.Printable(entry.User) + "'s change of " + appliance.When(entry.Time) +
		" was never confirmed by a new login, and spsauth ended before it could be undone."
	if a.readOnly() {
		a.say(ui.Warn, about)
		return
	}
	body := func(width int) []string {
		return append(append(a.marked(ui.Warn, about, width), ""), a.theme.Review(nil, appliance.Replayed(a.draft, entry.Writes).Changes(), width, ui.NoCursor).Lines...)
	}
	keep := func() {
		await(a, "Saving", func(context.Context) (event, error) { return a.forgetTabs, on.Settle(entry.Number, appliance.Kept) })
	}
	a.ask("Unconfirmed change", &question{app: a, body: body, answers: []answer{{"Later", nil}, {"Revert", func() { revert(a, entry) }}, {"Keep", keep}}})
}
