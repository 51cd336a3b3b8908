package shell

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// Screen is what tabs, pages and dialogs have in common.
type Screen interface {
	// Take offers a key or paste to the focused field, and reports whether it was used.
	Take(msg tea.Msg) bool
	// Actions are the keys that work now, in the order of the hint row.
	Actions() []ui.Action
	View(width, height int) ui.Page
}

// Page is a screen that is opened over the tabs.
type Page interface {
	Screen
	Title() string
}

// WorkingPage is a page that does slow work of its own, and that the user may leave meanwhile.
type WorkingPage interface {
	// StopWork is called when the page is closed from outside, whether or not it is working.
	StopWork()
}

// Dialog is a screen in a box over a tab or page.
type Dialog interface {
	Screen
	// Cancelled is called once the user has left the dialog. It ends any work that the dialog started.
	Cancelled()
}

// Tab is a screen on the tab row.
type Tab interface {
	Screen
	Title() string
	// Refresh is called when the tab comes into view, and whenever the draft changes under it.
	Refresh()
	// Forget drops what the tab has read, because live has changed.
	Forget()
	// Reveal puts the cursor on a field, and reports whether this tab has that field.
	Reveal(resource string, at model.Path) bool
}

// NameUser is a tab whose content depends on the appliance's name, which may be read after the first frame.
type NameUser interface {
	// NameKnown is called once the name has been read. The tab is then refreshed if it shows.
	NameKnown()
}

// Holder is a person, or else a group of the ACLs.
type Holder struct {
	Person, Group string

	// People are those of live's directory, if they have been read, and ReadAt says when.
	People *people.List
	ReadAt time.Time
}

// HolderTab is a tab that can put the cursor on a person or a group of the ACLs.
type HolderTab interface {
	ShowHolder(holder Holder)
}

// TabRow is the row of tabs, as a tab sees it.
type TabRow interface {
	// Focused reports whether the row has the keys. The tab is then drawn without its cursor.
	Focused() bool
	// StepOut is the action that gives the keys to the row.
	StepOut() ui.Action
	// Exits are the ways out of a tab in which nothing is typed: StepOut, the tabs' numbers, and quitting.
	Exits() []ui.Action
}
