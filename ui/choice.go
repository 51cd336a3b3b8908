package ui

import (
	"fmt"
	"slices"
	"strings"

	"charm.land/bubbles/v2/key"
	tea "charm.land/bubbletea/v2"
	"charm.land/huh/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// choice is a row's options, of which one may be picked. The focused one is an inline Huh select.
// It is drawn here, because Huh shows only the picked option and needs a second row for it.
type choice struct {
	theme   *Theme
	choices []model.Choice
	picked  int              // -1 for none
	field   *huh.Select[int] // nil without the focus
	keys    huh.SelectKeyMap
}

func newChoice(t *Theme, row model.Row) *choice {
	c := &choice{theme: t, choices: row.Choices}
	c.picked = slices.IndexFunc(row.Choices, func(o model.Choice) bool { return o.Value.Equal(row.Value) })
	if c.picked < 0 && row.Value.Text() != "" {
		c.picked = len(c.choices)
		c.choices = append(slices.Clone(c.choices), model.Choice{Value: row.Value, Label: row.Shown})
	}
	return c
}

func (c *choice) focus() {
	options := make([]huh.Option[int], len(c.choices))
	for i, option := range c.choices {
		options[i] = huh.NewOption(option.Label, i)
	}
	c.keys.Left = key.NewBinding(key.WithKeys("left"))
	c.keys.Right = key.NewBinding(key.WithKeys("right", "space"))
	c.field = huh.NewSelect[int]().Inline(true).Options(options...).Value(new(max(c.picked, 0)))
	c.field.WithTheme(huh.ThemeFunc(func(bool) *huh.Styles { return c.theme.fields }))
	c.field.WithKeyMap(&huh.KeyMap{Select: c.keys})
	c.field.Focus()
}

// update reports whether a key picked another option. The options go round, so either arrow flips a toggle.
func (c *choice) update(msg tea.Msg) bool {
	press, ok := msg.(tea.KeyPressMsg)
	if !ok || len(c.choices) == 0 || !key.Matches(press, c.keys.Left, c.keys.Right) {
		return false
	}
	before := c.picked
	// With nothing picked, the select rests on the first option, which is where Right should land.
	if before >= 0 || key.Matches(press, c.keys.Left) {
		c.field.Update(press)
	}
	c.picked, _ = c.field.Hovered()
	return c.picked != before
}

// view shows all options if they fit, otherwise the picked one and its place among them.
func (c *choice) view(width int) string {
	t := c.theme
	picked := Plain
	if c.field != nil {
		picked = Accent
	}
	parts := make([]string, len(c.choices))
	for i, option := range c.choices {
		if i == c.picked {
			parts[i] = t.Paint(picked, t.sym.on+" "+option.Label)
		} else {
			parts[i] = t.Paint(Muted, t.sym.off+" "+option.Label)
		}
	}
	for _, gap := range []string{"   ", "  "} {
		line := strings.Join(parts, gap)
		if ansi.StringWidth(line) <= width {
			return line
		}
	}
	label := "none"
	place := fmt.Sprintf("  %d to choose from", len(c.choices))
	if c.picked >= 0 {
		label = c.choices[c.picked].Label
		place = fmt.Sprintf("  %d of %d", c.picked+1, len(c.choices))
	}
	label = t.Paint(picked, t.cut(label, width-4-len(place)))
	return t.sym.left + " " + label + " " + t.sym.right + t.Paint(Muted, place)
}
