package ui

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"charm.land/bubbles/v2/key"
	tea "charm.land/bubbletea/v2"
	"charm.land/huh/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// choice is a Huh field that takes one row, where Huh's inline select takes two, and whose value
// changes the moment Left or Right is pressed.
type choice struct {
	theme   *Theme
	choices []model.Choice
	picked  int // -1 for none
	width   int
	focused bool
}

func newChoice(t *Theme, row model.Row) *choice {
	c := &choice{theme: t, choices: row.Choices}
	c.picked = slices.IndexFunc(row.Choices, func(o model.Choice) bool { return o.Value.Equal(row.Value) })
	if c.picked < 0 && row.Value.Text() != "" {
		c.picked, c.choices = len(c.choices), append(slices.Clone(c.choices), model.Choice{Value: row.Value, Label: row.Shown})
	}
	return c
}

func (c *choice) value() model.Value {
	if c.picked < 0 {
		return model.Value{}
	}
	return c.choices[c.picked].Value
}

// Update goes round at the ends, so that either arrow flips a toggle.
func (c *choice) Update(msg tea.Msg) (huh.Model, tea.Cmd) {
	if press, ok := msg.(tea.KeyPressMsg); ok && len(c.choices) > 0 {
		switch n := len(c.choices); press.String() {
		case "right", "space":
			c.picked = (c.picked + 1) % n
		case "left":
			c.picked = (max(c.picked, 0) + n - 1) % n
		}
	}
	return c, nil
}

// View shows all options if they fit, otherwise the picked one and its place among them.
func (c *choice) View() string {
	t, picked := c.theme, Plain
	if c.focused {
		picked = Accent
	}
	parts := make([]string, len(c.choices))
	for i, option := range c.choices {
		if parts[i] = t.Paint(Muted, t.sym.off+" "+option.Label); i == c.picked {
			parts[i] = t.Paint(picked, t.sym.on+" "+option.Label)
		}
	}
	for _, gap := range []string{"   ", "  "} {
		if line := strings.Join(parts, gap); ansi.StringWidth(line) <= c.width {
			return line
		}
	}
	label, place := "none", fmt.Sprintf("  %d to choose from", len(c.choices))
	if c.picked >= 0 {
		label, place = c.choices[c.picked].Label, fmt.Sprintf("  %d of %d", c.picked+1, len(c.choices))
	}
	return t.sym.left + " " + t.Paint(picked, t.cut(label, c.width-4-len(place))) + " " + t.sym.right + t.Paint(Muted, place)
}

var errNeedsForm = errors.New("a choice works only inside a form")

func (c *choice) Focus() tea.Cmd                           { c.focused = true; return nil }
func (c *choice) Blur() tea.Cmd                            { c.focused = false; return nil }
func (c *choice) WithWidth(width int) huh.Field            { c.width = width; return c }
func (c *choice) GetValue() any                            { return c.value() }
func (c *choice) GetKey() string                           { return "" }
func (c *choice) Init() tea.Cmd                            { return nil }
func (c *choice) Error() error                             { return nil }
func (c *choice) Run() error                               { return errNeedsForm }
func (c *choice) RunAccessible(io.Writer, io.Reader) error { return errNeedsForm }
func (c *choice) Skip() bool                               { return false }
func (c *choice) Zoom() bool                               { return false }
func (c *choice) KeyBinds() []key.Binding                  { return nil }
func (c *choice) WithTheme(huh.Theme) huh.Field            { return c }
func (c *choice) WithKeyMap(*huh.KeyMap) huh.Field         { return c }
func (c *choice) WithHeight(int) huh.Field                 { return c }
func (c *choice) WithPosition(huh.FieldPosition) huh.Field { return c }
