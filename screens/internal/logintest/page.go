package logintest

import (
	"context"
	"slices"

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
	sh    shell.Shell
	draft *workspace.Draft
	test  *workflow.LoginTest
	again func()

	task   *shell.Task
	report probe.Report
	err    error // why there is no verdict
	pager  widget.Pager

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
	p.report = result.Report
	change := p.draft.Change()
	change.Test = result
	p.draft.KeepChange(change)
	if p.test.ComparesAccess() {
		p.lookUp()
	}
}

func (p *page) Title() string { return "Test" }

func (p *page) Take(tea.Msg) bool { return false }

func (p *page) cancel() {
	p.task.Abandon()
	p.sh.Nav.Back()
}

func (p *page) testAgain() {
	p.sh.Nav.Back()
	p.again()
}

func (p *page) Actions() []ui.Action {
	keys := p.sh.Keys
	scrolling := p.pager.Actions(keys)
	if p.task.Running() {
		return append(scrolling, ui.Action{Key: keys.Back, Hint: "cancel", Do: p.cancel})
	}
	if p.lookup.Running() {
		return append(scrolling, p.lookupActions()...)
	}
	return append(slices.Concat(scrolling, p.compareActions()),
		ui.Action{Key: keys.Enter, Hint: "done", Do: p.sh.Nav.Back},
		ui.Action{Key: keys.Back, Do: p.sh.Nav.Back},
		ui.Action{Key: keys.Test, Hint: "test again", Do: p.testAgain},
		widget.ReviewAction(p.sh, p.draft))
}

func (p *page) View(width, height int) ui.Page {
	lines := slices.Concat(p.headline(width), []string{""}, p.sh.Draw.TestSteps(p.report.Steps, width))
	view := p.pager.View(append(lines, p.accessLines(width)...), width, height)
	view.Help = p.accessStatus()
	return view
}

func (p *page) headline(width int) []string {
	draw := p.sh.Draw
	switch {
	case p.task.Running():
		return []string{draw.Busy("Trying")}
	case p.err != nil:
		return draw.Marked(ui.Bad, "The test could not start. "+workflow.Sentences(p.err), width)
	}
	verdict := draw.Marked(ui.StatusRole(p.report.Status.String()), p.report.Verdict, width)
	return append(verdict, draw.Indented(ui.Muted, p.report.Caveat, width)...)
}
