package widget

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Filter is the text that narrows a list as it is typed.
type Filter struct {
	sh       shell.Shell
	onChange func()

	input *ui.Input // while it is being typed
	query string
	lower string // the query as it is matched
}

// Searchable joins texts into what Filter.Matches takes.
func Searchable(texts ...string) string { return strings.ToLower(strings.Join(texts, "\n")) }

// Empty reports whether the filter lets everything through.
func (f *Filter) Empty() bool { return f.query == "" }

// Text returns the filter as it was typed.
func (f *Filter) Text() string { return f.query }

// Matches takes text in lower case.
func (f *Filter) Matches(text string) bool { return strings.Contains(text, f.lower) }

// Lines returns the filter's own row, if it is in use.
func (f *Filter) Lines(width int) []string {
	theme := f.sh.Draw.Theme
	switch {
	case f.input != nil:
		return []string{"  " + theme.Paint(ui.Accent, "/") + f.input.View(width-5)}
	case f.query != "":
		return []string{"  " + theme.Paint(ui.Muted, "/"+model.Printable(f.query))}
	}
	return nil
}

func (f *Filter) take(msg tea.Msg) bool {
	if f.input == nil || !f.input.Update(msg) {
		return false
	}
	f.set(f.input.Text())
	return true
}

func (f *Filter) set(query string) {
	if query == f.query {
		return
	}
	f.query = query
	f.lower = strings.ToLower(strings.TrimSpace(query))
	f.onChange()
}

func (f *Filter) clear() {
	f.input = nil
	f.set("")
}

func (f *Filter) edit() { f.input = ui.NewInput(f.sh.Draw.Theme, f.query) }

// actions must come before the list's own, as they take Enter and Esc while there is a filter.
func (f *Filter) actions() []ui.Action {
	keys := f.sh.Keys
	actions := []ui.Action{{Key: keys.Filter, Hint: "filter", Do: f.edit}}
	if f.input != nil {
		actions[0] = ui.Action{Key: keys.Enter, Hint: "keep filter", Do: func() { f.input = nil }}
	}
	if f.input != nil || f.query != "" {
		actions = append(actions, ui.Action{Key: keys.Back, Hint: "clear filter", Do: f.clear})
	}
	return actions
}
