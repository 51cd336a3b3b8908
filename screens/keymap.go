package screens

import "github.com/spsauth/spsauth/ui"

// keymap is every binding of the editor, in the groups of docs/keys.md, which is made from it.
//
// Each action has a plain key, a Ctrl key other than flow control, or one of F1 to F4, which every
// terminal sends. Ctrl+A and Ctrl+B are left to screen and tmux.
type keymap struct {
	globalKeys `title:"Everywhere"`
	tabKeys    `title:"On the tab row"`
	formKeys   `title:"In a form"`
	listKeys   `title:"In a list"`
	tabOwnKeys `title:"In the lists of the tabs"`
	reviewKeys `title:"In the review"`
	guideKeys  `title:"Connecting, and the guided set-up"`
}

type (
	globalKeys struct{ help, back, interrupt, quit, review, resetAll, reload, demo ui.Key }
	tabKeys    struct {
		nextTab, previousTab, enterTab ui.Key
		tabs                           [4]ui.Key
	}
	formKeys struct {
		next, previous, choose, enter, reset, remove, moveUp, moveDown ui.Key
		try, load, save, external                                      ui.Key
	}
	listKeys   struct{ down, up, pageDown, pageUp, top, bottom, filter, tick ui.Key }
	tabOwnKeys struct {
		nextView, previousView, right, left, export         ui.Key
		add, delete, password, addServer, duplicate, revert ui.Key
	}
	reviewKeys struct{ commit, message, json, dryRun, guard ui.Key }
	guideKeys  struct{ saveProfile, setup, keepProfile, keepFile ui.Key }
)

func key(help string, names ...string) ui.Key { return ui.Key{Names: names, Help: help} }

// sideways is a key that the hint row shows together with its opposite.
func sideways(k ui.Key) ui.Key {
	k.Shown = "left/right"
	return k
}

func newKeymap() keymap {
	return keymap{
		globalKeys{
			help:      key("List the keys that work now, and run one", "f1", "ctrl+g", "?"),
			back:      key("Go back, or out to the tabs", "esc"),
			interrupt: key("Cancel, or quit", "ctrl+c"),
			quit:      key("Quit, from the tab row or a list", "q"),
			review:    key("Review the changes", "ctrl+s", "f2"),
			resetAll:  key("Reset every change", "ctrl+z"),
			reload:    key("Read live again, keeping the draft", "ctrl+l", "f5"),
			demo:      key("Show the demo's accounts and servers", "f4"),
		},
		tabKeys{
			nextTab:     sideways(key("Next tab", "right", "l", "tab")),
			previousTab: key("Previous tab", "left", "h", "shift+tab"),
			enterTab:    key("Go into the tab", "enter", "down", "j"),
			tabs:        [4]ui.Key{key("The Login tab", "1"), key("The Users tab", "2"), key("The Access tab", "3"), key("The History tab", "4")},
		},
		formKeys{
			next:     key("Next field", "tab", "down"),
			previous: key("Previous field", "shift+tab", "up"),
			choose:   sideways(key("Change the choice", "right", "left", "space")),
			enter:    key("Open, add or go on", "enter"),
			reset:    key("Reset it to live", "ctrl+r"),
			remove:   key("Remove the entry", "ctrl+x"),
			moveUp:   key("Move the entry up", "ctrl+p", "shift+up"),
			moveDown: key("Move the entry down", "ctrl+n", "shift+down"),
			try:      key("Try a login against the draft", "ctrl+t"),
			load:     key("Load a settings file into the draft", "ctrl+o"),
			save:     key("Save the draft as a settings file", "ctrl+y"),
			external: key("Edit as text in $EDITOR", "ctrl+v", "f6"),
		},
		listKeys{
			down:     key("Down", "down", "j"),
			up:       key("Up", "up", "k"),
			pageDown: key("Page down", "pgdown", "ctrl+d"),
			pageUp:   key("Page up", "pgup", "ctrl+u"),
			top:      key("To the top", "g", "home"),
			bottom:   key("To the bottom", "G", "end"),
			filter:   key("Filter the list", "/"),
			tick:     key("Tick or untick", "space"),
		},
		tabOwnKeys{
			nextView:     key("Next view of the tab", "tab"),
			previousView: key("Previous view of the tab", "shift+tab"),
			right:        sideways(key("Next column of the matrix", "right", "l")),
			left:         key("Previous column of the matrix", "left", "h"),
			export:       key("Export the access list as CSV, JSON or a table", "e"),
			add:          key("Add a user or group", "a"),
			delete:       key("Delete it, with the next commit", "d", "ctrl+x"),
			password:     key("Set the user's password", "p"),
			addServer:    key("Add an LDAP server (SPS 7 and later)", "a"),
			duplicate:    key("Copy the object (SPS 7 and later)", "c"),
			revert:       key("Revert the history entry, after a review", "r"),
		},
		reviewKeys{
			commit:  key("Commit", "c", "ctrl+s", "f2"),
			message: key("Switch between the changes and the message", "tab", "shift+tab", "m"),
			json:    key("Show the JSON that will be sent", "v"),
			dryRun:  key("Have the appliance check the writes, then roll back", "d"),
			guard:   key("Turn the confirmation after the commit on or off", "u"),
		},
		guideKeys{
			saveProfile: key("Save the connection as a profile", "ctrl+y"),
			setup:       key("Switch between the guided set-up and the full editor", "f3"),
			keepProfile: key("After the set-up, save a profile", "p"),
			keepFile:    key("After the set-up, save the settings as a file", "s"),
		},
	}
}

// The order of the hint row, after the keys of the focused field.
const (
	rankReview = iota + 1
	rankEntry
	rankTest
	rankReset
	rankRest
	rankHelp
)

func ranked(rank int, action ui.Action) ui.Action {
	action.Rank = rank
	return action
}

// far is more than any list is long.
const far = 1 << 30

// moving returns the keys that every list has. move takes a distance, which may overshoot.
func (k keymap) moving(move func(by int), page int) []ui.Action {
	return []ui.Action{
		{Key: k.down, Do: func() { move(1) }},
		{Key: k.up, Do: func() { move(-1) }},
		{Key: k.pageDown, Do: func() { move(page) }},
		{Key: k.pageUp, Do: func() { move(-page) }},
		{Key: k.top, Do: func() { move(-far) }},
		{Key: k.bottom, Do: func() { move(far) }},
	}
}

// filling returns the keys that move through any form.
func (k keymap) filling(form *ui.Form) []ui.Action {
	actions := []ui.Action{
		{Key: k.next, Hint: "next", Do: func() { form.Step(1) }},
		{Key: k.previous, Do: func() { form.Step(-1) }},
		{Key: k.pageDown, Do: func() { form.Move(form.PageSize()) }},
		{Key: k.pageUp, Do: func() { form.Move(-form.PageSize()) }},
	}
	if row := form.Focused(); len(row.Choices) > 0 && !form.ReadOnly {
		// The field itself takes these keys; this entry is for the hint row and the help screen.
		actions = append(actions, ui.Action{Key: k.choose, Hint: "choose"})
	}
	return actions
}
