// Package widget has the parts that screens are built from: prompts, questions, menus, the browser,
// the form of a draft, and pickers for files, certificates and secrets.
package widget

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Listing is what a browser shows. Apart from Search, only what is in view is ever asked for.
type Listing struct {
	Size   int
	Search func(i int) string // what the filter looks in; see Searchable
	Line   func(i int) string
	Detail func(i, width, limit int) []string // may stop once it has more than limit lines
	Title  func(i int) string
	Empty  string

	// ListWidth is what the list needs. The detail goes beside it if there is room, otherwise below.
	ListWidth int
}

// Browser is a tab's list that can be filtered, with a detail that follows the cursor.
type Browser struct {
	Filter Filter

	sh      shell.Shell
	row     shell.TabRow
	listing Listing
	list    ui.List
	visible []int
}

// NewBrowser returns a browser without items.
func NewBrowser(sh shell.Shell, row shell.TabRow) *Browser {
	b := &Browser{sh: sh, row: row}
	b.Filter = Filter{sh: sh, onChange: func() {
		b.GoToTop()
		b.narrow()
	}}
	return b
}

// Show replaces the items. The cursor and the filter stay.
func (b *Browser) Show(listing Listing) {
	b.listing = listing
	b.narrow()
}

func (b *Browser) narrow() {
	b.visible = b.visible[:0]
	for i := range b.listing.Size {
		if b.Filter.Matches(b.listing.Search(i)) {
			b.visible = append(b.visible, i)
		}
	}
	b.move(0)
}

func (b *Browser) move(by int) { b.list.Move(by, len(b.visible)) }

// Visible returns the items that the filter leaves.
func (b *Browser) Visible() []int { return b.visible }

// Current returns the item under the cursor, if there is one.
func (b *Browser) Current() (int, bool) {
	if len(b.visible) == 0 {
		return 0, false
	}
	return b.visible[b.list.Cursor], true
}

// GoToTop puts the cursor on the first visible item.
func (b *Browser) GoToTop() { b.list.Cursor = 0 }

// GoTo puts the cursor on an item, dropping a filter that hides it.
func (b *Browser) GoTo(i int) {
	if !slices.Contains(b.visible, i) {
		b.Filter.clear()
	}
	b.list.Cursor = max(0, slices.Index(b.visible, i))
}

// OnItem returns an action on the item under the cursor. whyNot may be nil.
func (b *Browser) OnItem(key ui.Key, hint string, do func(i int), whyNot func(i int) string) ui.Action {
	i, ok := b.Current()
	action := ui.Action{Key: key, Hint: hint, Do: func() { do(i) }}
	if !ok {
		action.Unavailable = "There is nothing in the list."
	} else if whyNot != nil {
		action.Unavailable = whyNot(i)
	}
	return action
}

// OpenDetail returns the action that shows the whole detail, for when it is longer than its pane.
func (b *Browser) OpenDetail() ui.Action {
	return b.OnItem(b.sh.Keys.Enter, "open", func(i int) {
		detail := b.listing.Detail
		lines := func(width int) []string { return detail(i, width, shell.Far) }
		b.sh.Nav.Open(NewClosingPage(b.sh, b.sh.Keys.Enter, b.listing.Title(i), lines))
	}, nil)
}

// Take offers a key to the filter.
func (b *Browser) Take(msg tea.Msg) bool { return b.Filter.take(msg) }

// Actions returns a tab's own actions among those of the filter, the list and the tab row.
func (b *Browser) Actions(own ...ui.Action) []ui.Action {
	moving := b.sh.Keys.Moving(b.move, b.list.PageSize())
	filtering := b.Filter.actions()
	filtering[0].Rank = shell.RankTest
	if b.Filter.input != nil {
		return slices.Concat(filtering, moving)
	}
	return slices.Concat(own, filtering, moving, b.row.Exits(), []ui.Action{b.copyName()})
}

// copyName comes last, so that a tab can have something better to copy.
func (b *Browser) copyName() ui.Action {
	name := ""
	if i, ok := b.Current(); ok {
		name = b.listing.Title(i)
	}
	return b.sh.CopyAction("the name", name)
}

// Rows draws the visible items one to a line, after the cursor's gutter.
func (b *Browser) Rows(height int, line func(i int, current bool) string) ui.Page {
	return b.list.Draw(len(b.visible), height, func(n int, current bool) string {
		return b.sh.Draw.Theme.Gutter(current && !b.row.Focused()) + line(b.visible[n], current)
	})
}

// View draws the filter, the list and the detail.
func (b *Browser) View(width, height int) ui.Page {
	return shell.Below(b.Filter.Lines(width), b.listAndDetail, width, height)
}

func (b *Browser) listAndDetail(width, height int) ui.Page {
	const leastDetailWidth = 44
	i, ok := b.Current()
	if !ok {
		text := b.listing.Empty
		if b.listing.Size > 0 {
			text = "Nothing matches the filter. Esc clears it."
		}
		return ui.Page{Lines: b.sh.Draw.Text(ui.Muted, text, width)}
	}
	theme := b.sh.Draw.Theme
	line := func(i int, _ bool) string { return b.listing.Line(i) }
	if width-b.listing.ListWidth > leastDetailWidth {
		listWidth := max(b.listing.ListWidth, width/3)
		page := b.Rows(height, line)
		page.Lines = theme.Columns(page.Lines, b.detail(i, width-listWidth-1, height), listWidth, height)
		return page
	}
	listHeight := min(len(b.visible), max(3, height/3))
	page := b.Rows(listHeight, line)
	page.Lines = append(page.Lines, theme.Rule(page.Below, width))
	page.Lines = append(page.Lines, b.detail(i, width, height-listHeight-1)...)
	page.Below = false
	return page
}

func (b *Browser) detail(i, width, height int) []string {
	lines := b.listing.Detail(i, width, height)
	if len(lines) > height {
		return append(lines[:max(0, height-1)], "  "+b.sh.Draw.Theme.Paint(ui.Muted, "Enter shows the rest."))
	}
	return lines
}
