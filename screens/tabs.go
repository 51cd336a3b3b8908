package screens

import (
	"slices"

	"github.com/spsauth/spsauth/ui"
)

// tabScreen is a screen on the tab row.
type tabScreen interface {
	// shown is called when the tab comes into view, and again whenever the draft changes under it.
	shown()
}

func (a *app) openTabs() {
	a.pages, a.tab = nil, 0
	a.tabs = []layer{{newLoginTab(a), "Login"}}
	a.refreshTab()
}

func (a *app) refreshTab() { a.tabs[a.tab].screen.(tabScreen).shown() }

func (a *app) showTab(i int) {
	a.tab = (i + len(a.tabs)) % len(a.tabs)
	a.refreshTab()
}

func (a *app) tabRowActions() []ui.Action {
	actions := []ui.Action{
		{Key: a.keys.enterTab, Hint: "open", Do: func() { a.onTabs = false }},
		{Key: a.keys.quit, Hint: "quit", Do: a.quit},
	}
	if len(a.tabs) == 1 {
		return actions
	}
	return slices.Concat([]ui.Action{
		{Key: a.keys.nextTab, Hint: "tabs", Do: func() { a.showTab(a.tab + 1) }},
		{Key: a.keys.previousTab, Do: func() { a.showTab(a.tab - 1) }},
	}, actions)
}

// toTabs is the action that steps out of a tab.
func (a *app) toTabs() ui.Action {
	return ui.Action{Key: a.keys.back, Hint: "tabs", Rank: rankRest, Do: func() { a.onTabs = true }}
}
