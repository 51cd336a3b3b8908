package commit

import (
	"fmt"
	"strings"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// checkActions are the keys that make a commit surer: the login test, the dry run and the confirmation.
func (p *reviewPage) checkActions() []ui.Action {
	keys := p.sh.Keys
	review := p.review()
	resource, state := review.TestState()
	test := ui.Action{Key: keys.Test, Unavailable: p.room.Draft.WhyNotTest(resource)}
	test.Do = func() { p.room.Go.TestLogin(resource) }
	if state != workflow.TestNotNeeded {
		test.Hint = "test"
	}
	dryRun := ui.Action{Key: keys.DryRun, Do: p.runDry, Unavailable: p.whyNotCommit()}
	if review.Unchecked() > 0 {
		dryRun.Hint = "dry run"
	}
	return []ui.Action{test, dryRun, {Key: keys.Guard, Do: p.toggleConfirmation}}
}

func (p *reviewPage) toggleConfirmation() {
	change := p.room.Draft.Change()
	change.Guard = new(!p.review().Guarded())
	p.room.Draft.KeepChange(change)
	p.cursor = 0
}

func (p *reviewPage) runDry() {
	widget.Drive(p.sh, p.review().DryRun(), func(outcome workflow.Outcome, err error) {
		if widget.Succeeded(p.sh, err) {
			p.dryRun = &outcome
			p.room.mergeIfMoved(outcome)
		}
	})
}

// checkLines say how far this very draft has been checked, and whether the commit will be confirmed.
func (p *reviewPage) checkLines(width int) []string {
	const mostLines = 7
	theme := p.sh.Draw.Theme
	var lines []string
	add := func(label string, check func(workflow.Review) (ui.Role, string)) {
		role, text := check(p.review())
		if text != "" {
			lead := fmt.Sprintf("    %-10s%s ", label, theme.Mark(role))
			lines = append(lines, theme.Paragraph(role, lead, text, width-1)...)
		}
	}
	add("Dry run", p.dryRunStatus)
	add("Test", p.testStatus)
	add("Confirm", p.confirmationStatus)
	return lines[:min(len(lines), mostLines)]
}

func (p *reviewPage) dryRunStatus(review workflow.Review) (ui.Role, string) {
	switch {
	case p.dryRun != nil && len(p.dryRun.Remarks()) > 0:
		return ui.Bad, strings.Join(p.dryRun.Remarks(), " ")
	case p.dryRun != nil:
		return ui.Good, "The appliance accepted the writes. Nothing was committed."
	case review.Unchecked() > 0:
		return ui.Warn, fmt.Sprintf("%s not checked locally. Press %s to have the appliance check.",
			ui.Count(review.Unchecked(), "value"), p.sh.Keys.DryRun.Label())
	}
	return ui.Plain, ""
}

func (p *reviewPage) testStatus(review workflow.Review) (ui.Role, string) {
	key := p.sh.Keys.Test.Label()
	_, state := review.TestState()
	switch state {
	case workflow.TestCurrent:
		return ui.StatusRole(review.Test.Report.Status.String()), review.Test.Report.Verdict
	case workflow.TestOutdated:
		return ui.Warn, "The draft has changed since its test. Press " + key + " to test again."
	case workflow.TestNotRun:
		if review.TestComparesAccess() {
			return ui.Warn, "Not tested yet. " + key + " tests a login and says who is affected."
		}
		return ui.Warn, "Not tested yet. Press " + key + " to test a login first."
	}
	return ui.Plain, ""
}

func (p *reviewPage) confirmationStatus(review workflow.Review) (ui.Role, string) {
	key := p.sh.Keys.Guard.Label()
	switch {
	case review.Guarded():
		within := ui.Count(int(p.room.ConfirmWithin.Minutes()), "minute")
		return ui.Good, "Undone unless a new login works in " + within + ". " + key + " turns this off."
	case review.ChangesLogin():
		return ui.Warn, "Off: a mistake would stay live. Press " + key + " to turn it on."
	}
	return ui.Plain, ""
}
