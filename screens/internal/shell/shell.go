// Package shell is what a screen may use: navigation, notices, background tasks, keys and drawing.
//
// Every call takes effect before it returns, so that a burst of keys lands in order.
package shell

import (
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// Shell is the handles that every screen is given.
type Shell struct {
	Nav     Navigator
	Notices Notices
	Tasks   Tasks
	Keys    *Keys
	Draw    *Painter

	Clipboard Clipboard
}

// Navigator takes the user elsewhere. A screen says what it wants and never sees what else is open.
// One that needs a rarer intent declares an interface for it.
type Navigator interface {
	// Open shows a page over whatever is showing, and Back closes the topmost page.
	Open(page Page)
	Back()
	// Ask shows a dialog. Dismiss closes one that has done its job, and Cancel one that the user leaves.
	Ask(title string, dialog Dialog)
	Dismiss(dialog Dialog)
	Cancel(dialog Dialog)
	// Review reviews the draft. A banner says why, if the user did not ask for it.
	Review(banner string)
	// GoToField closes every page and puts the cursor on a field, in whichever tab has it.
	GoToField(resource string, at model.Path)
	// LogInAgain does nothing unless err says that the login session has ended. Then it asks for a
	// new login, and calls then once that has worked.
	LogInAgain(err error, then func())
	// Quit ends the editor, after asking about any uncommitted changes.
	Quit()
}

// Notices puts a sentence in place of the help line. Success fades; the rest waits for the next key.
type Notices interface {
	Say(role ui.Role, text string)
	Complain(err error)
}
