package commit

import (
	"fmt"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// confirmPage asks for the new login that lets a guarded commit stay, while the clock runs.
type confirmPage struct {
	sh           shell.Shell
	confirmation *workflow.Confirmation
	applied      workflow.Change
	close        func()
	rescue       cmdline.Command // undoes the commit as admin; nil if there is none

	prompt      *widget.Prompt
	credentials *widget.Credentials
	flow        *workflow.Flow[workflow.None]
	reply       func(workflow.Answer) // to the flow's last question; nil before its first
	why         []string              // of that question
	stopped     bool
}

// newConfirmPage returns a page that calls done once the change is known to stay or to be undone.
func newConfirmPage(sh shell.Shell, c *workflow.Confirmation, applied workflow.Change, done func()) *confirmPage {
	p := &confirmPage{sh: sh, confirmation: c, applied: applied, close: done, prompt: widget.NewPrompt(sh, "log in")}
	p.credentials = widget.NewCredentials(p.prompt)
	p.prompt.Rows = p.credentials.Rows
	p.prompt.Submit = p.logIn
	p.prompt.Refresh()
	return p
}

func (p *confirmPage) start() {
	p.tick()
	p.flow = p.confirmation.Flow()
	widget.DriveIn(p.sh, p, p.flow, func(workflow.None, error) { p.close() })
}

// stop ends the countdown, the flow and any login that is under way.
func (p *confirmPage) stop() {
	p.stopped = true
	p.flow.Stop()
	p.prompt.Cancelled()
}

// tick redraws the countdown, just after each of its seconds.
func (p *confirmPage) tick() {
	if !p.stopped {
		left, _ := p.confirmation.Countdown()
		p.sh.Tasks.After(left%time.Second+time.Second/20, p.tick)
	}
}

// Work implements widget.Host.
func (p *confirmPage) Work(work workflow.Work, done func(error)) { p.prompt.Work(work, done) }

// Ask implements widget.Host.
func (p *confirmPage) Ask(question workflow.Question, reply func(workflow.Answer)) bool {
	if question.Kind != workflow.AskLogin {
		return false
	}
	first := p.reply == nil
	p.reply = reply
	p.why = question.Why
	loginIsByCertificate := model.LoginOf(p.applied.Draft.Live(model.SettingsResource)).Method == "x509"
	p.credentials.Fill(question.Login, first && loginIsByCertificate)
	p.credentials.OfferMethods(question.Methods)

	tested := p.applied.Test.Login
	offered := question.Login
	nobody := offered.User == "" && offered.Certificate == ""
	if first && (nobody || offered.User != tested.User || offered.Certificate != tested.Certificate) {
		p.credentials.FocusAccount()
	} else {
		p.prompt.FocusLast() // The account is likely to be right.
	}
	if question.Problem != nil {
		p.credentials.Refused(question.Problem)
	}
	return true
}

func (p *confirmPage) logIn() {
	if p.credentials.Complete() {
		p.reply(workflow.Answer{Login: p.credentials.Login()})
	}
}

func (p *confirmPage) undo() {
	widget.Confirm(p.sh, "Undo", "Put the previous settings back now?", func() {
		p.confirmation.Undo()
		p.close()
	})
}

func (p *confirmPage) Title() string { return "Confirm" }

func (p *confirmPage) Take(msg tea.Msg) bool {
	return !shell.Pressed(msg, p.copyAction().Key) && p.prompt.Take(msg)
}

// copyAction has only the Ctrl key, since letters are typed into the form.
func (p *confirmPage) copyAction() ui.Action {
	action := p.sh.CopyAction("the rescue command", p.rescue.String())
	action.Key.Names = action.Key.Names[:1]
	action.Hint = "copy rescue command"
	return action
}

func (p *confirmPage) Actions() []ui.Action {
	always := []ui.Action{
		{Key: p.sh.Keys.Back, Hint: "undo now", Do: p.undo},
		{Key: p.sh.Keys.Interrupt, Do: p.undo},
		{Key: p.sh.Keys.Extend, Hint: "more time", Do: p.confirmation.Extend},
		p.copyAction(),
	}
	if p.reply == nil {
		return always // There is no login to cancel yet.
	}
	return append(p.prompt.Actions(), always...)
}

func (p *confirmPage) View(width, height int) ui.Page {
	draw := p.sh.Draw
	left, total := p.confirmation.Countdown()
	left = left.Round(time.Second)
	countdown := fmt.Sprintf("It is undone in %d:%02d unless a new login reaches the AAA settings.",
		int(left.Minutes()), int(left.Seconds())%60)
	above := slices.Concat(
		draw.Marked(ui.Good, "Applied. Now show that people can still log in.", width),
		draw.Marked(ui.Warn, countdown, width),
		[]string{draw.Bar(ui.Warn, left.Seconds()/max(1, total.Seconds()), width)},
		draw.Indented(ui.Muted, workflow.GuardLimit, width))
	caveat := p.confirmation.Caveat(p.credentials.Login())
	if caveat != "" {
		above = append(above, draw.Marked(ui.Warn, caveat, width)...)
	}
	if len(p.why) > 0 {
		above = append(above, draw.Indented(ui.Muted, strings.Join(p.why, " "), width)...)
	}
	const leastAbove = 6 // so that the form stays put as the caveat comes and goes
	above = append(above, make([]string, max(0, leastAbove-len(above)))...)
	page := shell.Below(above, p.prompt.View, width, height)
	page.Help = "If you can, use an account that the change affects and that can write AAA."
	return page
}
