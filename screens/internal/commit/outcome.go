package commit

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/outline"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/ui"
)

// describe returns the sentences that tell how the commit ended, the headline first.
func (p *commitPage) describe(outcome workflow.Outcome) (ui.Role, []string) {
	name := p.room.Session.Appliance.Name()
	applied := "Applied: " + ui.Count(outline.Count(p.plan.Changes), "change") + " on " + name + "."
	under := func(headline string) []string { return append([]string{headline}, outcome.Remarks()...) }
	switch {
	case outcome.Status == workflow.Applied:
		return ui.Good, under(applied)
	case outcome.Proven():
		return ui.Good, append(under(applied), outcome.Result.Remarks()...)
	case outcome.Status == workflow.Confirmed:
		return ui.Warn, append(under(applied), outcome.Result.Remarks()...)
	case outcome.Status == workflow.Undone:
		return ui.Warn, append(outcome.Remarks(), "Your draft is back in the editor.")
	case outcome.Guarded():
		return ui.Bad, outcome.Remarks()
	case outcome.Status == workflow.Unknown:
		return ui.Warn, under("Unknown: the change may or may not have been applied. Your draft is intact.")
	}
	return ui.Bad, under("Not applied. Your draft is intact.")
}

func (p *commitPage) outcomeLines(outcome workflow.Outcome, width int) []string {
	draw := p.sh.Draw
	role, sentences := p.describe(outcome)
	lines := draw.Marked(role, sentences[0], width)
	for _, remark := range sentences[1:] {
		lines = slices.Concat(lines, []string{""}, draw.Indented(ui.Plain, remark, width))
	}
	if outcome.Guarded() && outcome.Rescue != nil {
		command := draw.Command(outcome.Rescue, width)
		if command == nil {
			command = draw.Indented(ui.Muted, "The command is too wide to show. Press q to quit and print it.", width)
		}
		lines = append(lines, command...)
	}
	if outcome.Stays() && len(outcome.Result.Differences) > 0 {
		// Nothing is folded here: nobody asked for any of these.
		differences := draw.Theme.Review(nil, outcome.Result.Differences, width, ui.NoCursor)
		lines = slices.Concat(lines, []string{""}, differences.Lines)
	}
	return lines
}

func (p *commitPage) outcomeActions(outcome workflow.Outcome) []ui.Action {
	keys := p.sh.Keys
	enter := ui.Action{Key: keys.Enter, Hint: "done", Do: p.room.Go.Home}
	escape := ui.Action{Key: keys.Back, Do: p.room.Go.Home}
	field := outcome.Result.Field
	switch {
	case outcome.Verdict.WentBack():
		enter.Hint = "back to the draft"
	case outcome.Status == workflow.Unknown:
		enter.Hint = "read live again"
		enter.Do = p.room.compareWithLive
		escape.Hint = "back to the form"
	case field != nil:
		enter.Hint = "go to " + field.Label
		enter.Do = func() { p.sh.Nav.GoToField(field.Resource, field.Path) }
	case outcome.Status == workflow.NotApplied:
		enter.Hint = "review again"
		enter.Do = func() { p.sh.Nav.Review("") }
		escape.Hint = "back to the form"
	}
	quit := ui.Action{Key: keys.Quit, Hint: "quit", Do: p.sh.Nav.Quit}
	return append([]ui.Action{enter, escape, quit, p.copyAction(outcome)}, p.pager.Actions(keys)...)
}

// copyAction copies the command that undoes the commit or, if there is none, what the page says.
func (p *commitPage) copyAction(outcome workflow.Outcome) ui.Action {
	switch {
	case outcome.Rescue != nil:
		return p.sh.CopyAction("the rescue command", outcome.Rescue.String())
	case outcome.Revert != nil:
		return p.sh.CopyAction("the revert command", outcome.Revert.String())
	}
	_, sentences := p.describe(outcome)
	return p.sh.CopyAction("the message", strings.Join(sentences, "\n"))
}
