package screens

import (
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// hold is what the screen around a form showed when typing began. That stands still until typing
// ends, for the reasons at [ui.Form.Typing]. Only drawing reads it: keys, the saved draft and the
// review always have every character.
type hold struct {
	form *ui.Form
	on   screen

	draft   model.Draft
	changes []model.Change
	hints   []ui.Action
	marked  bool // the header has the mark of a change, which may go but not come
}

// holding reports whether to draw from the hold.
func (a *app) holding() bool {
	return a.held.form != nil && a.held.form.Typing() && a.held.on == a.top()
}

// holdAround keeps what is showing now. It must come before the first character reaches the draft.
func (a *app) holdAround(form *ui.Form) {
	a.held = hold{form: form, on: a.top(), draft: a.draft, changes: a.changes, hints: a.actions(), marked: len(a.changes) > 0}
}

// drawnDraft returns the draft that the review beside the form shows.
func (a *app) drawnDraft() (model.Draft, []model.Change) {
	if a.holding() {
		return a.held.draft, a.held.changes
	}
	return a.draft, a.changes
}

func (a *app) drawnHints() []ui.Action {
	if a.holding() {
		return a.held.hints
	}
	return a.actions()
}
