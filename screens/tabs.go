package screens

import (
	"github.com/spsauth/spsauth/ui"
)

// tabScreen is a screen on the tab row.
type tabScreen interface {
	// shown is called when the tab comes into view, and again whenever the draft changes under it.
	shown()
}

func (a *app) openTabs() {
	a.pages, a.tab = nil, 0
	a.tabs = []layer{{newLoginTab(a), "Login"}, {newUsersTab(a), "Users"}, {newAccessTab(a), "Access"}, {newHistoryTab(a), "History"}}
	if a.hasObjects {
		a.tabs[0].screen = newObjectsTab(a)
	}
	if a.options.Start == "access" {
		a.tab = 2
	}
	a.refreshTab()
}

func (a *app) refreshTab() { a.tabs[a.tab].screen.(tabScreen).shown() }

// forgetTabs has each tab fetch its content again when it is next shown.
func (a *app) forgetTabs() {
	for _, tab := range a.tabs {
		if t, ok := tab.screen.(interface{ forget() }); ok {
			t.forget()
		}
	}
	a.refreshTab()
}

func (a *app) showTab(i int) {
	a.tab = (i + len(a.tabs)) % len(a.tabs)
	a.refreshTab()
}

func (a *app) tabRowActions() []ui.Action {
	return append([]ui.Action{
		{Key: a.keys.nextTab, Hint: "tabs", Do: func() { a.showTab(a.tab + 1) }},
		{Key: a.keys.previousTab, Do: func() { a.showTab(a.tab - 1) }},
		{Key: a.keys.enterTab, Hint: "open", Do: func() { a.onTabs = false }},
		{Key: a.keys.quit, Hint: "quit", Do: a.quit},
	}, a.tabNumbers()...)
}

func (a *app) tabNumbers() []ui.Action {
	actions := make([]ui.Action, len(a.tabs))
	for i := range a.tabs {
		actions[i] = ui.Action{Key: a.keys.tabs[i], Do: func() { a.onTabs = false; a.showTab(i) }}
	}
	return actions
}

// leavingList are the ways out of a tab in which nothing is typed.
func (a *app) leavingList() []ui.Action {
	return append(a.tabNumbers(), a.toTabs(), ui.Action{Key: a.keys.quit, Do: a.quit})
}

// toTabs is the action that steps out of a tab.
func (a *app) toTabs() ui.Action {
	return ui.Action{Key: a.keys.back, Hint: "tabs", Rank: rankRest, Do: func() { a.onTabs = true }}
}
