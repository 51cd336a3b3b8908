package widget

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// TextPage is a page to read.
type TextPage struct {
	Shell   shell.Shell
	Heading string
	Help    string
	Lines   func(width int) []string // called again only when the width changes
	Keys    func() []ui.Action       // beyond scrolling and going back; may be nil

	// OpenedBy is the key that opened the page, which closes it too. It may be empty.
	OpenedBy ui.Key

	pager Pager
	width int
}

// Title implements shell.Page.
func (t *TextPage) Title() string { return t.Heading }

// Take implements shell.Screen.
func (t *TextPage) Take(tea.Msg) bool { return false }

// Actions implements shell.Screen.
func (t *TextPage) Actions() []ui.Action {
	var own []ui.Action
	if t.Keys != nil {
		own = t.Keys()
	}
	scrolling := t.pager.Actions(t.Shell.Keys)
	scrolling[0].Key.Shown = "up/down"
	scrolling[0].Hint = "scroll"
	back := ui.Action{Key: t.Shell.Keys.Back, Hint: "back", Do: t.Shell.Nav.Back}
	actions := slices.Concat(own, scrolling, []ui.Action{back})
	if len(t.OpenedBy.Names) > 0 {
		closing := ui.Key{Names: t.OpenedBy.Names, Help: "Close this view"}
		actions = append(actions, ui.Action{Key: closing, Do: t.Shell.Nav.Back})
	}
	return actions
}

// View implements shell.Screen.
func (t *TextPage) View(width, height int) ui.Page {
	if width != t.width {
		t.width = width
		t.pager.window.SetContentLines(t.Lines(width))
	}
	page := t.pager.redraw(width, height)
	page.Help = t.Help
	return page
}
