package shell

import "github.com/spsauth/spsauth/ui"

// Keys is every binding of the editor, in the groups of docs/keys.md, which is made from it.
//
// Each action has a plain key, a Ctrl key other than flow control, or one of F1 to F4, which every
// terminal sends. Ctrl+A and Ctrl+B are left to screen and tmux.
type Keys struct {
	globalKeys `title:"Everywhere"`
	tabKeys    `title:"On the tab row"`
	formKeys   `title:"In a form"`
	listKeys   `title:"In a list"`
	tabOwnKeys `title:"In the lists of the tabs"`
	reviewKeys `title:"In the review and the login test"`
	guideKeys  `title:"Connecting, and the guided set-up"`
}

type (
	globalKeys struct {
		Help, Back, Interrupt, Quit, Review      ui.Key
		Undo, Redo, ResetAll, Reload, Copy, Demo ui.Key
	}
	tabKeys struct {
		NextTab, PreviousTab, EnterTab ui.Key
	}
	formKeys struct {
		Next, Previous, Choose, Enter, Reset, Remove, MoveUp, MoveDown ui.Key
		Complete, Discover, Test, Load, Save, External                 ui.Key
	}
	listKeys   struct{ Down, Up, PageDown, PageUp, Top, Bottom, Filter, Tick ui.Key }
	tabOwnKeys struct {
		NextView, PreviousView, Right, Left, Export, People, Summary ui.Key
		Add, Delete, Password, AddServer, Duplicate, Revert, Unfold  ui.Key
		ReadDirectory, Whole                                         ui.Key
	}
	reviewKeys struct{ Commit, Fold, Message, JSON, DryRun, Guard, SomeoneElse, Compare, Extend ui.Key }
	guideKeys  struct{ SaveProfile, Setup, KeepProfile, KeepFile ui.Key }
)

func key(help string, names ...string) ui.Key { return ui.Key{Names: names, Help: help} }

// sideways is a key that the hint row shows together with its opposite.
func sideways(k ui.Key) ui.Key {
	k.Shown = "left/right"
	return k
}

// NewKeys returns the bindings. Those of the tabs themselves come from TabKey.
func NewKeys() *Keys {
	return &Keys{
		globalKeys: globalKeys{
			Help:      key("Find a key or a field, and go to it", "f1", "ctrl+g", "?"),
			Back:      key("Go back, or out to the tabs", "esc"),
			Interrupt: key("Cancel, or quit", "ctrl+c"),
			Quit:      key("Quit, from the tab row or a list", "q"),
			Review:    key("Review the changes", "ctrl+s", "f2"),
			Undo:      key("Undo the last edit", "ctrl+z"),
			Redo:      key("Redo the edit that was undone", "ctrl+y"),
			ResetAll:  key("Reset every change", "alt+r", "R"),
			Reload:    key("Read the appliance again, keeping your changes", "ctrl+l", "f5"),
			Copy:      key("Copy the value, message or command under the cursor", "ctrl+k", "y"),
			Demo:      key("Show the demo's accounts and servers", "f4"),
		},
		tabKeys: tabKeys{
			NextTab:     sideways(key("Next tab", "right", "l", "tab")),
			PreviousTab: key("Previous tab", "left", "h", "shift+tab"),
			EnterTab:    key("Go into the tab", "enter", "down", "j"),
		},
		formKeys: formKeys{
			Next:     key("Next field", "tab", "down"),
			Previous: key("Previous field", "shift+tab", "up"),
			Choose:   sideways(key("Change the choice", "right", "left", "space")),
			Enter:    key("Open, add or go on", "enter"),
			Reset:    key("Put the field back to its value on the appliance", "ctrl+r"),
			Remove:   key("Remove the entry", "ctrl+x"),
			MoveUp:   key("Move the entry up", "ctrl+p", "shift+up"),
			MoveDown: key("Move the entry down", "ctrl+n", "shift+down"),
			Complete: key("Complete the file's path or the base DN", "tab"),
			Discover: key("Fill in the type, port, encryption, CA and bases", "ctrl+d"),
			Test:     key("Test a login with your changes", "ctrl+t"),
			Load:     key("Load a settings file into the draft", "ctrl+o"),
			Save:     key("Save the draft as a settings file", "ctrl+f"),
			External: key("Edit as text in $EDITOR", "ctrl+v", "f6"),
		},
		listKeys: listKeys{
			Down:     key("Down", "down", "j"),
			Up:       key("Up", "up", "k"),
			PageDown: key("Page down", "pgdown", "ctrl+d"),
			PageUp:   key("Page up", "pgup", "ctrl+u"),
			Top:      key("To the top", "g", "home"),
			Bottom:   key("To the bottom", "G", "end"),
			Filter:   key("Filter the list", "/"),
			Tick:     key("Tick or untick", "space"),
		},
		tabOwnKeys: tabOwnKeys{
			NextView:      key("Next view of the tab", "tab", "right", "l"),
			PreviousView:  key("Previous view of the tab", "shift+tab", "left", "h"),
			Right:         sideways(key("Next column of the matrix", "right", "l")),
			Left:          key("Previous column of the matrix", "left", "h"),
			Export:        key("Export the access list as CSV, JSON or a table", "e"),
			People:        key("Look up the people in the directory who have access", "p"),
			Summary:       key("Show what the lookup read, missed and marked", "i"),
			Add:           key("Add a user or group", "a"),
			Delete:        key("Delete it, with the next commit", "d", "ctrl+x"),
			Password:      key("Set the user's password", "p"),
			AddServer:     key("Add an LDAP server (SPS 7 and later)", "a"),
			Duplicate:     key("Duplicate the object (SPS 7 and later)", "c"),
			Revert:        key("Revert the history entry, after a review", "r"),
			Unfold:        key("Show or hide the values that follow from a change", "space"),
			ReadDirectory: key("Read the directory for the audit", "p"),
			Whole:         key("Show the whole of an audit result", "space"),
		},
		reviewKeys: reviewKeys{
			Commit:      key("Commit", "c", "ctrl+s", "f2"),
			Fold:        key("Open or close what is under the cursor", "enter", "space"),
			SomeoneElse: key("After a login test, try someone else", "u"),
			Message:     key("Switch between the changes and the message", "tab", "shift+tab", "m"),
			JSON:        key("Show the JSON that will be sent", "v"),
			DryRun:      key("Have the appliance check the writes, then roll back", "d"),
			Guard:       key("Turn the confirmation after the commit on or off", "u"),
			Compare:     key("After a login test, enter the old secret to see who has access now", "p"),
			Extend:      key("At the confirmation, add two minutes to the countdown", "ctrl+t"),
		},
		guideKeys: guideKeys{
			SaveProfile: key("Save the connection as a profile", "ctrl+f"),
			Setup:       key("Switch between the guided set-up and the full editor", "f3"),
			KeepProfile: key("After the set-up, save a profile", "p"),
			KeepFile:    key("After the set-up, save the settings as a file", "s"),
		},
	}
}
