package widget

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/export"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Affected draws who gains and loses access, in a few lines. Its zero value is ready for use.
type Affected struct {
	of     []people.Change
	shifts []people.Shift // kept, since they may be made of very many people

	administrators map[string]bool // who gains or loses write on AAA
}

// Lines returns the lines, without a margin. more says how to see the people who are only counted.
func (a *Affected) Lines(theme *ui.Theme, result *workflow.AccessResult, more string, width int) []string {
	return a.lines(theme, result, more, 5, width)
}

// Brief is Lines for a window that is short of room.
func (a *Affected) Brief(theme *ui.Theme, result *workflow.AccessResult, more string, width int) []string {
	return a.lines(theme, result, more, 0, width)
}

func (a *Affected) lines(theme *ui.Theme, result *workflow.AccessResult, more string, most, width int) []string {
	const label = "Access   "
	lead := theme.Paint(ui.Strong, label)
	if result.Unknown != "" {
		return theme.Paragraph(ui.Warn, lead+theme.Mark(ui.Warn)+" ", result.Unknown, width)
	}
	a.learn(result)
	effect := result.Effect
	shown := a.weightiest(most)
	indent := strings.Repeat(" ", len(label)-2) // Signs hang to the left of the text.
	lines := theme.Paragraph(ui.Plain, lead, effect.Headline(), width)
	for _, shift := range shown {
		lines = append(lines, export.Shift(theme, effect, shift, indent, more, width)...)
	}
	others := len(a.shifts) - len(shown)
	if others > 0 {
		rest := "And " + ui.Count(others, "more change") + " of access: " + more
		if len(shown) == 0 {
			rest = ui.Count(others, "change") + " of access: " + more
		}
		lines = append(lines, theme.Paragraph(ui.Plain, indent+"  ", rest, width)...)
	}
	for _, note := range effect.Caveats() {
		lines = append(lines, theme.Paragraph(ui.Warn, indent+theme.Mark(ui.Warn)+" ", model.Printable(note), width)...)
	}
	return lines
}

func (a *Affected) learn(result *workflow.AccessResult) {
	changes := result.Effect.Changes
	if len(changes) > 0 && len(changes) == len(a.of) && &changes[0] == &a.of[0] {
		return // They come from the same comparison.
	}
	a.of = changes
	a.shifts = result.Effect.Shifts()
	a.administrators = map[string]bool{}
	for _, c := range changes {
		if c.Privilege == "AAA" && (c.Old == people.Write || c.New == people.Write) {
			a.administrators[model.Printable(c.User)] = true
		}
	}
}

// weightiest returns a few of the shifts, in order. Whoever gains or loses write on AAA is never left out.
func (a *Affected) weightiest(most int) []people.Shift {
	if len(a.shifts) <= most+1 { // Counting the last one would take a line too.
		return a.shifts
	}
	kept := slices.Clone(a.shifts)
	for i := len(kept) - 1; i >= 0 && len(kept) > most; i-- {
		if !a.administrators[kept[i].People[0]] {
			kept = slices.Delete(kept, i, i+1)
		}
	}
	return kept
}

// AffectedPage names everyone who gains or loses access, and those who can write AAA afterwards.
func AffectedPage(sh shell.Shell, effect people.Effect, openedBy ui.Key) shell.Page {
	names := []string{model.Admin}
	for _, person := range effect.Administrators {
		names = append(names, model.Printable(person.Name))
	}
	writers := "Write on AAA afterwards: " + strings.Join(names, ", ") + "."
	return &TextPage{
		Shell:    sh,
		Heading:  "Who is affected",
		OpenedBy: openedBy,
		Help:     "This compares live with the draft. admin keeps every privilege.",
		Lines: func(width int) []string {
			everyone := export.Effect(sh.Draw.Theme, effect, width-1)
			return slices.Concat(everyone, []string{""}, sh.Draw.Text(ui.Plain, writers, width))
		},
	}
}
