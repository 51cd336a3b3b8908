package screens

import (
	"os"
	"strings"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/ui"
)

// display is the terminal as Bubble Tea writes to it. Bubble Tea takes every terminal for an xterm,
// so this keeps from the Linux console and the VT100 what they would misread.
type display struct {
	file    *os.File
	kind    ui.Terminal
	repaint func() // asks for the next frame in full; it must not block

	bold, reverse bool
}

// Fd, Read and Close let Bubble Tea see a terminal, and so learn its size.
func (d *display) Fd() uintptr                { return d.file.Fd() }
func (d *display) Read(p []byte) (int, error) { return d.file.Read(p) }
func (d *display) Close() error               { return d.file.Close() }

// releaseMargins lets the whole window scroll, whatever its height. It also moves the cursor home.
//
// After a scroll, Bubble Tea sets the margins to the height that it knows. If the window has grown
// meanwhile, those margins stay, and everything drawn below them scrolls the top of the screen away.
const releaseMargins = "\x1b[r"

// Write takes whole sequences, as Bubble Tea writes them.
func (d *display) Write(p []byte) (int, error) {
	// The first frame at a new size starts with this.
	const wipe = ansi.CursorHomePosition + ansi.EraseEntireScreen
	text := strings.ReplaceAll(string(p), wipe, releaseMargins+wipe)

	// Where there is no alternate screen, the shell would otherwise carry on inside the last frame.
	// The keyboard is reset again because Bubble Tea gets the order wrong if it stops as it resumes.
	const leave = ansi.ResetModeAltScreenSaveCursor
	resetKeyboard := ansi.ResetModifyOtherKeys + ansi.PopKittyKeyboard(1)
	tidy := resetKeyboard + releaseMargins + ansi.CursorHomePosition + ansi.EraseScreenBelow
	text = strings.ReplaceAll(text, leave, tidy+leave)

	if d.kind != ui.Xterm {
		text = d.simplify(strings.ReplaceAll(text, pin, " "))
	}
	if _, err := d.file.WriteString(text); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (d *display) simplify(text string) string {
	var kept strings.Builder
	damaged := false
	for text != "" {
		sequence, _, n, _ := ansi.DecodeSequence(text, ansi.NormalState, nil)
		text = text[n:]
		body, isCSI := strings.CutPrefix(sequence, "\x1b[")
		if !isCSI || body == "" {
			kept.WriteString(sequence)
			continue
		}
		parameters, final := body[:len(body)-1], body[len(body)-1]
		switch {
		case d.kind == ui.VT && (strings.IndexByte("LMP", final) >= 0 || body == "4h" || body == "4l"):
			damaged = true // Inserting and deleting came with the VT102.
		case final == 'h' || final == 'l': // A mode that a terminal lacks is ignored.
			kept.WriteString(sequence)
		case strings.Trim(parameters, "0123456789;") != "": // Queries and keyboard protocols can show as text.
		case d.kind == ui.VT && final == 'm':
			kept.WriteString(d.rendition(parameters))
		default:
			kept.WriteString(sequence)
		}
	}
	if damaged {
		d.repaint()
	}
	return kept.String()
}

// rendition restates a change of style for a VT100, which can only turn all attributes off at once.
func (d *display) rendition(parameters string) string {
	for parameter := range strings.SplitSeq(parameters, ";") {
		switch parameter {
		case "", "0":
			d.bold, d.reverse = false, false
		case "1", "22":
			d.bold = parameter == "1"
		case "7", "27":
			d.reverse = parameter == "7"
		}
	}
	sequence := "\x1b[0"
	if d.bold {
		sequence += ";1"
	}
	if d.reverse {
		sequence += ";7"
	}
	return sequence + "m"
}

// pin is blank to the eye but not to Bubble Tea: a no-break space, which display sends as a space.
const pin = "\u00a0"

// pinned ends every line in the last column. Bubble Tea then overwrites characters rather than
// shifting them, which on a VT100 would cost a whole frame for each key.
type pinned struct{ *app }

func (p pinned) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	_, cmd := p.app.Update(msg)
	return p, cmd
}

func (p pinned) View() tea.View {
	v := p.app.View()
	lines := strings.Split(v.Content, "\n")
	for i, line := range lines {
		gap := p.width - ansi.StringWidth(line)
		if gap > 0 {
			lines[i] += strings.Repeat(" ", gap-1) + pin
		}
	}
	v.Content = strings.Join(lines, "\n")
	return v
}

// consoleKeys returns a filter for the keys that the Linux console spells its own way: F1 to F5 are
// ESC [ [ and a letter, which would otherwise be typed, and Shift+Tab is ESC Tab.
func consoleKeys() func(tea.Model, tea.Msg) tea.Msg {
	begun := false
	return func(_ tea.Model, msg tea.Msg) tea.Msg {
		switch msg := msg.(type) {
		case uv.UnknownCsiEvent:
			begun = msg == "\x1b[["
		case tea.KeyPressMsg:
			function := begun && len(msg.Text) == 1 && "A" <= msg.Text && msg.Text <= "E"
			begun = false
			if function {
				return tea.KeyPressMsg{Code: tea.KeyF1 + rune(msg.Text[0]-'A')}
			}
			if msg.Code == tea.KeyTab && msg.Mod == tea.ModAlt {
				return tea.KeyPressMsg{Code: tea.KeyTab, Mod: tea.ModShift}
			}
		}
		return msg
	}
}
