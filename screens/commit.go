package screens

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
	"github.com/spsauth/spsauth/ui"
)

// commitScreen shows the steps of a commit as they run, and then its outcome.
type commitScreen struct {
	*app
	plan   model.Plan
	before workspace // its draft and the choices with it come back if the commit is undone
	steps  []appliance.Progress
	task   *task
	scroll ui.Scroll

	guard  *appliance.Guard // once a guarded commit has been applied
	caveat string           // about the login that confirmed it

	// These are set by the commit itself, so that they are known even if the screens are gone by then.
	result  atomic.Pointer[appliance.Result]
	verdict atomic.Pointer[appliance.Verdict]
	guarded bool
}

// openCommit commits the plan. With a way back, it is undone unless a new login succeeds in time.
func openCommit(a *app, plan model.Plan, back *appliance.WayBack) {
	c := &commitScreen{app: a, plan: plan, before: *a.workspace, guarded: back != nil}
	a.open("Commit", c)
	on, within := a.appliance, a.confirmWithin
	options := appliance.CommitOptions{Message: a.message, Reverts: a.reverts, Guarded: c.guarded}
	c.task = a.start(func(ctx context.Context, report func(event)) event {
		options.Progress = func(p appliance.Progress) { report(func() { c.advance(p) }) }
		result := on.Commit(ctx, plan, options)
		c.result.Store(&result)
		if back == nil || result.Outcome == appliance.NotApplied {
			return func() { c.finished(result); a.forgetTabs(); c.finishSetup() }
		}
		guard := back.Guard(result, within)
		report(func() {
			c.finished(result)
			c.guard, c.steps = guard, nil
			if result.Outcome == appliance.Applied {
				a.rest(c.task)
				openConfirm(c, guard)
			}
		})
		verdict := guard.Run(ctx, options.Progress)
		c.verdict.Store(&verdict)
		return func() { c.judged(verdict) }
	})
}

func (c *commitScreen) advance(p appliance.Progress) {
	if c.guard != nil {
		c.decided()
	}
	if i := slices.Index(c.steps, appliance.Progress{Step: p.Step}); i >= 0 {
		c.steps[i] = p
	} else {
		c.steps = append(c.steps, p)
	}
}

// decided leaves the confirmation for the commit's own page.
func (c *commitScreen) decided() {
	c.wake(c.task)
	if i := slices.IndexFunc(c.pages, func(l layer) bool { return l.screen == screen(c) }); i >= 0 && i < len(c.pages)-1 {
		c.pages, c.dialogs = c.pages[:i+1], nil
	}
}

func (c *commitScreen) finished(r appliance.Result) {
	if r.Outcome != appliance.NotApplied {
		c.unsettled = r.Unsettled()
	}
	switch {
	case r.Outcome == appliance.Applied:
		draft := c.draft.ResetAll()
		for resource, live := range r.Live {
			draft = draft.Track(resource, live)
		}
		c.edit(draft)
	case r.Outcome == appliance.Unknown:
	case errors.Is(r.Err, appliance.ErrMoved):
		c.reviewAgain(r.Live)
	case errors.Is(r.Err, sps.ErrMessageRequired):
		c.messageRequired = true
	case expired(r.Err):
		askLogin(c.app, func() {
			openReview(c.app, "The login session had ended, so nothing was applied. Commit again when you are ready.")
		})
	}
}

func (c *commitScreen) judged(v appliance.Verdict) {
	c.decided()
	if c.unsettled = v.Unsettled(); v.Restored() {
		c.takeBack(v)
		c.edit(c.draft)
	}
	c.forgetTabs()
	c.finishSetup()
}

// finishSetup moves on from a commit that ends a guided set-up, unless there is more to read about it.
func (c *commitScreen) finishSetup() {
	if r := c.result.Load(); c.guide != nil && c.stays() && len(r.Differences) == 0 {
		openFinish(c.app, c.plan, r.Entry)
	}
}

// takeBack makes an undone change the draft again.
func (c *commitScreen) takeBack(v appliance.Verdict) {
	c.draft, c.message, c.reverts, c.guardChoice = v.Redo(c.before.draft), c.before.message, c.before.reverts, c.before.guardChoice
}

func (c *commitScreen) take(tea.Msg) bool { return false }

func (c *commitScreen) reached(steps ...appliance.Step) bool {
	return slices.ContainsFunc(c.steps, func(p appliance.Progress) bool { return slices.Contains(steps, p.Step) })
}

func (c *commitScreen) whileRunning() []ui.Action {
	cancel := ui.Action{Key: c.keys.back, Hint: "cancel", Do: c.task.cancel}
	switch {
	case c.reached(appliance.StepAwaitLock, appliance.StepAwaitReply):
		cancel.Hint, cancel.Do = "give up", func() { confirm(c.app, "Give up", "Stop trying, and leave the new settings live?", c.guard.GiveUp) }
	case c.guard != nil, c.reached(appliance.StepCommit, appliance.StepRollback):
		cancel.Unavailable = "It is too late to cancel. Waiting to learn the outcome."
	}
	return []ui.Action{cancel, {Key: c.keys.interrupt, Do: cancel.Do, Unavailable: cancel.Unavailable}}
}

func (c *commitScreen) actions() []ui.Action {
	if c.task.running() {
		return c.whileRunning()
	}
	r, v, toForm := c.result.Load(), c.verdict.Load(), c.home
	enter, escape := ui.Action{Key: c.keys.enter, Hint: "done", Do: toForm}, ui.Action{Key: c.keys.back, Do: toForm}
	switch {
	case v != nil && v.Restored():
		enter.Hint = "mend the draft"
	case r.Outcome == appliance.Unknown && v == nil:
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
	c.unsettled = nil
	openReview(c.app, "Live has been read again. This is what still differs from your draft.")
}

func (c *commitScreen) view(width, height int) ui.Page {
	var lines []string
	if c.guard != nil && len(c.steps) > 0 {
		lines = c.text(ui.Strong, "Putting the previous settings back", width)
	}
	if lines = append(lines, c.stepLines(c.steps)...); len(lines) > 0 {
		lines = append(lines, "")
	}
	if !c.task.running() {
		lines = append(lines, c.outcomeLines(width)...)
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
