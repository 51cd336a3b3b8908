package ui

import (
	"strings"
	"unicode/utf8"

	"charm.land/bubbles/v2/key"
	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// Input is a focused line of text. Its cursor does not blink, so nothing is redrawn while idle.
type Input struct {
	theme  *Theme
	field  *textinput.Model
	offset int // the columns of a long text that are out of view on the left

	touched  bool // the user has edited the text or moved in it
	selected bool // the whole text is, so typing replaces it
}

// NewInput returns an input that holds text, with the cursor at its end.
func NewInput(t *Theme, text string) *Input {
	field := textinput.New()
	field.Prompt = ""
	field.EchoCharacter = []rune(t.sym.mask)[0]
	field.SetStyles(textinput.Styles{})
	// Ctrl+D, F and K are keys of the editor.
	field.KeyMap.DeleteCharacterForward.SetKeys("delete")
	field.KeyMap.CharacterForward.SetKeys("right")
	field.KeyMap.DeleteAfterCursor.SetKeys("alt+k")
	field.SetValue(text)
	field.Focus()
	return &Input{theme: t, field: &field}
}

func newSecretInput(t *Theme, text string) *Input {
	in := NewInput(t, text)
	in.field.EchoMode = textinput.EchoPassword
	return in
}

// Text returns what has been typed.
func (in *Input) Text() string { return in.field.Value() }

// shown returns the text, or its mask if it is a secret.
func (in *Input) shown() string {
	if in.field.EchoMode == textinput.EchoPassword {
		return strings.Repeat(string(in.field.EchoCharacter), utf8.RuneCountInString(in.Text()))
	}
	return in.Text()
}

func (in *Input) atEnd() bool { return in.field.Position() == utf8.RuneCountInString(in.Text()) }

func (in *Input) replace(text string) {
	in.field.SetValue(text)
	in.field.CursorEnd()
	in.selected = false
	in.touched = true
}

// Update takes a paste, a character or an editing key, and reports whether msg was one of those.
func (in *Input) Update(msg tea.Msg) bool {
	switch msg := msg.(type) {
	case tea.PasteMsg:
		msg.Content = in.printable(strings.Trim(msg.Content, "\n"))
		in.edit(msg, msg.Content != "")
		return true
	case tea.KeyPressMsg:
		if msg.Text != "" || in.editsText(msg) {
			msg.Text = in.printable(msg.Text)
			in.edit(msg, msg.Text != "" || key.Matches(msg, in.field.KeyMap.DeleteCharacterForward))
			return true
		}
	}
	return false
}

// edit ends the selection. Unless msg replaces it, the text stays to be edited.
func (in *Input) edit(msg tea.Msg, replaces bool) {
	if in.selected && replaces {
		in.field.Reset()
	}
	in.selected = false
	in.touched = true
	*in.field, _ = in.field.Update(msg)
}

// printable spells out what could steer the terminal, unless the text is never shown.
func (in *Input) printable(text string) string {
	if in.field.EchoMode == textinput.EchoPassword {
		return text
	}
	return model.Printable(strings.NewReplacer("\n", " ", "\t", " ").Replace(text))
}

func (in *Input) editsText(press tea.KeyPressMsg) bool {
	k := in.field.KeyMap
	return key.Matches(press,
		k.CharacterForward, k.CharacterBackward, k.WordForward, k.WordBackward, k.LineStart, k.LineEnd,
		k.DeleteCharacterForward, k.DeleteCharacterBackward, k.DeleteWordForward, k.DeleteWordBackward,
		k.DeleteAfterCursor, k.DeleteBeforeCursor)
}

// View returns the line, at most width columns wide, with an ellipsis at each end that is cut off.
//
// The text input is given no width of its own, because it would not show that there is more.
func (in *Input) View(width int) string { return in.viewBefore("", width) }

// viewBefore is View with a muted hint after the text. The cursor, which must be at the end, rests on the hint.
func (in *Input) viewBefore(hint string, width int) string {
	if in.selected {
		return in.theme.Paint(Selected, in.theme.cut(in.shown(), width))
	}
	line := in.field.View()
	if hint != "" {
		first, rest := cutRunes(hint, 1)
		line = in.Text() + in.theme.styles[Muted].Reverse(true).Render(first) + in.theme.Paint(Muted, rest)
	}
	before, _, _ := strings.Cut(line, "\x1b") // nothing before the cursor has a style
	cursor := ansi.StringWidth(before)
	total := ansi.StringWidth(line)

	ellipsis := in.theme.sym.ellipsis
	margin := ansi.StringWidth(ellipsis) + 2 // and a character, which may be wide
	width = max(width, 3*margin)
	in.offset = min(in.offset, cursor-margin)
	in.offset = max(in.offset, cursor+margin-width)
	in.offset = min(in.offset, total-width)
	in.offset = max(in.offset, 0)
	if in.offset == 0 {
		return in.theme.cut(line, width)
	}
	hidden := in.offset + ansi.StringWidth(ellipsis)
	rest := ansi.TruncateLeft(line, hidden, ellipsis)
	if ansi.StringWidth(rest) > total-in.offset { // The cut fell inside a wide character.
		rest = ansi.TruncateLeft(line, hidden+1, ellipsis+" ")
	}
	return in.theme.cut(rest, width)
}
