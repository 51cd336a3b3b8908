package logintest

import (
	"context"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// lookUp reads who gains and loses access by the draft that was tested, and keeps that for the review.
func (p *page) lookUp() {
	test := p.test
	tested := p.draft.Change().Test
	p.access = nil
	p.accountsRead = 0
	p.lookup = p.sh.Tasks.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		result := test.CompareAccess(ctx, tested, func(accounts int) {
			report(func() { p.accountsRead = accounts })
		})
		return func() {
			p.access = result
			change := p.draft.Change()
			change.People = result
			p.draft.KeepChange(change)
		}
	})
}

// lookupActions stay on the page, so that the review cannot be approved before a risk is known.
func (p *page) lookupActions() []ui.Action {
	keys := p.sh.Keys
	wait := "People are being looked up. " + keys.Back.Label() + " cancels that."
	return []ui.Action{
		{Key: keys.Back, Hint: "cancel the lookup", Do: p.lookup.Cancel},
		{Key: keys.Enter, Unavailable: wait},
		{Key: keys.Review, Unavailable: wait},
	}
}

// compareActions offer to read live's side too, if all that is missing is a secret.
func (p *page) compareActions() []ui.Action {
	if p.access == nil || !p.access.Effect.OldUnknown || !p.test.LacksLiveSecret() {
		return nil
	}
	return []ui.Action{{Key: p.sh.Keys.Compare, Hint: "compare with live", Do: p.askLiveSecrets}}
}

func (p *page) askLiveSecrets() {
	widget.Drive(p.sh, p.test.WithLiveSecrets(), func(test *workflow.LoginTest, err error) {
		if widget.Succeeded(p.sh, err) {
			p.test = test
			p.lookUp()
		}
	})
}

// failedWithoutAccess reports whether the Access lines would most likely only repeat the failed step.
func (p *page) failedWithoutAccess() bool {
	return p.report.Status == probe.Failure && p.access.Unknown != ""
}

func (p *page) accessLines(width int) []string {
	if p.access == nil || p.failedWithoutAccess() {
		return nil
	}
	lines := []string{""}
	for _, line := range p.affected.Lines(p.sh.Draw.Theme, p.access, "the review lists them", width-3) {
		lines = append(lines, "  "+line)
	}
	return lines
}

// accessStatus is for the help row, since the steps may fill the window.
func (p *page) accessStatus() string {
	switch {
	case p.lookup.Running():
		return p.sh.Draw.Spinner() + " Looking up who gains and loses access: " +
			ui.Count(p.accountsRead, "account") + " read"
	case p.access == nil:
		return ""
	case p.failedWithoutAccess():
		return "It is not known who gains or loses access. The review says why."
	case p.access.Unknown != "":
		return "Access could not be compared. The reason is under the steps."
	case len(p.compareActions()) > 0:
		return "To see who loses access, press " + p.sh.Keys.Compare.Label() + " and enter the live settings' secret."
	case p.access.Effect.LeavesOnlyAdmin:
		return "The last administrators besides admin would lose write on AAA."
	}
	return "Who gains and loses access is under the steps, and in the review."
}
