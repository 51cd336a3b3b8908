package screens

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// commitScreen shows the steps of a commit as they run, and then its outcome.
type commitScreen struct {
	*app
	plan   model.Plan
	steps  []appliance.Progress
	task   *task
	scroll ui.Scroll

	// result is set by the commit itself, so that it is known even if the screens are gone by then.
	result atomic.Pointer[appliance.Result]
}

func openCommit(a *app, plan model.Plan) {
	c := &commitScreen{app: a, plan: plan}
	a.open("Commit", c)
	on, message, reverts := a.appliance, a.message, a.reverts
	c.task = a.start(func(ctx context.Context, report func(event)) event {
		result := on.Commit(ctx, plan, appliance.CommitOptions{
			Message: message, Reverts: reverts,
			Progress: func(p appliance.Progress) { report(func() { c.steps = advance(c.steps, p) }) },
		})
		c.result.Store(&result)
		return func() { c.finished(result) }
	})
}

func advance(steps []appliance.Progress, p appliance.Progress) []appliance.Progress {
	if p.Done {
		steps = steps[:len(steps)-1]
	}
	return append(steps, p)
}

func (c *commitScreen) finished(r appliance.Result) {
	defer c.forgetTabs()
	switch {
	case r.Outcome == appliance.Applied:
		draft := c.draft.ResetAll()
		for resource, live := range r.Live {
			draft = draft.Track(resource, live)
		}
		c.edit(draft)
	case r.Outcome == appliance.Unknown:
	case errors.Is(r.Err, appliance.ErrMoved):
		c.merge(r.Live, func() {
			openReview(c.app, "Someone else changed live meanwhile, so nothing was applied. Your draft is now on top of their change: review it again.")
		})
	case expired(r.Err):
		askLogin(c.app, func() {
			openReview(c.app, "The login session had ended, so nothing was applied. Commit again when you are ready.")
		})
	}
}

func (c *commitScreen) take(tea.Msg) bool { return false }

func (c *commitScreen) actions() []ui.Action {
	if c.task.running() {
		cancel := ui.Action{Key: c.keys.back, Hint: "cancel", Do: c.task.cancel}
		if slices.ContainsFunc(c.steps, func(p appliance.Progress) bool {
			return p.Step == appliance.StepCommit || p.Step == appliance.StepRollback
		}) {
			cancel.Unavailable = "It is too late to cancel. Waiting to learn the outcome."
		}
		return []ui.Action{cancel, {Key: c.keys.interrupt, Do: cancel.Do, Unavailable: cancel.Unavailable}}
	}
	r, toForm := c.result.Load(), func() { c.pages = nil }
	enter, escape := ui.Action{Key: c.keys.enter, Hint: "done", Do: toForm}, ui.Action{Key: c.keys.back, Do: toForm}
	switch {
	case r.Outcome == appliance.Unknown:
		enter.Hint, enter.Do = "read live again", func() { c.reload(c.compareWithLive) }
		escape.Hint = "back to the form"
	case r.Mend != nil:
		enter.Hint, enter.Do = "go to "+r.Mend.Label, func() { c.jump(r.Mend.Resource, r.Mend.Path) }
	case r.Outcome == appliance.NotApplied:
		enter.Hint, enter.Do = "review again", func() { openReview(c.app, "") }
		escape.Hint = "back to the form"
	}
	return append([]ui.Action{enter, escape, {Key: c.keys.quit, Hint: "quit", Do: c.quit}}, c.keys.moving(c.scroll.By, c.scroll.PageSize())...)
}

func (c *commitScreen) compareWithLive() {
	openReview(c.app, "Live has been read again. This is what still differs from your draft.")
}

func (c *commitScreen) view(width, height int) ui.Page {
	lines := c.stepLines(c.steps)
	if !c.task.running() {
		lines = slices.Concat(lines, []string{""}, c.outcomeLines(*c.result.Load(), ui.Count(len(c.plan.Changes), "change"), width))
	}
	return c.scroll.Window(lines, height)
}

func (a *app) stepLines(steps []appliance.Progress) []string {
	var lines []string
	for _, p := range steps {
		switch {
		case !p.Done:
			lines = append(lines, a.busy(string(p.Step)))
		case p.Failed:
			lines = append(lines, "  "+a.theme.Mark(ui.Bad)+" "+string(p.Step))
		default:
			lines = append(lines, "  "+a.theme.Mark(ui.Good)+" "+string(p.Step))
		}
	}
	return lines
}

func (a *app) outcomeLines(r appliance.Result, what string, width int) []string {
	role, headline := ui.Bad, "Not applied. The appliance is as it was, and your draft is intact."
	switch r.Outcome {
	case appliance.Applied:
		role, headline = ui.Good, "Applied: "+what+" on "+a.appliance.Name()+"."
	case appliance.Unknown:
		role, headline = ui.Warn, "Unknown: the change may or may not have been applied. Your draft is intact."
	}
	lines := a.marked(role, headline, width)
	for _, remark := range r.Remarks() {
		lines = slices.Concat(lines, []string{""}, a.theme.Paragraph(ui.Plain, "    ", remark, width-2))
	}
	if len(r.Differences) > 0 {
		lines = slices.Concat(lines, []string{""}, a.theme.Review(nil, r.Differences, width, -1).Lines)
	}
	return lines
}

// farewell is the outcome, for a terminal on which the screen could not show it.
func (c *commitScreen) farewell() string {
	if r := c.result.Load(); r != nil && c.task.running() {
		return "The commit was interrupted. Outcome: " + string(r.Outcome) + "."
	}
	return ""
}
