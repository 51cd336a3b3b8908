package logintest

import (
	"context"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// page shows a login test as it runs.
type page struct {
	sh       shell.Shell
	draft    *workspace.Draft
	test     *workflow.LoginTest
	room     *Room
	resource string

	task   *shell.Task
	report probe.Report
	result workflow.TestResult
	err    error // why there is no verdict
	list   stepList

	// Who gains and loses access is looked up after the verdict.
	lookup       *shell.Task
	accountsRead int
	access       *workflow.AccessResult
	affected     widget.Affected
}

func (p *page) run() {
	p.err = nil
	p.task = p.sh.Tasks.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		result, err := p.test.Run(ctx, func(soFar probe.Report) {
			report(func() { p.report = soFar })
		})
		return func() { p.onDone(result, err) }
	})
}

func (p *page) onDone(result workflow.TestResult, err error) {
	p.err = err
	if err != nil {
		p.sh.Nav.LogInAgain(err, p.run)
		return
	}
	p.result = result
	p.report = result.Report
	p.list.goToFailure(p.report.Steps)
	p.draft.EditChange(p.draft.Change().WithTest(result)) // The form shows the failures.
	if p.test.ComparesAccess() {
		p.lookUp()
	}
}

func (p *page) Title() string { return "Test" }

func (p *page) Take(tea.Msg) bool { return false }

func (p *page) close() {
	p.task.Abandon()
	p.sh.Nav.Back()
}

// StopWork implements shell.WorkingPage. The lookup's result still arrives, so the review says that it was cancelled.
func (p *page) StopWork() {
	p.task.Abandon()
	if p.lookup.Running() {
		p.lookup.Cancel()
	}
}

func (p *page) askWhom() { p.room.askWhom(p.room.repetition(p.resource), p) }

func (p *page) Actions() []ui.Action {
	keys := p.sh.Keys
	moving := p.list.actions(keys, len(p.report.Steps))
	other := ui.Action{Key: keys.SomeoneElse, Hint: "other user", Do: p.askWhom}
	if p.task.Running() {
		other.Do = func() {
			p.close()
			p.room.askWhom(p.room.repetition(p.resource), nil)
		}
		return append(moving, ui.Action{Key: keys.Back, Hint: "cancel", Do: p.close}, other)
	}
	if p.lookup.Running() {
		return append(moving, p.lookupActions()...)
	}
	return slices.Concat(moving, p.compareActions(), p.stepActions(), []ui.Action{
		{Key: keys.Test, Hint: "test again", Do: func() { p.room.repeat(p.resource, p) }},
		other,
		widget.ReviewAction(p.sh, p.draft),
	})
}

// stepActions are Enter, Esc and the copy key, for the step under the cursor.
func (p *page) stepActions() []ui.Action {
	keys := p.sh.Keys
	var step probe.Step
	if p.err == nil && p.list.cursor < len(p.report.Steps) {
		step = p.report.Steps[p.list.cursor]
	}
	enter := ui.Action{Key: keys.Enter, Hint: "done", Do: p.sh.Nav.Back}
	back := ui.Action{Key: keys.Back, Hint: "back", Do: p.sh.Nav.Back}
	row, hasRow := p.result.RowOf(step)
	switch {
	case hasRow:
		enter.Hint = "go to the field"
		enter.Do = func() { p.sh.Nav.GoToField(row.Resource, row.Path) }
	case p.result.NeedsAnotherAnswer(step):
		enter.Hint = "enter it again"
		enter.Do = func() { p.room.askForPassword(p.room.repetition(p.resource), p) }
	default:
		back.Hint = "" // Enter does the same.
	}
	if step.Command != "" {
		return []ui.Action{enter, back, shell.Ranked(0, p.sh.CopyAction("the command", step.Command))}
	}
	message := strings.TrimSpace(step.Detail + " " + step.Fix)
	return []ui.Action{enter, back, p.sh.CopyAction("the message", message)}
}

func (p *page) View(width, height int) ui.Page {
	text := testText{above: p.headline(width), steps: p.report.Steps, below: p.accessLines(width)}
	view := p.list.view(p.sh.Draw, text, !p.task.Running(), width, height)
	view.Help = p.accessStatus()
	if view.Help == "" && len(p.test.Remembered) > 0 {
		view.Help = "Remembered from earlier: " + strings.Join(p.test.Remembered, ", ") + "."
	}
	return view
}

func (p *page) headline(width int) []string {
	draw := p.sh.Draw
	switch {
	case p.task.Running():
		return []string{draw.Busy("Testing the login")}
	case p.err != nil:
		return draw.Marked(ui.Bad, "The test could not start. "+workflow.Sentences(p.err), width)
	}
	verdict := draw.Marked(ui.StatusRole(p.report.Status.String()), p.report.Verdict, width)
	return append(verdict, draw.Indented(ui.Muted, p.report.Caveat, width)...)
}
