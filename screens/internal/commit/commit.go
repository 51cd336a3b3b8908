package commit

import (
	"context"
	"slices"
	"sync/atomic"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/signals"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// commitPage shows the steps of a commit as they run, and then its outcome.
type commitPage struct {
	sh   shell.Shell
	room *Room
	plan model.Plan

	task  *shell.Task
	steps []appliance.Progress
	pager widget.Pager

	confirmation *workflow.Confirmation // once a guarded commit may have been applied
	confirming   *confirmPage           // while that is open

	// final is set by the commit itself, so that it is known even if the screens are gone by then.
	final atomic.Pointer[workflow.Outcome]
}

func (p *commitPage) run(commit *workflow.Commit) {
	p.task = p.sh.Tasks.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		ctx, release := signals.Shield(ctx)
		defer release()
		outcome := commit.Run(ctx, workflow.Observer{
			Step: func(step appliance.Progress) {
				report(func() { p.onStep(step) })
			},
			Guarding: func(soFar workflow.Outcome, confirmation *workflow.Confirmation) {
				report(func() { p.onGuarding(soFar, confirmation) })
			},
		})
		p.final.Store(&outcome)
		return func() { p.onDone(outcome) }
	})
}

func (p *commitPage) onStep(step appliance.Progress) {
	p.closeConfirmation() // A step after it is one of the undoing.
	begun := slices.Index(p.steps, appliance.Progress{Step: step.Step})
	if begun >= 0 {
		p.steps[begun] = step
	} else {
		p.steps = append(p.steps, step)
	}
}

func (p *commitPage) onGuarding(soFar workflow.Outcome, confirmation *workflow.Confirmation) {
	p.room.settle(soFar)
	p.room.Draft.EditChange(soFar.Change)
	p.confirmation = confirmation
	p.steps = nil
	if soFar.Status != workflow.Applied {
		return
	}
	p.room.Go.ReturnTo(p) // A help menu that was opened during the commit has keys that mean something else now.
	p.task.SetResting(true)
	p.confirming = newConfirmPage(p.sh, confirmation, soFar.Change, p.closeConfirmation)
	p.confirming.rescue = soFar.Rescue
	if soFar.Rescue == nil {
		p.confirming.rescue = p.room.Session.RescueCommand(soFar.Result.Entry, soFar.Change.Draft)
	}
	p.sh.Nav.Open(p.confirming)
	p.confirming.start()
}

func (p *commitPage) closeConfirmation() {
	confirming := p.confirming
	if confirming == nil {
		return
	}
	p.confirming = nil
	p.task.SetResting(false)
	confirming.stop()
	p.room.Go.ReturnTo(p)
}

func (p *commitPage) onDone(outcome workflow.Outcome) {
	const expired = "The login session had ended, so nothing was applied. Commit again when you are ready."
	p.closeConfirmation()
	p.room.settle(outcome)
	p.room.Draft.EditChange(outcome.Change)
	p.room.Go.ForgetTabs()
	switch {
	case outcome.Status == workflow.NotApplied:
		p.room.mergeIfMoved(outcome)
		p.sh.Nav.LogInAgain(outcome.Result.Err, func() { p.sh.Nav.Review(expired) })
	case outcome.Stays() && len(outcome.Result.Differences) == 0:
		p.room.Go.Committed(p.plan, outcome.Result.Entry)
	}
}

func (p *commitPage) Title() string { return "Commit" }

func (p *commitPage) Take(tea.Msg) bool { return false }

func (p *commitPage) Actions() []ui.Action {
	if p.task.Running() {
		return p.runningActions()
	}
	return p.outcomeActions(*p.final.Load())
}

func (p *commitPage) reached(steps ...appliance.Step) bool {
	return slices.ContainsFunc(p.steps, func(s appliance.Progress) bool { return slices.Contains(steps, s.Step) })
}

func (p *commitPage) runningActions() []ui.Action {
	cancel := ui.Action{Key: p.sh.Keys.Back, Hint: "cancel", Do: p.task.Cancel}
	switch {
	case slices.ContainsFunc(p.steps, func(s appliance.Progress) bool { return s.Step.Waits() && !s.Done }):
		cancel.Hint = "give up"
		cancel.Do = func() {
			widget.Confirm(p.sh, "Give up", "The change may stay live if you stop now. Stop trying?",
				p.confirmation.GiveUp)
		}
	case p.confirmation != nil, p.reached(appliance.StepCommit, appliance.StepRollback):
		cancel.Unavailable = "It is too late to cancel. Please wait for the outcome."
	}
	return []ui.Action{cancel, {Key: p.sh.Keys.Interrupt, Do: cancel.Do, Unavailable: cancel.Unavailable}}
}

func (p *commitPage) View(width, height int) ui.Page {
	var lines []string
	if p.confirmation != nil && len(p.steps) > 0 {
		lines = p.sh.Draw.Text(ui.Strong, "Putting the previous settings back", width)
	}
	for _, step := range p.steps {
		lines = append(lines, p.stepLine(step))
	}
	if len(lines) > 0 {
		lines = append(lines, "")
	}
	if !p.task.Running() {
		lines = append(lines, p.outcomeLines(*p.final.Load(), width)...)
	}
	return p.pager.View(lines, width, height)
}

func (p *commitPage) stepLine(step appliance.Progress) string {
	if !step.Done {
		return p.sh.Draw.Busy(string(step.Step))
	}
	role := ui.Good
	if step.Failed {
		role = ui.Bad
	}
	return "  " + p.sh.Draw.Theme.Mark(role) + " " + string(step.Step)
}
