package screens

import (
	"cmp"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// input gives a key to its one owner: a dialog, then a text field, then the first action that names it.
// A tab's key is never typing, so no screen is offered it.
func (a *app) input(msg tea.Msg) {
	said := a.notices.current
	a.notices.clear()
	if said.role == ui.Bad && shell.Pressed(msg, a.sh.Keys.Copy) && !isText(msg) {
		a.sh.CopyAction("the message", said.text).Do()
		return
	}
	screen := a.nav.focused()
	if screen != nil && !a.isTabKey(msg) && screen.Take(msg) {
		return
	}
	if press, ok := msg.(tea.KeyPressMsg); ok {
		if action, ok := ui.Find(a.actions(), press); ok {
			a.do(action)
		}
	}
}

func (a *app) do(action ui.Action) {
	if action.Unavailable != "" {
		a.notices.Say(ui.Warn, action.Unavailable)
	} else if action.Do != nil {
		action.Do()
	}
}

// actions returns every key that works now. Of two on the same key, the first counts.
func (a *app) actions() []ui.Action {
	keys := a.sh.Keys
	var actions []ui.Action
	screen := a.nav.focused()
	if screen == nil {
		actions = a.row.actions()
	} else {
		actions = screen.Actions()
	}
	if dialog, ok := a.nav.topDialog(); ok {
		actions = append(actions, ui.Action{Key: keys.Interrupt, Do: func() { a.nav.Cancel(dialog.screen) }})
		return append(actions, a.tabActions()...)
	}
	if a.nav.topPage() == nil {
		actions = append(actions, a.rooms.drafts.Actions()...)
	} else if a.rooms != nil {
		actions = append(actions, a.undoOnPage()...)
	}
	actions = append(actions, a.tabActions()...)
	if a.options.Demo != nil {
		about := func() { widget.InformOn(a.sh, keys.Demo, "About the demo", a.options.Demo...) }
		actions = append(actions, ui.Action{Key: keys.Demo, Do: about})
	}
	return append(actions,
		ui.Action{Key: keys.Interrupt, Do: a.sh.Nav.Quit},
		ui.Action{Key: keys.Help, Hint: "help", Rank: shell.RankHelp, Do: a.showHelp})
}

func isText(msg tea.Msg) bool {
	press, _ := msg.(tea.KeyPressMsg)
	return press.Text != ""
}

// undoOnPage only says where undo and redo work. A page shows the draft as it was when the page opened.
func (a *app) undoOnPage() []ui.Action {
	why := cmp.Or(a.whyStay(), "You can undo and redo edits only on a tab. Press alt+1 to go to the first.")
	return []ui.Action{{Key: a.sh.Keys.Undo, Unavailable: why}, {Key: a.sh.Keys.Redo, Unavailable: why}}
}

func (a *app) isTabKey(msg tea.Msg) bool {
	return slices.ContainsFunc(a.tabActions(), func(action ui.Action) bool { return shell.Pressed(msg, action.Key) })
}

// tabActions reach any tab from a form, a page or a dialog. The plain numbers belong to the lists and the row.
// They leave as Esc would: a dialog is cancelled, and so is the work of a page.
func (a *app) tabActions() []ui.Action {
	actions := a.row.numbers()
	for i, action := range actions {
		actions[i].Key.Names = action.Key.Names[:1]
		actions[i].Unavailable = a.whyStay()
		actions[i].Do = func() {
			a.nav.cancelDialogs()
			a.nav.Cover(nil)
			action.Do()
		}
	}
	return actions
}

// whyStay returns the reason that the open page cannot be left for a tab, if there is one.
func (a *app) whyStay() string {
	if a.rooms.commit.Running() {
		return "A commit is under way. Stay here until its outcome is known."
	}
	return ""
}
