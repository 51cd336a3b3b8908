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

	// Done is called when the ticks of a check list are accepted. It may be nil.
	Done func()
	// Opener is the key that opened the menu, and closes it again. Such a menu is searched by just typing.
	Opener ui.Key
}

// MenuItem is a line of a menu.
type MenuItem struct {
	Key   string // shown before the text, if any item has one
	Text  string
	Muted bool
	Do    func()

	// Ticked makes the menu a check list. Space flips it. Enter then calls Do, if there is one, on each
	// item that is not as it was; Esc puts every tick back.
	Ticked *bool
}

// ShowMenu opens a menu.
func ShowMenu(sh shell.Shell, menu Menu) {
	d := &menuDialog{sh: sh, menu: menu, visible: menu.Items}
	d.filter = Filter{sh: sh, onChange: d.narrow}
	for _, item := range menu.Items {
		d.wasTicked = append(d.wasTicked, item.Ticked != nil && *item.Ticked)
	}
	sh.Nav.Ask(menu.Title, d)
}

type menuDialog struct {
	sh      shell.Shell
	menu    Menu
	filter  Filter
	list    ui.List
	visible []MenuItem

	wasTicked []bool
}

func (d *menuDialog) narrow() {
	d.visible = slices.DeleteFunc(slices.Clone(d.menu.Items), func(item MenuItem) bool {
		return !d.filter.Matches(strings.ToLower(item.Key + " " + item.Text))
	})
	d.move(-shell.Far)
}

func (d *menuDialog) move(by int) { d.list.Move(by, len(d.visible)) }

func (d *menuDialog) isCheckList() bool {
	return len(d.menu.Items) > 0 && d.menu.Items[0].Ticked != nil
}

func (d *menuDialog) Cancelled() {
	for i, item := range d.menu.Items {
		if item.Ticked != nil {
			*item.Ticked = d.wasTicked[i]
		}
	}
}

func (d *menuDialog) cancel() { d.sh.Nav.Cancel(d) }

// Take leaves Space to a check list, so that an item can be ticked while the filter is being typed.
func (d *menuDialog) Take(msg tea.Msg) bool {
	keys := d.sh.Keys
	if shell.Pressed(msg, d.menu.Opener) || d.isCheckList() && shell.Pressed(msg, keys.Tick) {
		return false
	}
	press, _ := msg.(tea.KeyPressMsg)
	searchesAtOnce := len(d.menu.Opener.Names) > 0
	if searchesAtOnce && d.filter.input == nil && press.Text != "" && !shell.Pressed(msg, keys.Filter) {
		d.filter.edit()
	}
	return d.filter.take(msg)
}

func (d *menuDialog) pick() {
	d.sh.Nav.Dismiss(d)
	d.visible[d.list.Cursor].Do()
}

func (d *menuDialog) tick() {
	item := d.visible[d.list.Cursor]
	*item.Ticked = !*item.Ticked
}

func (d *menuDialog) acceptTicks() {
	d.sh.Nav.Dismiss(d)
	for i, item := range d.menu.Items {
		if item.Do != nil && *item.Ticked != d.wasTicked[i] {
			item.Do()
		}
	}
	if d.menu.Done != nil {
		d.menu.Done()
	}
}

func (d *menuDialog) Actions() []ui.Action {
	keys := d.sh.Keys
	onItem := ui.Action{Key: keys.Enter, Hint: d.menu.Verb, Do: d.pick}
	back := ui.Action{Key: keys.Back, Hint: "back", Do: d.cancel}
	var after []ui.Action
	if d.isCheckList() {
		onItem = ui.Action{Key: keys.Tick, Hint: "tick", Do: d.tick}
		back.Hint = "cancel"
		// While the filter is being typed, Enter is the filter's.
		after = append(after, ui.Action{Key: keys.Enter, Hint: d.menu.Verb, Do: d.acceptTicks})
	}
	if len(d.visible) == 0 {
		onItem.Unavailable = "Nothing matches the filter."
	}
	if len(d.menu.Opener.Names) > 0 {
		after = append(after, ui.Action{Key: d.menu.Opener, Do: d.cancel})
	}
	moving := keys.Moving(d.move, d.list.PageSize())
	return slices.Concat([]ui.Action{onItem}, d.filter.actions(), after, moving, []ui.Action{back})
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
