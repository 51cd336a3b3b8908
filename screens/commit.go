package screens

import (
	"context"
	"errors"
	"slices"
	"strings"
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
	edited model.Draft // as it was committed, to come back if the commit is undone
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
	c := &commitScreen{app: a, plan: plan, edited: a.draft, guarded: back != nil}
	a.open("Commit", c)
	on, within := a.appliance, a.confirmWithin
	options := appliance.CommitOptions{Message: a.message, Reverts: a.reverts, Guarded: c.guarded}
	c.task = a.start(func(ctx context.Context, report func(event)) event {
		options.Progress = func(p appliance.Progress) { report(func() { c.advance(p) }) }
		defer func() {
			if c.result.Load() == nil { // a panic
				releaseLock(on, plan)
			}
		}()
		result := on.Commit(ctx, plan, options)
		c.result.Store(&result)
		if back == nil || result.Outcome != appliance.Applied {
			return func() { c.finished(result); c.finishSetup() }
		}
		guard := back.Guard(result, within)
		report(func() {
			c.finished(result)
			c.guard, c.steps = guard, nil
			a.rest(c.task)
			openConfirm(c, guard)
		})
		verdict := guard.Run(ctx, options.Progress)
		c.verdict.Store(&verdict)
		return func() { c.judged(verdict) }
	})
}

// releaseLock rolls back a transaction that was left open: taking the lock anew does that, and a
// dry run that is cancelled at its first step lets go again.
func releaseLock(on *appliance.Appliance, plan model.Plan) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	on.Commit(ctx, plan, appliance.CommitOptions{DryRun: true, Progress: func(appliance.Progress) { cancel() }})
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
	defer c.forgetTabs()
	if c.decided(); v.Restored() {
		c.edit(c.mendable(v))
	} else {
		c.finishSetup()
	}
}

// finishSetup moves on from a commit that ends a guided set-up, unless there is more to read about it.
func (c *commitScreen) finishSetup() {
	if r := c.result.Load(); c.guide != nil && c.stays() && len(r.Differences) == 0 {
		openFinish(c.app, c.plan, r.Entry)
	}
}

// mendable gives an undone change back as the draft, so that the mistake in it can be mended.
func (c *commitScreen) mendable(v appliance.Verdict) model.Draft {
	draft := c.edited
	for resource, live := range v.Restore.Live {
		draft, _ = draft.Merge(resource, live, nil)
	}
	return draft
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

// outcome returns the sentences that tell how it ended, the headline first.
func (c *commitScreen) outcome() (ui.Role, []string) {
	r, v := c.result.Load(), c.verdict.Load()
	applied := "Applied: " + ui.Count(len(c.plan.Changes), "change") + " on " + c.appliance.Name() + "."
	switch {
	case v != nil && v.Restored():
		return ui.Warn, append(v.Remarks(), "Your draft is back in the editor.")
	case v != nil && !v.Confirmed:
		return ui.Bad, v.Remarks()
	case v != nil:
		return ui.Good, slices.Concat([]string{applied}, v.Remarks(), slices.DeleteFunc([]string{c.caveat}, func(s string) bool { return s == "" }), r.Remarks())
	case r.Outcome == appliance.Applied:
		return ui.Good, append([]string{applied}, r.Remarks()...)
	case r.Outcome == appliance.Unknown:
		return ui.Warn, append([]string{"Unknown: the change may or may not have been applied. Your draft is intact."}, r.Remarks()...)
	}
	return ui.Bad, append([]string{"Not applied. The appliance is as it was, and your draft is intact."}, r.Remarks()...)
}

func (c *commitScreen) outcomeLines(width int) []string {
	role, sentences := c.outcome()
	lines := c.marked(role, sentences[0], width)
	for _, remark := range sentences[1:] {
		lines = slices.Concat(lines, []string{""}, c.theme.Paragraph(ui.Plain, "    ", remark, width-2))
	}
	if differences := c.result.Load().Differences; len(differences) > 0 && c.stays() {
		lines = slices.Concat(lines, []string{""}, c.theme.Review(nil, differences, width, ui.NoCursor).Lines)
	}
	return lines
}

// stays reports whether the change was applied and, if guarded, confirmed.
func (c *commitScreen) stays() bool {
	r, v := c.result.Load(), c.verdict.Load()
	return r != nil && r.Outcome == appliance.Applied && (!c.guarded || v != nil && v.Confirmed)
}

// farewell is the outcome for a terminal that the screen has left, and the error that the exit code
// must tell. The commit has ended by now.
func (c *commitScreen) farewell() (string, error) {
	r, v := c.result.Load(), c.verdict.Load()
	if r == nil {
		return "", nil
	}
	_, sentences := c.outcome()
	text := strings.Join(sentences, "\n")
	switch {
	case r.Outcome == appliance.Unknown:
		return text, appliance.ErrUnknown
	case v != nil && !v.Confirmed && !v.Restored():
		return text, appliance.ErrNotRestored
	}
	return text, nil
}

// catchUp brings the draft up to date with a commit that ended after the screens did, so that what
// is saved for the next start is what the appliance has not got.
func (c *commitScreen) catchUp() {
	if c.draft = c.edited; c.stays() {
		c.draft = c.draft.ResetAll()
	} else if v := c.verdict.Load(); v != nil {
		c.draft = c.mendable(*v)
	}
}
