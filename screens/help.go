package screens

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/login"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// showHelp lists the keys that work now, and then the fields. Any key can be run from the list, which
// is the way round a terminal that swallows one.
func (a *app) showHelp() {
	menu := widget.Menu{
		Title:  "Keys",
		Verb:   "go",
		Help:   "Type to find a key.",
		Items:  a.keyItems(),
		Opener: a.sh.Keys.Help,
	}
	if a.rooms != nil && a.whyStay() == "" {
		menu.Title = "Keys and fields"
		menu.Help = "Type to find a key, or a field by its name."
		menu.Items = slices.Concat(menu.Items, a.fieldItems())
	}
	widget.ShowMenu(a.sh, menu)
}

func (a *app) keyItems() []widget.MenuItem {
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
	return items
}

func (a *app) fieldItems() []widget.MenuItem {
	var items []widget.MenuItem
	for _, field := range login.Fields(a.rooms.draft.Current(), a.rooms.hasObjects) {
		item := widget.MenuItem{Key: "field", Text: field.Name, Muted: field.Needs != ""}
		if field.Needs != "" {
			item.Text += "  (" + field.Needs + ")"
		}
		item.Do = func() { a.goToField(field) }
		items = append(items, item)
	}
	return items
}

func (a *app) goToField(field login.Field) {
	a.nav.GoToField(field.Resource, field.Path)
	if field.Needs != "" {
		a.notices.Say(ui.Warn, field.Name+" appears "+field.Needs+".")
	}
}
