// Package ui draws spsauth: the theme, the frame, key bindings, the form container, dialogs, lists
// and the review. It does no I/O and keeps no application state. It serves the editor and the
// commands; other programs will want package sps or screens.Run instead.
//
// Content is passed around as lines. Text given to this package must already be safe to print; see
// [model.Printable].
package ui

import (
	"strings"

	"charm.land/huh/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// Role is what a piece of text means, which decides how it looks.
type Role uint8

// The roles. Each colour comes with a symbol or word, so nothing is lost without it.
const (
	Plain Role = iota
	Strong
	Muted
	Accent
	Good
	Warn
	Bad
	Risky
	Edited
	Selected
	roles
)

// Theme holds the styles and symbols. Its colours are mid-tones that read on light and dark alike,
// so the terminal is never asked for its background.
type Theme struct {
	styles [roles]lipgloss.Style
	fields *huh.Styles // made once: Huh asks for it on every style lookup
	ascii  bool
	sym    symbols
}

type symbols struct {
	focus, edited, on, off, mask, rule, bar, ellipsis, arrow, up, down, left, right string
	good, bad, warn, risk                                                           string
	spinner                                                                         []string
	border                                                                          lipgloss.Border
}

// NewTheme returns the theme. With ascii it draws nothing beyond that character set.
func NewTheme(ascii bool) *Theme {
	t := &Theme{ascii: ascii, fields: &huh.Styles{}, sym: symbols{
		focus: "┃", edited: "●", on: "◉", off: "○", mask: "•",
		rule: "─", bar: "│", ellipsis: "…", arrow: "→",
		up: "↑", down: "↓", left: "‹", right: "›", good: "✓", bad: "✗", warn: "!", risk: "▲",
		spinner: []string{"◐", "◓", "◑", "◒"}, border: lipgloss.RoundedBorder(),
	}}
	if ascii {
		t.sym = symbols{
			focus: ">", edited: "*", on: "(*)", off: "( )", mask: "*",
			rule: "-", bar: "|", ellipsis: "...", arrow: "->",
			up: "^", down: "v", left: "<", right: ">", good: "+", bad: "x", warn: "!", risk: "^",
			spinner: []string{"|", "/", "-", `\`}, border: lipgloss.ASCIIBorder(),
		}
	}
	colour := func(code string) lipgloss.Style { return lipgloss.NewStyle().Foreground(lipgloss.Color(code)) }
	t.styles = [roles]lipgloss.Style{
		Strong: lipgloss.NewStyle().Bold(true), Muted: colour("244"), Accent: colour("32").Bold(true),
		Good: colour("29"), Warn: colour("166"), Bad: colour("196"), Risky: colour("196"), Edited: colour("134"),
		Selected: colour("32").Bold(true).Reverse(true),
	}
	return t
}

// UseEightColours picks from the colours that every colour terminal has. The nearest to the usual
// ones would be dark grey and dark blue, which vanish on black.
func (t *Theme) UseEightColours() {
	t.styles[Muted] = lipgloss.NewStyle()
	codes := map[Role]string{Accent: "6", Selected: "6", Good: "2", Warn: "3", Bad: "1", Risky: "1", Edited: "5"}
	for role, code := range codes {
		t.styles[role] = t.styles[role].Foreground(lipgloss.Color(code))
	}
	t.styles[Selected] = t.styles[Selected].Bold(false)
	t.styles[Bad] = t.styles[Bad].Bold(true)
	t.styles[Risky] = t.styles[Risky].Bold(true)
}

// Paint styles one line of text.
func (t *Theme) Paint(role Role, text string) string {
	if role == Plain || text == "" {
		return text
	}
	return t.styles[role].Render(text)
}

// Badge draws text on a profile's colour, or just in bold for a name that is no colour.
func (t *Theme) Badge(colour, text string) string {
	codes := map[string]string{"red": "160", "yellow": "136", "green": "28", "blue": "26", "magenta": "127"}
	code, ok := codes[colour]
	if !ok {
		return t.Paint(Strong, text)
	}
	style := t.styles[Strong].Foreground(lipgloss.Color("231")).Background(lipgloss.Color(code))
	return style.Render(" " + text + " ")
}

// Mark returns the symbol for Good, Warn, Bad, Risky or Edited, in its colour, and a space for other roles.
func (t *Theme) Mark(role Role) string {
	switch role {
	case Good:
		return t.Paint(role, t.sym.good)
	case Warn:
		return t.Paint(role, t.sym.warn)
	case Bad:
		return t.Paint(role, t.sym.bad)
	case Risky:
		return t.Paint(role, t.sym.risk)
	case Edited:
		return t.Paint(role, t.sym.edited)
	}
	return " "
}

// Sign returns the symbol for what a change does, or a space for no change.
func (t *Theme) Sign(action model.Action) string {
	switch action {
	case "":
		return " "
	case model.Added:
		return t.Paint(Good, "+")
	case model.Removed:
		return t.Paint(Bad, "-")
	}
	return t.Paint(Edited, "~")
}

// Sideways returns two columns that say whether there is more to the left or to the right.
func (t *Theme) Sideways(left, right bool) string {
	switch {
	case left:
		return t.Paint(Muted, t.sym.left) + " "
	case right:
		return t.Paint(Muted, t.sym.right) + " "
	}
	return "  "
}

// Views draws the views of a tab, of which one is showing.
func (t *Theme) Views(names []string, current int) string {
	line := " "
	for i, name := range names {
		if i == current {
			line += " " + t.Paint(Accent, t.sym.on+" "+name) + "  "
		} else {
			line += " " + t.Paint(Muted, t.sym.off+" "+name) + "  "
		}
	}
	return line
}

// Spinner returns one frame of the sign for work in progress.
func (t *Theme) Spinner(frame int) string {
	return t.Paint(Accent, t.sym.spinner[frame%len(t.sym.spinner)])
}

// Gutter returns the two columns that start a line which can have the cursor.
func (t *Theme) Gutter(focused bool) string {
	if focused {
		return " " + t.Paint(Accent, t.sym.focus)
	}
	return "  "
}

// Fit cuts or pads a line to exactly that many columns.
func (t *Theme) Fit(line string, width int) string {
	line = t.cut(line, width)
	return line + strings.Repeat(" ", max(0, width-ansi.StringWidth(line)))
}

func (t *Theme) cut(line string, width int) string {
	return ansi.Truncate(line, max(0, width), t.sym.ellipsis)
}

// Paragraph wraps text to lines of at most width columns. The first starts with lead, the others
// with as many spaces.
func (t *Theme) Paragraph(role Role, lead, text string, width int) []string {
	indent := ansi.StringWidth(lead)
	lines := wrap(text, max(8, width-indent))
	for i, line := range lines {
		lines[i] = lead + t.Paint(role, line)
		lead = strings.Repeat(" ", indent)
	}
	return lines
}

// wrap breaks at spaces only, and inside a word only if it is too long for a line: hyphens are part
// of flags and host names.
func wrap(text string, width int) []string {
	var lines []string
	line, used := "", 0
	for word := range strings.SplitSeq(text, " ") {
		n := ansi.StringWidth(word)
		if used > 0 && used+1+n <= width {
			line, used = line+" "+word, used+1+n
			continue
		}
		if used > 0 {
			lines = append(lines, line)
		}
		pieces := strings.Split(ansi.Hardwrap(word, width, true), "\n")
		lines = append(lines, pieces[:len(pieces)-1]...)
		line = pieces[len(pieces)-1]
		used = ansi.StringWidth(line)
	}
	return append(lines, line)
}

// Columns puts two blocks of lines side by side, with a line between them.
func (t *Theme) Columns(left, right []string, leftWidth, height int) []string {
	lines := make([]string, height)
	bar := t.Paint(Muted, t.sym.bar)
	for i := range lines {
		lines[i] = t.Fit(lineAt(left, i), leftWidth) + bar + lineAt(right, i)
	}
	return lines
}

func lineAt(lines []string, i int) string {
	if i < len(lines) {
		return lines[i]
	}
	return ""
}
