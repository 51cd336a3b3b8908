package screens

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// filter is the text that narrows a list as it is typed.
type filter struct {
	*app
	input   *ui.Input // while it is being typed
	query   string
	folded  string
	changed func()
}

func (f *filter) take(msg tea.Msg) bool {
	if f.input == nil || !f.input.Update(msg) {
		return false
	}
	f.setQuery(f.input.Text())
	return true
}

func (f *filter) setQuery(query string) {
	if query != f.query {
		f.query, f.folded = query, strings.ToLower(strings.TrimSpace(query))
		f.changed()
	}
}

// filterActions come before the list's own, as they take Enter and Esc while there is a filter.
func (f *filter) filterActions() []ui.Action {
	var actions []ui.Action
	if f.input != nil {
		actions = append(actions, ui.Action{Key: f.keys.enter, Hint: "keep filter", Do: func() { f.input = nil }})
	} else {
		actions = append(actions, ui.Action{Key: f.keys.filter, Hint: "filter", Do: func() { f.input = ui.NewInput(f.theme, f.query) }})
	}
	if f.input != nil || f.query != "" {
		actions = append(actions, ui.Action{Key: f.keys.back, Hint: "clear filter", Do: f.clear})
	}
	return actions
}

// lines is the filter's own row, if it is in use.
func (f *filter) lines(width int) []string {
	switch {
	case f.input != nil:
		return []string{"  " + f.theme.Paint(ui.Accent, "/") + f.input.View(width-5)}
	case f.query != "":
		return []string{"  " + f.theme.Paint(ui.Muted, "/"+model.Printable(f.query))}
	}
	return nil
}

func (f *filter) clear() {
	f.input = nil
	f.setQuery("")
}

// matches takes text in lower case.
func (f *filter) matches(text string) bool { return strings.Contains(text, f.folded) }

// menu is a dialog that picks one item of a list.
type menu struct {
	filter
	list         ui.List
	verb, help   string
	all, visible []menuItem
}

type menuItem struct {
	key   string // shown before the text, if any item has one
	text  string
	muted bool
	do    func()

	// ticked makes the menu a check list: Space flips it and calls do, and the menu stays open.
	ticked *bool
}

func openMenu(a *app, title, verb string, items []menuItem) *menu {
	m := &menu{verb: verb, all: items, visible: items}
	m.filter = filter{app: a, changed: func() {
		m.visible = slices.DeleteFunc(slices.Clone(m.all), func(item menuItem) bool { return !m.matches(strings.ToLower(item.key + " " + item.text)) })
	}}
	a.ask(title, m)
	return m
}

func (m *menu) checkList() bool { return len(m.all) > 0 && m.all[0].ticked != nil }

// take leaves Space to a check list, so that an item can be ticked while the filter is being typed.
func (m *menu) take(msg tea.Msg) bool {
	if press, ok := msg.(tea.KeyPressMsg); ok && m.checkList() && slices.Contains(m.keys.tick.Names, press.String()) {
		return false
	}
	return m.filter.take(msg)
}

func (m *menu) actions() []ui.Action {
	m.list.Move(0, len(m.visible))
	pick := ui.Action{Key: m.keys.enter, Hint: m.verb, Do: func() { m.dismiss(); m.visible[m.list.Cursor].do() }}
	var done []ui.Action
	if m.checkList() {
		done = []ui.Action{{Key: m.keys.enter, Hint: m.verb, Do: m.dismiss}}
		pick = ui.Action{Key: m.keys.tick, Hint: "tick", Do: func() {
			item := m.visible[m.list.Cursor]
			*item.ticked = !*item.ticked
			item.do()
		}}
	}
	if len(m.visible) == 0 {
		pick.Unavailable = "Nothing matches the filter."
	}
	return slices.Concat([]ui.Action{pick}, done, m.filterActions(),
		m.keys.moving(func(by int) { m.list.Move(by, len(m.visible)) }, m.list.PageSize()),
		[]ui.Action{{Key: m.keys.back, Hint: "back", Do: m.dismiss}})
}

func (m *menu) view(width, height int) ui.Page {
	keys, above := 0, m.lines(width)
	for _, item := range m.all {
		if item.key != "" {
			keys = min(max(keys, len(item.key)+2), width/2)
		}
	}
	page := m.list.Draw(len(m.visible), height-len(above), func(i int, focused bool) string {
		item, role := m.visible[i], ui.Plain
		if focused {
			role = ui.Accent
		} else if item.muted {
			role = ui.Muted
		}
		box := ""
		if item.ticked != nil {
			box = map[bool]string{true: "[x] ", false: "[ ] "}[*item.ticked]
		}
		return m.theme.Gutter(focused) + " " + box + m.theme.Paint(role, m.theme.Fit(item.key, keys)+item.text)
	})
	if len(m.visible) == 0 {
		page.Lines = m.text(ui.Muted, "Nothing matches.", width)
	}
	page.Lines, page.Help = append(above, page.Lines...), m.help
	return page
}

// openHelp lists the keys of the screen below. Any of them can be run from the list, which is the
// way round a terminal that swallows one.
func openHelp(a *app) {
	var items []menuItem
	for _, action := range ui.Reachable(a.actions()) {
		if action.Key.Help == "" || action.Key.Help == a.keys.help.Help {
			continue
		}
		item := menuItem{key: strings.Join(action.Key.Names, " "), text: action.Key.Help, muted: action.Unavailable != "", do: func() { a.do(action) }}
		if action.Do == nil {
			item.do = func() { a.input(tea.KeyPressMsg{Code: tea.KeyRight}) } // the focused choice's own key
		}
		items = append(items, item)
	}
	openMenu(a, "Keys", "run", items)
}
