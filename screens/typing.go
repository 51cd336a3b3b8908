package screens

import (
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// backdrop is what the screen around a form shows of the draft. It stands still while a field is
// typed into, for the reasons at [ui.Form.Typing]. Only drawing reads it: keys, the saved draft and
// the review always have every character.
type backdrop struct {
	draft   model.Draft
	changed bool
	hints   []ui.Action
}

// hold is a backdrop that is kept for as long as a form on that screen is typed into.
type hold struct {
	backdrop
	form *ui.Form
	on   screen
}

// backdrop returns what to draw now.
func (a *app) backdrop() backdrop {
	if a.held.form != nil && a.held.form.Typing() && a.held.on == a.top() {
		return a.held.backdrop
	}
	b := backdrop{hints: a.actions()}
	if a.workspace != nil {
		b.draft, b.changed = a.draft, len(a.changes) > 0
	}
	return b
}
