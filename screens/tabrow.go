package screens

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// tabRow is the tabs and which of them shows. It implements shell.TabRow.
type tabRow struct {
	keys *shell.Keys
	quit func()

	tabs    []shell.Tab // none until connected
	index   int
	focused bool
}

func (r *tabRow) current() shell.Tab { return r.tabs[r.index] }

func (r *tabRow) titles() []string {
	titles := make([]string, len(r.tabs))
	for i, tab := range r.tabs {
		titles[i] = tab.Title()
	}
	return titles
}

// fill sets the tabs, and picks the one with that title, or else the first.
func (r *tabRow) fill(tabs []shell.Tab, first string) {
	r.tabs = tabs
	r.index = max(0, slices.IndexFunc(tabs, func(t shell.Tab) bool { return strings.EqualFold(t.Title(), first) }))
}

func (r *tabRow) refresh() { r.current().Refresh() }

// forget has each tab fetch its content again when it is next shown.
func (r *tabRow) forget() {
	for _, tab := range r.tabs {
		tab.Forget()
	}
	r.refresh()
}

// show goes round at the ends.
func (r *tabRow) show(index int) {
	r.index = (index + len(r.tabs)) % len(r.tabs)
	r.refresh()
}

func (r *tabRow) enter(index int) {
	r.focused = false
	r.show(index)
}

func (r *tabRow) reveal(resource string, at model.Path) {
	r.focused = false
	for i, tab := range r.tabs {
		if tab.Reveal(resource, at) {
			r.index = i
			return
		}
	}
}

// actions are the keys of the row itself.
func (r *tabRow) actions() []ui.Action {
	return append([]ui.Action{
		{Key: r.keys.NextTab, Hint: "tabs", Do: func() { r.show(r.index + 1) }},
		{Key: r.keys.PreviousTab, Do: func() { r.show(r.index - 1) }},
		{Key: r.keys.EnterTab, Hint: "open", Do: func() { r.focused = false }},
		{Key: r.keys.Quit, Hint: "quit", Do: r.quit},
	}, r.numbers()...)
}

func (r *tabRow) numbers() []ui.Action {
	actions := make([]ui.Action, len(r.tabs))
	for i, tab := range r.tabs {
		actions[i] = ui.Action{Key: shell.TabKey(i, tab.Title()), Do: func() { r.enter(i) }}
	}
	return actions
}

func (r *tabRow) Focused() bool { return r.focused }

func (r *tabRow) StepOut() ui.Action {
	return ui.Action{Key: r.keys.Back, Hint: "tabs", Rank: shell.RankRest, Do: func() { r.focused = true }}
}

func (r *tabRow) Exits() []ui.Action {
	return append(r.numbers(), r.StepOut(), ui.Action{Key: r.keys.Quit, Do: r.quit})
}
