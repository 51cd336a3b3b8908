package shell

import (
	"slices"
	"strconv"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/ui"
)

// The order of the hint row, after the keys of the focused field.
const (
	RankReview = iota + 1
	RankEntry
	RankTest
	RankReset
	RankRest
	RankHelp
)

// Far is more than any list is long.
const Far = 1 << 30

// Ranked returns the action with its place in the hint row.
func Ranked(rank int, action ui.Action) ui.Action {
	action.Rank = rank
	return action
}

// Pressed reports whether a message is a press of any of the keys.
func Pressed(msg tea.Msg, keys ...ui.Key) bool {
	press, ok := msg.(tea.KeyPressMsg)
	return ok && slices.ContainsFunc(keys, func(k ui.Key) bool { return slices.Contains(k.Names, press.String()) })
}

// Cancels reports whether a key is one that cancels, rather than one that can wait its turn.
func (k *Keys) Cancels(msg tea.Msg) bool { return Pressed(msg, k.Back, k.Interrupt) }

// Moving returns the keys that every list has. move takes a distance, which may overshoot.
func (k *Keys) Moving(move func(by int), page int) []ui.Action {
	return []ui.Action{
		{Key: k.Down, Do: func() { move(1) }},
		{Key: k.Up, Do: func() { move(-1) }},
		{Key: k.PageDown, Do: func() { move(page) }},
		{Key: k.PageUp, Do: func() { move(-page) }},
		{Key: k.Top, Do: func() { move(-Far) }},
		{Key: k.Bottom, Do: func() { move(Far) }},
	}
}

// Filling returns the keys that move through any form. The first is the one for the next field.
func (k *Keys) Filling(form *ui.Form) []ui.Action {
	actions := []ui.Action{
		{Key: k.Next, Hint: "next", Do: func() { form.Step(1) }},
		{Key: k.Previous, Do: func() { form.Step(-1) }},
		{Key: k.PageDown, Do: func() { form.Move(form.PageSize()) }},
		{Key: k.PageUp, Do: func() { form.Move(-form.PageSize()) }},
	}
	if len(form.Focused().Choices) > 0 && !form.ReadOnly {
		// The field itself takes these keys; this entry is for the hint row and the help screen.
		actions = append(actions, ui.Action{Key: k.Choose, Hint: "choose"})
	}
	return actions
}

// Views returns the keys that go round the n views of a tab.
func (k *Keys) Views(n, current int, show func(view int)) []ui.Action {
	return []ui.Action{
		{Key: k.NextView, Hint: "view", Do: func() { show((current + 1) % n) }},
		{Key: k.PreviousView, Do: func() { show((current + n - 1) % n) }},
	}
}

// TabKey returns the key of the tab at that index of the row. With Alt it works in a text field too.
func TabKey(index int, title string) ui.Key {
	number := strconv.Itoa(index + 1)
	return key("Go to the "+title+" tab", "alt+"+number, number)
}
