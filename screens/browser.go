package screens

import (
	"context"
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// listing is what a browser shows. Only what is in view is ever asked for, apart from search.
type listing struct {
	size   int
	search func(i int) string // what the filter looks in, in lower case
	line   func(i, width int) string
	detail func(i, width, limit int) []string // may stop once it has more than limit lines
	title  func(i int) string
	empty  string

	// listWidth is what the list needs. The detail goes beside it if there is room, otherwise below.
	listWidth int
}

// browser is a list that can be filtered, with a detail that follows the cursor.
type browser struct {
	filter
	listing
	list    ui.List
	visible []int
}

func newBrowser(a *app) *browser {
	b := &browser{}
	b.filter = filter{app: a, changed: func() { b.list.Cursor = 0; b.narrow() }}
	return b
}

func (b *browser) show(l listing) {
	b.listing = l
	b.narrow()
}

func (b *browser) narrow() {
	b.visible = b.visible[:0]
	for i := range b.size {
		if b.matches(b.search(i)) {
			b.visible = append(b.visible, i)
		}
	}
	b.list.Move(0, len(b.visible))
}

// current returns the item under the cursor, if there is one.
func (b *browser) current() (int, bool) {
	if len(b.visible) == 0 {
		return 0, false
	}
	return b.visible[b.list.Cursor], true
}

// goTo puts the cursor on an item, dropping a filter that hides it.
func (b *browser) goTo(i int) {
	if !slices.Contains(b.visible, i) {
		b.clear()
	}
	b.list.Cursor = max(0, slices.Index(b.visible, i))
}

// onItem is an action on the item under the cursor. whyNot may be nil.
func (b *browser) onItem(key ui.Key, hint string, do func(i int), whyNot func(i int) string) ui.Action {
	i, ok := b.current()
	action := ui.Action{Key: key, Hint: hint, Do: func() { do(i) }}
	if !ok {
		action.Unavailable = "There is nothing in the list."
	} else if whyNot != nil {
		action.Unavailable = whyNot(i)
	}
	return action
}

// openDetail is the action that shows the whole detail, for when it is longer than its pane.
func (b *browser) openDetail() ui.Action {
	return b.onItem(b.keys.enter, "open", func(i int) {
		detail := b.detail
		openLines(b.app, b.title(i), "", func(width int) []string { return detail(i, width, far) })
	}, nil)
}

// whyGone returns the reason that an item which the draft deletes cannot be edited.
func (b *browser) whyGone(action model.Action) string {
	if action != model.Removed {
		return ""
	}
	return "The draft deletes this. " + b.keys.reset.Label() + " keeps it."
}

func whyNoReset(action model.Action) string {
	if action != "" {
		return ""
	}
	return "This is as live has it."
}

// goneDetail is the detail of an item that the draft deletes.
func (b *browser) goneDetail(i, width int) []string {
	return append(b.text(ui.Strong, b.title(i), width), b.text(ui.Edited, "The commit deletes it. "+b.keys.reset.Label()+" keeps it.", width)...)
}

// with returns a screen's own actions among those of the filter and the list.
func (b *browser) with(own ...ui.Action) []ui.Action {
	moving := b.keys.moving(func(by int) { b.list.Move(by, len(b.visible)) }, b.list.PageSize())
	filtering := b.filterActions()
	filtering[0].Rank = rankTest
	if b.input != nil {
		return slices.Concat(filtering, moving)
	}
	return slices.Concat(own, filtering, moving, b.leavingList())
}

const leastDetailWidth = 44

func (b *browser) view(width, height int) ui.Page {
	above := b.lines(width)
	height -= len(above)
	i, ok := b.current()
	if !ok {
		text := b.empty
		if b.size > 0 {
			text = "Nothing matches the filter. Esc clears it."
		}
		return ui.Page{Lines: append(above, b.text(ui.Muted, text, width)...)}
	}
	beside := width-b.listWidth > leastDetailWidth
	listWidth, listHeight := width, min(len(b.visible), max(3, height/3))
	if beside {
		listWidth, listHeight = max(b.listWidth, width/3), height
	}
	page := b.list.Draw(len(b.visible), listHeight, func(n int, focused bool) string {
		return b.theme.Gutter(focused && !b.onTabs) + b.line(b.visible[n], listWidth-3)
	})
	if beside {
		page.Lines = b.theme.Columns(page.Lines, b.pane(i, width-listWidth-1, height), listWidth, height)
	} else {
		page.Lines = slices.Concat(page.Lines, []string{b.theme.Rule(page.Below, width)}, b.pane(i, width, height-listHeight-1))
		page.Below = false
	}
	page.Lines = append(above, page.Lines...)
	return page
}

func (b *browser) pane(i, width, height int) []string {
	lines := b.detail(i, width, height)
	if len(lines) > height {
		return append(lines[:max(0, height-1)], "  "+b.theme.Paint(ui.Muted, "Enter shows the rest."))
	}
	return lines
}

// loader is what a tab needs before it can show anything. It is fetched when the tab is first opened.
type loader struct {
	what        string
	task        *task
	done, total int
	err         error
	loaded      bool
}

// load fetches unless that is done or under way. work's event runs once it has succeeded.
func (l *loader) load(a *app, work func(ctx context.Context, progress func(done, total int)) (event, error)) {
	if l.loaded || l.task.running() {
		return
	}
	l.err, l.total = nil, 0
	l.task = a.start(func(ctx context.Context, report func(event)) event {
		use, err := work(ctx, func(done, total int) { report(func() { l.done, l.total = done, total }) })
		return func() {
			if l.err, l.loaded = err, err == nil; err == nil {
				use()
			} else if expired(err) {
				askLogin(a, func() { l.load(a, work) })
			}
		}
	})
}

// forget makes the next load fetch again.
func (l *loader) forget() {
	l.task.abandon()
	l.loaded = false
}

// actions are a tab's keys until it has loaded.
func (l *loader) actions(a *app) []ui.Action {
	if l.task.running() {
		return []ui.Action{{Key: a.keys.back, Hint: "cancel", Do: func() { l.task.abandon(); l.err = context.Canceled }}}
	}
	return append([]ui.Action{{Key: a.keys.enter, Hint: "try again", Do: a.refreshTab}}, a.leavingList()...)
}

func (l *loader) view(a *app, width int) ui.Page {
	switch {
	case l.err != nil:
		return ui.Page{Lines: a.marked(ui.Bad, l.what+" failed. "+explain(l.err), width)}
	case l.total > 0:
		return ui.Page{Lines: []string{a.busy(fmt.Sprintf("%s: %d of %d", l.what, l.done, l.total))}}
	}
	return ui.Page{Lines: []string{a.busy(l.what)}}
}
