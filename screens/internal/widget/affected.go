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
	of     *workflow.AccessResult
	shifts []people.Shift // kept, since they may be made of very many people
}

// Lines returns the lines, without a margin. more says how to see the people who are only counted.
func (a *Affected) Lines(theme *ui.Theme, result *workflow.AccessResult, more string, width int) []string {
	const mostShifts = 7
	const label = "Access   "
	lead := theme.Paint(ui.Strong, label)
	if result.Unknown != "" {
		return theme.Paragraph(ui.Warn, lead+theme.Mark(ui.Warn)+" ", result.Unknown, width)
	}
	effect := result.Effect
	if a.of != result {
		a.of = result
		a.shifts = effect.Shifts()
	}
	indent := strings.Repeat(" ", len(label)-2) // Signs hang to the left of the text.
	lines := theme.Paragraph(ui.Plain, lead, effect.Headline(), width)
	shown := min(len(a.shifts), mostShifts)
	for _, shift := range a.shifts[:shown] {
		lines = append(lines, export.Shift(theme, effect, shift, indent, more, width)...)
	}
	if shown < len(a.shifts) {
		rest := "And " + ui.Count(len(a.shifts)-shown, "more change") + " of access: " + more
		lines = append(lines, theme.Paragraph(ui.Plain, indent+"  ", rest, width)...)
	}
	for _, note := range effect.Notes {
		lines = append(lines, theme.Paragraph(ui.Warn, indent+theme.Mark(ui.Warn)+" ", model.Printable(note), width)...)
	}
	return lines
}

// AffectedPage names everyone who gains or loses access, and those who can write AAA afterwards.
func AffectedPage(sh shell.Shell, effect people.Effect) shell.Page {
	names := []string{model.Admin}
	for _, person := range effect.Administrators {
		names = append(names, model.Printable(person.Name))
	}
	writers := "Write on AAA afterwards: " + strings.Join(names, ", ") + "."
	return &TextPage{
		Shell:   sh,
		Heading: "Who is affected",
		Help:    "This compares live with the draft. admin keeps every privilege.",
		Lines: func(width int) []string {
			everyone := export.Effect(sh.Draw.Theme, effect, width-1)
			return slices.Concat(everyone, []string{""}, sh.Draw.Text(ui.Plain, writers, width))
		},
	}
}
