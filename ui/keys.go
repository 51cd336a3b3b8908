package ui

import (
	"slices"

	"charm.land/bubbles/v2/key"
	tea "charm.land/bubbletea/v2"
)

// Key is one binding. The same record drives dispatch, the hint row, the help screen and the key
// table of the manual.
type Key struct {
	Names []string // as Bubble Tea spells them; the first is the one to hint at
	Shown string   // for the hint row, if not the first name
	Help  string
}

// Label returns how the hint row names the key.
func (k Key) Label() string {
	if k.Shown != "" || len(k.Names) == 0 {
		return k.Shown
	}
	return k.Names[0]
}

// Action is what a key does now.
type Action struct {
	Key         Key
	Hint        string // empty keeps it out of the hint row
	Rank        int    // hints of a lower rank come first, and are the last to go when the row is full
	Do          func() // nil for a key that the focused field takes itself
	Unavailable string // why it cannot be done now, if so
}

// Find returns the first action that the key press asks for.
func Find(actions []Action, press tea.KeyPressMsg) (Action, bool) {
	for _, action := range actions {
		if key.Matches(press, key.NewBinding(key.WithKeys(action.Key.Names...))) {
			return action, true
		}
	}
	return Action{}, false
}

// Reachable returns the actions that are not hidden behind an earlier one on the same first key.
func Reachable(actions []Action) []Action {
	var reachable []Action
	for _, a := range actions {
		hides := func(earlier Action) bool { return slices.Contains(earlier.Key.Names, a.Key.Names[0]) }
		if !slices.ContainsFunc(reachable, hides) {
			reachable = append(reachable, a)
		}
	}
	return reachable
}
