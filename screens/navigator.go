package screens

import (
	"slices"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
)

// navigator decides what shows. Nothing else touches its stacks.
//
// From the bottom up there are the tabs, a cover that may stand in for them, the pages and the dialogs.
type navigator struct {
	row     *tabRow
	cover   shell.Page // the connect form or the guided set-up
	pages   []shell.Page
	dialogs []dialog
}

type dialog struct {
	title  string
	screen shell.Dialog
}

// Open shows a page over whatever is showing.
func (n *navigator) Open(page shell.Page) { n.pages = append(n.pages, page) }

// Back closes the topmost page.
func (n *navigator) Back() { n.pages = n.pages[:max(0, len(n.pages)-1)] }

// Home closes every page, which leaves the tabs or their cover.
func (n *navigator) Home() {
	for _, page := range n.pages {
		stopWork(page)
	}
	n.pages = nil
}

func stopWork(page shell.Page) {
	if working, ok := page.(shell.WorkingPage); ok {
		working.StopWork()
	}
}

// Cover closes every page, and shows this one in place of the tabs.
func (n *navigator) Cover(page shell.Page) {
	n.Home()
	stopWork(n.cover)
	n.cover = page
}

// ShowTabs closes every page and the cover.
func (n *navigator) ShowTabs() {
	n.Cover(nil)
	n.row.refresh()
}

// IsOpen reports whether a page is open, even under others.
func (n *navigator) IsOpen(page shell.Page) bool { return slices.Contains(n.pages, page) }

// ReturnTo closes every page and dialog over an open page.
func (n *navigator) ReturnTo(page shell.Page) {
	i := slices.Index(n.pages, page)
	if i >= 0 {
		n.cancelDialogs()
		n.pages = n.pages[:i+1]
	}
}

// GoToField closes every page and the cover, and puts the cursor on a field.
func (n *navigator) GoToField(resource string, at model.Path) {
	n.ShowTabs()
	n.row.reveal(resource, at)
}

// Ask shows a dialog.
func (n *navigator) Ask(title string, screen shell.Dialog) {
	n.dialogs = append(n.dialogs, dialog{title, screen})
}

// Dismiss closes a dialog that has done its job.
func (n *navigator) Dismiss(screen shell.Dialog) {
	n.dialogs = slices.DeleteFunc(n.dialogs, func(d dialog) bool { return d.screen == screen })
}

// Cancel closes a dialog that the user leaves.
func (n *navigator) Cancel(screen shell.Dialog) {
	n.Dismiss(screen)
	screen.Cancelled()
}

func (n *navigator) cancelDialogs() {
	for n.inDialog() {
		n.Cancel(n.dialogs[len(n.dialogs)-1].screen)
	}
}

func (n *navigator) topDialog() (dialog, bool) {
	if len(n.dialogs) == 0 {
		return dialog{}, false
	}
	return n.dialogs[len(n.dialogs)-1], true
}

func (n *navigator) inDialog() bool { return len(n.dialogs) > 0 }

// topPage returns nil if the tabs show.
func (n *navigator) topPage() shell.Page {
	if len(n.pages) == 0 {
		return n.cover
	}
	return n.pages[len(n.pages)-1]
}

// focused returns the screen that has the keys, or nil if the tab row has them.
func (n *navigator) focused() shell.Screen {
	if top, ok := n.topDialog(); ok {
		return top.screen
	}
	switch {
	case n.topPage() != nil:
		return n.topPage()
	case n.row.Focused():
		return nil
	}
	return n.row.current()
}
