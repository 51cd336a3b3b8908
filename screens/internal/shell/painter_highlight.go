package shell

import (
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/internal/outline"
	"github.com/spsauth/spsauth/ui"
)

// markedLine is a line of text with carets to go below it. They point at the characters that differ, on a
// terminal that has neither colours nor reverse video too.
type markedLine struct{ text, carets string }

func (l markedLine) with(text string) markedLine {
	return markedLine{l.text + text, l.carets + strings.Repeat(" ", ansi.StringWidth(text))}
}

func (l markedLine) withValue(theme *ui.Theme, role ui.Role, value []outline.Character) markedLine {
	for len(value) > 0 {
		var run strings.Builder
		differs := value[0].Differs
		for len(value) > 0 && value[0].Differs == differs {
			run.WriteString(value[0].Text)
			value = value[1:]
		}
		painted := theme.Paint(role, run.String())
		if !differs {
			l = l.with(painted)
			continue
		}
		l.text += lipgloss.NewStyle().Reverse(true).Render(painted)
		l.carets += strings.Repeat("^", ansi.StringWidth(painted))
	}
	return l
}

func (l markedLine) lines(theme *ui.Theme) []string {
	carets := strings.TrimRight(l.carets, " ")
	if carets == "" {
		return []string{l.text}
	}
	return []string{l.text, theme.Paint(ui.Edited, carets)}
}

// marked wraps a value at the margin and not at words, since a space may be what differs.
func (p *Painter) marked(role ui.Role, lead string, value []outline.Character, width int) []string {
	indent := ansi.StringWidth(lead)
	room := max(8, width-indent)
	var lines []string
	for len(value) > 0 {
		n := 1
		used := value[0].Width
		for n < len(value) && used+value[n].Width <= room {
			used += value[n].Width
			n++
		}
		lines = append(lines, markedLine{}.with(lead).withValue(p.Theme, role, value[:n]).lines(p.Theme)...)
		value = value[n:]
		lead = strings.Repeat(" ", indent)
	}
	return lines
}
