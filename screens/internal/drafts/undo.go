package drafts

import (
	"cmp"
	"slices"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

func (r *Room) undoAction() ui.Action {
	action := ui.Action{Key: r.Shell.Keys.Undo, Hint: "undo", Rank: shell.RankTest}
	action.Do = func() { r.show("Undone", r.Draft.Undo()) }
	if !r.Draft.CanUndo() {
		action.Unavailable = "There is no edit to undo. To take back a commit, use the History tab."
	}
	return action
}

func (r *Room) redoAction() ui.Action {
	action := ui.Action{Key: r.Shell.Keys.Redo, Hint: "redo", Rank: shell.RankTest}
	action.Do = func() { r.show("Redone", r.Draft.Redo()) }
	if !r.Draft.CanRedo() {
		action.Unavailable = "There is no undone edit to redo."
	}
	return action
}

// show goes to the first of the changes, which may be on another tab, and names it.
func (r *Room) show(done string, changes []model.Change) {
	if len(changes) == 0 {
		return
	}
	first := changes[0]
	r.Shell.Nav.GoToField(first.Resource, first.Path)
	what := cmp.Or(first.Label, first.Section)
	if model.InLocalDatabase(first.Resource) && slices.Equal(first.Path, model.Path{"members"}) {
		what = "the members of " + what // The group's name alone would read as if the group were gone.
	}
	if len(changes) > 1 {
		what += ", and what changed with it"
	}
	r.Shell.Notices.Say(ui.Good, done+" in the draft: "+what+".")
}
