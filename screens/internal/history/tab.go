// Package history is the History tab: the commits made to this appliance from this machine.
package history

import (
	"context"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

type tab struct {
	sh      shell.Shell
	session *workflow.Session
	draft   *workspace.Draft
	loader  *widget.Loader
	browser *widget.Browser

	entries    []store.Entry
	unreadable []error
}

// New returns the tab.
func New(sh shell.Shell, row shell.TabRow, session *workflow.Session, draft *workspace.Draft) shell.Tab {
	return &tab{
		sh:      sh,
		session: session,
		draft:   draft,
		loader:  widget.NewLoader(sh, row, "Reading the history"),
		browser: widget.NewBrowser(sh, row),
	}
}

func (t *tab) Title() string { return "History" }

func (t *tab) Forget() { t.loader.Forget() }

func (t *tab) Reveal(string, model.Path) bool { return false }

func (t *tab) Refresh() {
	t.loader.Load(func(context.Context, func(int, int)) (shell.Event, error) {
		entries, unreadable, err := t.session.History(t.session.Appliance.Origin())
		return func() { t.show(entries, unreadable) }, err
	})
}

func (t *tab) show(entries []store.Entry, unreadable []error) {
	t.entries = entries
	t.unreadable = unreadable
	t.browser.GoToTop()
	t.browser.Show(widget.Listing{
		Size:      len(entries),
		ListWidth: 70,
		Empty:     "No commit to this appliance has been made from here yet. Each one will be listed, with a way back.",
		Search: func(i int) string {
			return strings.ToLower(appliance.When(entries[i].Time) + " " + entries[i].User + " " + entries[i].Message)
		},
		Title:  func(i int) string { return fmt.Sprintf("History entry %d", entries[i].Number) },
		Line:   func(i int) string { return t.line(entries[i]) },
		Detail: func(i, width, _ int) []string { return t.detail(entries[i], width) },
	})
}

func (t *tab) line(e store.Entry) string {
	theme := t.sh.Draw.Theme
	role := ui.Good
	text := model.Printable(e.Message)
	unconfirmed := e.Confirmation != "" && e.Confirmation != appliance.Confirmed
	if e.Outcome != string(appliance.Applied) || unconfirmed {
		role = ui.Warn
		text = theme.Paint(ui.Warn, model.Printable(appliance.Standing(e))) + "  " + text
	}
	if e.Outcome == string(appliance.NotApplied) {
		role = ui.Bad
	}
	user := theme.Fit(model.Printable(e.User), 10)
	return fmt.Sprintf("%s %3d  %s  %s  %s", theme.Mark(role), e.Number, appliance.When(e.Time), user, text)
}

func (t *tab) detail(e store.Entry, width int) []string {
	draw := t.sh.Draw
	about := fmt.Sprintf("Entry %d, by %s: %s.", e.Number, e.User, appliance.Standing(e))
	if e.Reverts > 0 {
		about += fmt.Sprintf(" It reverts entry %d.", e.Reverts)
	}
	lines := draw.Text(ui.Plain, model.Printable(about), width)
	if e.Message != "" {
		lines = append(lines, draw.Text(ui.Muted, model.Printable(e.Message), width)...)
	}
	for _, lost := range appliance.Unrestorable(e) {
		lines = append(lines, draw.Marked(ui.Warn, lost, width)...)
	}
	changes := appliance.Replayed(t.draft.Current(), e.Writes).Changes()
	return slices.Concat(lines, []string{""}, draw.Changes(changes, width))
}

func (t *tab) Take(msg tea.Msg) bool { return t.loader.Loaded() && t.browser.Take(msg) }

func (t *tab) Actions() []ui.Action {
	if !t.loader.Loaded() {
		return t.loader.Actions(t.Refresh)
	}
	start := func(i int) { revert(t.sh, t.session, t.draft, t.entries[i]) }
	return t.browser.Actions(
		t.browser.OpenDetail(),
		t.browser.OnItem(t.sh.Keys.Revert, "revert", start, t.whyNotRevert))
}

func (t *tab) whyNotRevert(i int) string {
	if err := t.session.Appliance.Revertible(t.entries[i]); err != nil {
		return workflow.Sentences(err)
	}
	return t.draft.WhyNotEdit()
}

func (t *tab) View(width, height int) ui.Page {
	if !t.loader.Loaded() {
		return t.loader.View(width)
	}
	var above []string
	if len(t.unreadable) > 0 {
		text := ui.Count(len(t.unreadable), "file") + " cannot be read. " + workflow.Sentences(t.unreadable[0])
		above = t.sh.Draw.Marked(ui.Warn, text, width)
	}
	page := shell.Below(above, t.browser.View, width, height)
	page.Help = "Commits made with spsauth on this machine. Others leave no entry here."
	return page
}
