package widget

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Menu is a dialog that picks one item of a list, or ticks several.
type Menu struct {
	Title string
	Verb  string // what Enter does
	Help  string
	Items []MenuItem
}

// MenuItem is a line of a menu.
type MenuItem struct {
	Key   string // shown before the text, if any item has one
	Text  string
	Muted bool
	Do    func()

	// Ticked makes the menu a check list: Space flips it and calls Do, and the menu stays open.
	Ticked *bool
}

// ShowMenu opens a menu.
func ShowMenu(sh shell.Shell, menu Menu) {
	d := &menuDialog{sh: sh, menu: menu, visible: menu.Items}
	d.filter = Filter{sh: sh, onChange: d.narrow}
	sh.Nav.Ask(menu.Title, d)
}

type menuDialog struct {
	sh      shell.Shell
	menu    Menu
	filter  Filter
	list    ui.List
	visible []MenuItem
}

func (d *menuDialog) narrow() {
	d.visible = slices.DeleteFunc(slices.Clone(d.menu.Items), func(item MenuItem) bool {
		return !d.filter.Matches(strings.ToLower(item.Key + " " + item.Text))
	})
	d.move(0)
}

func (d *menuDialog) move(by int) { d.list.Move(by, len(d.visible)) }

func (d *menuDialog) isCheckList() bool {
	return len(d.menu.Items) > 0 && d.menu.Items[0].Ticked != nil
}

func (d *menuDialog) Cancelled() {}

func (d *menuDialog) close() { d.sh.Nav.Dismiss(d) }

// Take leaves Space to a check list, so that an item can be ticked while the filter is being typed.
func (d *menuDialog) Take(msg tea.Msg) bool {
	if d.isCheckList() && shell.Pressed(msg, d.sh.Keys.Tick) {
		return false
	}
	return d.filter.take(msg)
}

func (d *menuDialog) pick() {
	d.close()
	d.visible[d.list.Cursor].Do()
}

func (d *menuDialog) tick() {
	item := d.visible[d.list.Cursor]
	*item.Ticked = !*item.Ticked
	item.Do()
}

func (d *menuDialog) Actions() []ui.Action {
	keys := d.sh.Keys
	own := []ui.Action{{Key: keys.Enter, Hint: d.menu.Verb, Do: d.pick}}
	if d.isCheckList() {
		own = []ui.Action{
			{Key: keys.Tick, Hint: "tick", Do: d.tick},
			{Key: keys.Enter, Hint: d.menu.Verb, Do: d.close},
		}
	}
	if len(d.visible) == 0 {
		own[0].Unavailable = "Nothing matches the filter."
	}
	back := ui.Action{Key: keys.Back, Hint: "back", Do: d.close}
	return slices.Concat(own, d.filter.actions(), keys.Moving(d.move, d.list.PageSize()), []ui.Action{back})
}

func (d *menuDialog) View(width, height int) ui.Page {
	keyWidth := 0
	for _, item := range d.menu.Items {
		if item.Key != "" {
			keyWidth = min(max(keyWidth, len(item.Key)+2), width/2)
		}
	}
	above := d.filter.Lines(width)
	page := d.list.Draw(len(d.visible), height-len(above), func(i int, focused bool) string {
		return d.line(d.visible[i], focused, keyWidth)
	})
	if len(d.visible) == 0 {
		page.Lines = d.sh.Draw.Text(ui.Muted, "Nothing matches.", width)
	}
	page.Lines = append(above, page.Lines...)
	page.Help = d.menu.Help
	return page
}

func (d *menuDialog) line(item MenuItem, focused bool, keyWidth int) string {
	role := ui.Plain
	if focused {
		role = ui.Accent
	} else if item.Muted {
		role = ui.Muted
	}
	box := ""
	if item.Ticked != nil {
		box = "[ ] "
		if *item.Ticked {
			box = "[x] "
		}
	}
	theme := d.sh.Draw.Theme
	return theme.Gutter(focused) + " " + box + theme.Paint(role, theme.Fit(item.Key, keyWidth)+item.Text)
}
