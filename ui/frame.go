package ui

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

const (
	minWidth, minHeight = 60, 16

	frameRows = 5 // two of header, two rules and the hints; the help takes what it needs
)

// Page is the visible part of a screen's content.
type Page struct {
	Lines        []string
	Above, Below bool   // whether there is more to scroll to
	Help         string // a line about what has the focus
}

// Frame is everything on the terminal: identity on top, content, then help and hints.
type Frame struct {
	Identity []string // painted already; the last ones go first when there is no room
	Status   string   // painted already; on the right

	Tabs        []string
	Tab         int
	TabsFocused bool
	Title       string // in place of the tabs
	Aside       string // on the right of the tabs or title

	// Content draws the page in the room that is left.
	Content func(width, height int) Page

	Notice     string // in place of the page's help
	NoticeRole Role
	Actions    []Action
}

// Draw returns the frame at that size, or a plain notice if it is too small.
func (t *Theme) Draw(f Frame, width, height int) string {
	if width < minWidth || height < minHeight {
		notice := fmt.Sprintf("The window is too small (%dx%d). spsauth needs %dx%d.",
			width, height, minWidth, minHeight)
		return strings.Join(wrap(notice, max(1, width)), "\n")
	}
	help := []string{""}
	if f.Notice != "" {
		help = t.Paragraph(f.NoticeRole, "  "+t.Mark(f.NoticeRole)+" ", f.Notice, width-1)
		help = help[:min(len(help), 4)]
	}
	room := height - frameRows - len(help)
	page := f.Content(width, room)
	if f.Notice == "" {
		help[0] = "  " + t.Paint(Muted, t.cutAtWord(page.Help, width-2))
	}
	content := make([]string, room)
	copy(content, page.Lines)
	top := []string{t.header(f, width), t.withAside(t.tabs(f), f.Aside, width), t.rule(page.Above, t.sym.up, width)}
	bottom := slices.Concat([]string{t.rule(page.Below, t.sym.down, width)}, help, []string{t.hints(f.Actions, width)})
	lines := slices.Concat(top, content, bottom)
	for i, line := range lines {
		if t.ascii {
			line = asciiOnly(line)
		}
		lines[i] = t.cut(line, width)
	}
	return strings.Join(lines, "\n")
}

func (t *Theme) cutAtWord(text string, width int) string {
	if ansi.StringWidth(text) <= width {
		return text
	}
	return wrap(text, width-ansi.StringWidth(t.sym.ellipsis))[0] + t.sym.ellipsis
}

func (t *Theme) header(f Frame, width int) string {
	parts := append([]string{" " + t.Paint(Accent, "spsauth")}, f.Identity...)
	room := width - ansi.StringWidth(f.Status) - 2
	for len(parts) > 2 && ansi.StringWidth(strings.Join(parts, "   ")) > room {
		parts = parts[:len(parts)-1]
	}
	return t.Fit(strings.Join(parts, "   "), room) + " " + f.Status
}

func (t *Theme) tabs(f Frame) string {
	if f.Title != "" {
		return "  " + t.Paint(Strong, f.Title)
	}
	line := " "
	for i, name := range f.Tabs {
		name = fmt.Sprintf("%d %s", i+1, name)
		switch {
		case i != f.Tab:
			line += " " + t.Paint(Muted, name) + " "
		case f.TabsFocused:
			line += t.Paint(Selected, "["+name+"]")
		default:
			line += t.Paint(Accent, "["+name+"]")
		}
		line += " "
	}
	return line
}

func (t *Theme) withAside(line, aside string, width int) string {
	room := width - ansi.StringWidth(aside) - 1
	if aside == "" || ansi.StringWidth(line) >= room {
		return line
	}
	return t.Fit(line, room) + t.Paint(Muted, aside)
}

// Rule draws a line across a page, which can say that the list above it has more below.
func (t *Theme) Rule(more bool, width int) string { return t.rule(more, t.sym.down, width) }

func (t *Theme) rule(more bool, arrow string, width int) string {
	tail := ""
	if more {
		tail = " " + arrow + " more " + t.sym.rule
	}
	return " " + t.Paint(Muted, strings.Repeat(t.sym.rule, width-2-ansi.StringWidth(tail))+tail)
}

// hints lists the keys that work now, cut at a whole item. The last one, help, always stays.
func (t *Theme) hints(actions []Action, width int) string {
	var items []string
	actions = Reachable(actions)
	slices.SortStableFunc(actions, func(a, b Action) int { return a.Rank - b.Rank })
	for _, a := range actions {
		if a.Hint != "" && a.Unavailable == "" {
			items = append(items, t.Paint(Strong, a.Key.Label())+" "+t.Paint(Muted, a.Hint))
		}
	}
	for len(items) > 1 && ansi.StringWidth(strings.Join(items, "   ")) > width-3 {
		items = slices.Delete(items, len(items)-2, len(items)-1)
	}
	return "  " + strings.Join(items, "   ")
}

// asciiOnly stands in for what a terminal without UTF-8 would garble, keeping the layout.
func asciiOnly(line string) string {
	var b strings.Builder
	for _, r := range line {
		if r < utf8.RuneSelf {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Repeat("?", ansi.StringWidth(string(r))))
		}
	}
	return b.String()
}
