package setup

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	guided "github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

func typedInto(row model.Row) bool {
	kinds := []model.Control{model.ControlText, model.ControlNumber, model.ControlHost, model.ControlSecret}
	return slices.Contains(kinds, row.Control)
}

// takeInput gives a key to the form, and sees to it that typed text is never dropped without a word.
func (p *page) takeInput(msg tea.Msg) bool {
	afterStrayText := p.strayText
	p.strayText = false
	if p.onButton() && p.isText(msg) && p.hasOneTypedField() {
		p.focusField()
	}
	switch {
	case p.form.Take(msg):
		return true
	case p.isText(msg):
		p.strayText = true
		p.sh.Notices.Say(ui.Warn, "Your typing was not used. "+p.howToAnswer())
		return true
	case afterStrayText && p.onButton() && len(p.step.Rows) > 0 && shell.Pressed(msg, p.sh.Keys.Enter):
		// This Enter was meant to end an answer. Going on would hide that the answer was not taken.
		p.focusField()
		p.sh.Notices.Say(ui.Warn, "Your typing was not used, because the cursor was on the button.")
		return true
	}
	return false
}

// isText reports whether a message is typing, rather than a letter that has a meaning here.
func (p *page) isText(msg tea.Msg) bool {
	keys := p.sh.Keys
	if _, ok := msg.(tea.PasteMsg); ok {
		return true
	}
	press, _ := msg.(tea.KeyPressMsg)
	switch {
	case press.Text == "", shell.Pressed(msg, keys.Help):
		return false
	case shell.Pressed(msg, keys.Copy):
		return len(p.step.Rows) > 0 // Beside a question, y is more likely the start of an answer.
	case shell.Pressed(msg, keys.Choose):
		return p.onButton()
	}
	return true
}

func (p *page) hasOneTypedField() bool {
	first := slices.IndexFunc(p.step.Rows, typedInto)
	return first >= 0 && !slices.ContainsFunc(p.step.Rows[first+1:], typedInto)
}

func (p *page) howToAnswer() string {
	focused := p.form.Form.Focused()
	switch {
	case len(p.step.Rows) == 0:
		return "This step has no field."
	case guided.PicksGroups(focused):
		return "Press Space to choose from the list."
	case len(focused.Choices) > 0:
		return "Press Left or Right to choose."
	}
	return "Press Up to go to a field."
}
