package screens

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// input gives a key to its one owner: a dialog, then a text field, then the first action that names it.
func (a *app) input(msg tea.Msg) {
	a.notices.clear()
	screen := a.nav.focused()
	if screen != nil && screen.Take(msg) {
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
		return append(actions, ui.Action{Key: keys.Interrupt, Do: func() { a.nav.Cancel(dialog.screen) }})
	}
	if a.nav.topPage() == nil {
		actions = append(actions, a.rooms.drafts.Actions()...)
	}
	if a.options.Demo != nil {
		about := func() { widget.Inform(a.sh, "About the demo", a.options.Demo...) }
		actions = append(actions, ui.Action{Key: keys.Demo, Do: about})
	}
	return append(actions,
		ui.Action{Key: keys.Interrupt, Do: a.sh.Nav.Quit},
		ui.Action{Key: keys.Help, Hint: "help", Rank: shell.RankHelp, Do: a.showHelp})
}

// showHelp lists the keys that work now. Any of them can be run from the list, which is the way
// round a terminal that swallows one.
func (a *app) showHelp() {
	var items []widget.MenuItem
	for _, action := range ui.Reachable(a.actions()) {
		if action.Key.Help == "" || action.Key.Help == a.sh.Keys.Help.Help {
			continue
		}
		item := widget.MenuItem{
			Key:   strings.Join(action.Key.Names, " "),
			Text:  action.Key.Help,
			Muted: action.Unavailable != "",
			Do:    func() { a.do(action) },
		}
		if action.Do == nil {
			item.Do = func() { a.input(tea.KeyPressMsg{Code: tea.KeyRight}) } // the focused choice's own key
		}
		items = append(items, item)
	}
	widget.ShowMenu(a.sh, widget.Menu{Title: "Keys", Verb: "run", Items: items})
}
