package ui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/huh/v2"

	"github.com/spsauth/spsauth/model"
)

// Input is a focused line of text: a Huh input whose commands are dropped, so that its cursor does
// not blink, nothing is redrawn while idle, and focus never moves behind the caller's back.
type Input struct {
	theme  *Theme
	field  *huh.Input
	text   string
	masked bool
	width  int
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

// View returns the line, at most width columns wide.
func (in *Input) View(width int) string {
	if width = max(width, 4); width != in.width {
		in.width = width
		in.field.WithWidth(width)
		// The input works out which part of a long text to show only when its cursor moves.
		if len(in.text) >= width-1 {
			in.field.Update(tea.KeyPressMsg{Code: tea.KeyHome})
			in.field.Update(tea.KeyPressMsg{Code: tea.KeyEnd})
		}
	}
	line, _, _ := strings.Cut(in.field.View(), "\n")
	if in.masked {
		line = strings.ReplaceAll(line, "*", in.theme.sym.mask)
	}
	return line
}
