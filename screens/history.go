package screens

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// historyTab lists this appliance's commits, and reverts one.
type historyTab struct {
	*browser
	loading    loader
	entries    []store.Entry
	unreadable []error
}

func newHistoryTab(a *app) *historyTab {
	return &historyTab{browser: newBrowser(a), loading: loader{what: "Reading the history"}}
}

func (t *historyTab) forget() { t.loading.forget() }

func (t *historyTab) shown() {
	on := t.appliance
	t.loading.load(t.app, func(context.Context, func(int, int)) (event, error) {
		entries, unreadable, err := on.History()
		return func() {
			t.entries, t.unreadable, t.list.Cursor = entries, unreadable, 0
			t.show(listing{
				size: len(entries), listWidth: 70, line: t.entryLine, detail: t.entryDetail,
				title: func(i int) string { return fmt.Sprintf("History entry %d", entries[i].Number) },
				search: func(i int) string {
					return strings.ToLower(appliance.When(entries[i].Time) + " " + entries[i].User + " " + entries[i].Message)
				},
				empty: "No commit to this appliance has been made from here yet. Each one will be listed, with a way back.",
			})
		}, err
	})
}

func (t *historyTab) entryLine(i, _ int) string {
	e := t.entries[i]
	role, note := ui.Good, ""
	if e.Outcome != string(appliance.Applied) || e.Confirmation != "" && e.Confirmation != appliance.Confirmed {
		role, note = ui.Warn, t.theme.Paint(ui.Warn, model.Printable(appliance.Standing(e)))+"  "
	}
	if e.Outcome == string(appliance.NotApplied) {
		role = ui.Bad
	}
	return fmt.Sprintf("%s %3d  %s  %s  %s%s", t.theme.Mark(role), e.Number, appliance.When(e.Time), t.theme.Fit(model.Printable(e.User), 10), note, model.Printable(e.Message))
}

func (t *historyTab) entryDetail(i, width, _ int) []string {
	e := t.entries[i]
	about := fmt.Sprintf("Entry %d, by %s: %s.", e.Number, e.User, appliance.Standing(e))
	if e.Reverts > 0 {
		about += fmt.Sprintf(" It reverts entry %d.", e.Reverts)
	}
	lines := t.text(ui.Plain, model.Printable(about), width)
	if e.Message != "" {
		lines = append(lines, t.text(ui.Muted, model.Printable(e.Message), width)...)
	}
	for _, lost := range appliance.Unrestorable(e) {
		lines = append(lines, t.marked(ui.Warn, lost, width)...)
	}
	return slices.Concat(lines, []string{""}, t.theme.Review(nil, appliance.Replayed(t.draft, e.Writes).Changes(), width, ui.NoCursor).Lines)
}

func (t *historyTab) actions() []ui.Action {
	if !t.loading.loaded {
		return t.loading.actions(t.app)
	}
	return t.with(t.openDetail(), t.onItem(t.keys.revert, "revert", func(i int) { revert(t.app, t.entries[i]) }, func(i int) string {
		if err := t.appliance.Revertible(t.entries[i]); err != nil {
			return explain(err)
		}
		return t.whyNotEdit()
	}))
}

func (t *historyTab) view(width, height int) ui.Page {
	if !t.loading.loaded {
		return t.loading.view(t.app, width)
	}
	var above []string
	if len(t.unreadable) > 0 {
		above = t.marked(ui.Warn, ui.Count(len(t.unreadable), "file")+" cannot be read. "+explain(t.unreadable[0]), width)
	}
	page := t.browser.view(width, height-len(above))
	page.Lines, page.Help = append(above, page.Lines...), "Commits made with spsauth on this machine. Others leave no entry here."
	return page
}

// revert makes the draft what an entry replaced, and opens the review.
func revert(a *app, entry store.Entry) {
	start := func() {
		on, draft := a.appliance, a.draft.ResetAll()
		await(a, "Reading live", func(ctx context.Context) (event, error) {
			draft, err := on.Revert(ctx, draft, entry)
			return func() {
				a.message, a.reverts = appliance.RevertMessage(entry), entry.Number
				a.edit(draft)
				askMissing(a, "The old one cannot be restored: the appliance no longer holds it, and secrets are never saved. Enter the one to use.", func() {
					openReview(a, fmt.Sprintf("This restores what entry %d replaced.", entry.Number))
				})
			}, err
		})
	}
	if len(a.changes) == 0 {
		start()
		return
	}
	confirm(a, "Revert", "The revert takes the place of your draft's "+ui.Count(len(a.changes), "change")+". Go on?", start)
}
