package screens

import "github.com/spsauth/spsauth/ui"

// keymap is every binding of the editor. Each action has a plain key, a Ctrl key or one of F1 to F4,
// which every terminal sends. Ctrl+A and Ctrl+B are left to screen and tmux.
type keymap struct {
	help, interrupt, quit, back                    ui.Key
	review, resetAll, reload, demo                 ui.Key
	nextTab, previousTab, enterTab                 ui.Key
	next, previous, pageDown, pageUp               ui.Key
	choose, enter, reset, remove, moveUp, moveDown ui.Key
	down, up, top, bottom, filter                  ui.Key
	commit, message, json                          ui.Key
	load, save, saveProfile, revert                ui.Key
	nextView, previousView, left, right, export    ui.Key
	add, delete, password, tick                    ui.Key
	try, guard                                     ui.Key
	setup, keepProfile, keepFile                   ui.Key
	dryRun, duplicate, addServer, external         ui.Key
	tabs                                           [4]ui.Key
}

func newKeymap() keymap {
	key := func(help string, names ...string) ui.Key { return ui.Key{Names: names, Help: help} }
	shown := func(label string, k ui.Key) ui.Key { k.Shown = label; return k }
	return keymap{
		help:      key("List the keys that work now, and run one", "f1", "ctrl+g", "?"),
		interrupt: key("Cancel, or quit", "ctrl+c"),
		quit:      key("Quit", "q"),
		back:      key("Go back", "esc"),

		review:   key("Review the changes", "ctrl+s", "f2"),
		resetAll: key("Reset every change", "ctrl+z"),
		reload:   key("Read live again, keeping the draft", "ctrl+l", "f5"),
		demo:     key("Show the demo's accounts and servers", "f4"),

		nextTab:     shown("left/right", key("Next tab", "right", "l", "tab")),
		previousTab: key("Previous tab", "left", "h", "shift+tab"),
		enterTab:    key("Go into the tab", "enter", "down", "j"),

		tabs: [4]ui.Key{key("The Login tab", "1"), key("The Users tab", "2"), key("The Access tab", "3"), key("The History tab", "4")},

		load:        key("Load a settings file into the draft", "ctrl+o"),
		save:        key("Save the draft as a settings file", "ctrl+y"),
		saveProfile: key("Save the connection as a profile", "ctrl+y"),
		try:         key("Try a login against the draft", "ctrl+t"),
		guard:       key("Turn the confirmation after the commit on or off", "u"),
		setup:       key("Switch between the guided set-up and the full editor", "f3"),
		keepProfile: key("Save the connection as a profile", "p"),
		keepFile:    key("Save the settings as a file", "s"),
		dryRun:      key("Have the appliance check the writes, then roll back", "d"),
		duplicate:   key("Copy the object", "c"),
		addServer:   key("Add an LDAP server", "a"),
		external:    key("Edit as text in $EDITOR", "ctrl+v", "f6"),
		revert:      key("Revert the entry, after a review", "r"),

		next:     key("Next field", "tab", "down"),
		previous: key("Previous field", "shift+tab", "up"),
		pageDown: key("Page down", "pgdown"),
		pageUp:   key("Page up", "pgup"),
		choose:   shown("left/right", key("Change the choice", "right", "left", "space")),
		enter:    key("Open, add or go on", "enter"),
		reset:    key("Reset the field to live", "ctrl+r"),
		remove:   key("Remove the entry", "ctrl+x"),
		moveUp:   key("Move the entry up", "ctrl+p", "shift+up"),
		moveDown: key("Move the entry down", "ctrl+n", "shift+down"),

		down:   key("Down", "down", "j"),
		up:     key("Up", "up", "k"),
		top:    key("To the top", "g", "home"),
		bottom: key("To the bottom", "G", "end"),
		filter: key("Filter the list", "/"),

		nextView:     key("Next view of the tab", "tab"),
		previousView: key("Previous view of the tab", "shift+tab"),
		right:        shown("left/right", key("Next column", "right", "l")),
		left:         key("Previous column", "left", "h"),
		export:       key("Export the list as CSV, JSON or a table", "e"),

		add:      key("Add one", "a"),
		delete:   key("Delete it, with the next commit", "d", "ctrl+x"),
		password: key("Set the user's password", "p"),
		tick:     key("Tick or untick", "space"),

		commit:  key("Commit", "c", "ctrl+s", "f2"),
		message: key("Switch between the changes and the message", "tab", "shift+tab", "m"),
		json:    key("Show the JSON that will be sent", "v"),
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
		{Key: k.next, Hint: "next", Do: func() { _ = form.Move(1) || form.Move(-far) }},
		{Key: k.previous, Do: func() { _ = form.Move(-1) || form.Move(far) }},
		{Key: k.pageDown, Do: func() { form.Move(form.PageSize()) }},
		{Key: k.pageUp, Do: func() { form.Move(-form.PageSize()) }},
	}
	if row := form.Focused(); len(row.Choices) > 0 && !form.ReadOnly {
		// The field itself takes these keys; this entry is for the hint row and the help screen.
		actions = append(actions, ui.Action{Key: k.choose, Hint: "choose"})
	}
	return actions
}
