package screens

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/ui"
)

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

// farewell tells the outcome on a terminal that the screens have left. The commit has ended by now,
// perhaps after them, so the draft is first brought up to date for its last save.
func (c *commitScreen) farewell(tell func(line string)) {
	r, v := c.result.Load(), c.verdict.Load()
	if r == nil {
		return
	}
	if r.Outcome != appliance.NotApplied && c.task.running() {
		c.unsettled = r.Unsettled()
		if v != nil {
			c.unsettled = v.Unsettled()
			c.takeBack(*v)
		}
		if c.stays() {
			c.draft = c.draft.ResetAll()
		}
	}
	_, sentences := c.outcome()
	tell(strings.Join(sentences, "\n"))
}
