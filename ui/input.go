package ui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/huh/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// Input is a focused line of text: a Huh input whose commands are dropped, so that its cursor does
// not blink, nothing is redrawn while idle, and focus never moves behind the caller's back.
type Input struct {
	theme  *Theme
	field  *huh.Input
	text   string
	masked bool
	cursor int // its column in the whole text, when last drawn
	offset int // the columns of a long text that are out of view on the left
}

// NewInput returns an input that holds text, with the cursor at its end.
func NewInput(t *Theme, text string) *Input {
	in := &Input{theme: t, text: text}
	in.field = huh.NewInput().Prompt("").Value(&in.text)
	in.field.WithTheme(huh.ThemeFunc(func(bool) *huh.Styles { return t.fields }))
	in.field.Focus()
	return in
}

// Text returns what has been typed.
func (in *Input) Text() string { return in.text }

// Update takes a paste, a character or an editing key, and reports whether msg was one of those.
func (in *Input) Update(msg tea.Msg) bool {
	switch msg := msg.(type) {
	case tea.PasteMsg:
		in.field.Update(tea.PasteMsg{Content: in.harmless(strings.Trim(msg.Content, "\n"))})
		return true
	case tea.KeyPressMsg:
		if msg.Text != "" || editsText(msg.String()) {
			msg.Text = in.harmless(msg.Text)
			in.field.Update(msg)
			return true
		}
	}
	return false
}

// harmless spells out what could steer the terminal, unless the text is never shown.
func (in *Input) harmless(text string) string {
	if in.masked {
		return text
	}
	return model.Printable(strings.NewReplacer("\n", " ", "\t", " ").Replace(text))
}

func editsText(name string) bool {
	return slices.Contains([]string{
		"left", "right", "home", "end", "backspace", "shift+backspace", "delete",
		"ctrl+a", "ctrl+e", "ctrl+b", "ctrl+f", "ctrl+h", "ctrl+d", "ctrl+k", "ctrl+u", "ctrl+w",
		"ctrl+left", "ctrl+right", "alt+left", "alt+right", "alt+b", "alt+f", "alt+d", "alt+backspace",
	}, name)
}

// leap is how many columns of text stay in view when the cursor runs off the right of the line. Moving
// the text far and seldom, rather than with each character, spares a slow link.
const leap = 12

// View returns the line, at most width columns wide.
func (in *Input) View(width int) string {
	// Huh is given no width, so it draws the whole text, in which only the cursor has a style.
	line, more := in.field.View(), in.theme.sym.ellipsis
	if in.masked {
		line = strings.ReplaceAll(line, "*", in.theme.sym.mask)
	}
	before, _, _ := strings.Cut(line, "\x1b")
	cursor, margin := ansi.StringWidth(before), ansi.StringWidth(more)+1
	width = max(width, 4*margin)
	last := width - 1 // the last column that the cursor can have in view
	if ansi.StringWidth(line) > cursor+1 {
		last -= margin
	}
	switch at := cursor - in.offset; {
	case ansi.StringWidth(line) <= width:
		in.offset = 0
	case at > last && cursor > in.cursor && cursor <= in.cursor+2: // by one character, which may be wide
		in.offset = cursor - min(leap, width/2)
	case at > last || at <= margin:
		in.offset = max(0, cursor-width*2/3)
	}
	if in.cursor = cursor; in.offset > 0 {
		rest := ansi.TruncateLeft(line, in.offset+margin-1, more)
		if ansi.StringWidth(rest) > ansi.StringWidth(line)-in.offset { // The cut fell inside a wide character.
			rest = ansi.TruncateLeft(line, in.offset+margin, more+" ")
		}
		line = rest
	}
	return in.theme.cut(line, width)
}
