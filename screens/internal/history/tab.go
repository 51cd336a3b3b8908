// Package history is the History tab: the commits made to this appliance from this machine.
package history

import (
	"context"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/outline"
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

	walk         store.Walk
	entries      entries
	readingOlder *shell.Task
	unfolded     bool // the detail shows what follows from a change too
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

// NameKnown implements shell.NameUser: the entries are picked by the appliance's name.
func (t *tab) NameKnown() { t.Forget() }

func (t *tab) Forget() {
	t.loader.Forget()
	t.readingOlder.Abandon()
}

func (t *tab) Reveal(string, model.Path) bool { return false }

func (t *tab) Refresh() {
	t.loader.Load(func(ctx context.Context, _ func(int, int)) (shell.Event, error) {
		walk, err := t.session.Appliance.History()
		if err != nil {
			return nil, err
		}
		newest, err := readEntries(ctx, walk, false)
		return func() {
			t.walk = walk
			t.browser.GoToTop()
			t.show(newest)
			t.readOlderIfWanted()
		}, err
	})
}

// readOlderIfWanted reads the rest of the history once there is a filter, or the cursor nears the end.
func (t *tab) readOlderIfWanted() {
	cursor, _ := t.browser.Current()
	wanted := !t.browser.Filter.Empty() || cursor >= firstEntries/2
	if !wanted || !t.entries.hasOlder || t.readingOlder.Running() {
		return
	}
	walk := t.walk
	t.readingOlder = t.sh.Tasks.Start(func(ctx context.Context, _ func(shell.Event)) shell.Event {
		all, err := readEntries(ctx, walk, true)
		return func() {
			if err == nil { // It fails only if it is cancelled.
				t.show(all)
			}
		}
	})
}

func (t *tab) show(read entries) {
	t.entries = read
	entries := read.list
	t.browser.Show(widget.Listing{
		Size:      len(entries),
		ListWidth: 70,
		Empty: "No commit to this appliance has been made from here yet. " +
			"Each will be listed, and you can revert it.",
		Search: func(i int) string {
			return strings.ToLower(appliance.When(entries[i].Time) + " " + entries[i].User + " " + entries[i].Message)
		},
		Title:  func(i int) string { return title(entries[i]) },
		Line:   func(i int) string { return t.line(entries[i]) },
		Detail: func(i, width, _ int) []string { return t.detail(i, width, t.unfolded) },
	})
}

func (t *tab) line(e store.Entry) string {
	theme := t.sh.Draw.Theme
	role := ui.Good
	text := model.Printable(e.Message)
	unconfirmed := e.Confirmation != "" && e.Confirmation != appliance.Confirmed
	if e.Outcome != string(appliance.Applied) || unconfirmed {
		role = ui.Warn
		text = theme.Paint(ui.Warn, model.Printable(appliance.EntryStatus(e))) + "  " + text
	}
	if e.Outcome == string(appliance.NotApplied) {
		role = ui.Bad
	}
	user := theme.Fit(model.Printable(e.User), 10)
	return fmt.Sprintf("%s %3d  %s  %s  %s", theme.Mark(role), e.Number, appliance.When(e.Time), user, text)
}

func (t *tab) detail(i, width int, unfolded bool) []string {
	draw := t.sh.Draw
	e, err := t.entries.whole(t.session.Store, i)
	if err != nil {
		return draw.Marked(ui.Bad, workflow.Sentences(err), width)
	}
	about := fmt.Sprintf("Entry %d, by %s: %s.", e.Number, e.User, appliance.EntryStatus(e))
	if e.Reverts > 0 {
		about += fmt.Sprintf(" It reverts entry %d.", e.Reverts)
	}
	lines := draw.Text(ui.Plain, model.Printable(about), width)
	if e.Message != "" {
		lines = append(lines, draw.Text(ui.Muted, model.Printable(e.Message), width)...)
	}
	mismatch := t.session.Appliance.Mismatch(appliance.RecordOf(e))
	if mismatch != "" {
		lines = append(lines, draw.Marked(ui.Warn, "It was made on "+mismatch+".", width)...)
	}
	for _, lost := range appliance.Unrestorable(e) {
		lines = append(lines, draw.Marked(ui.Warn, lost, width)...)
	}
	changes := appliance.Replayed(t.draft.Current(), e.Writes).Changes()
	rows := outline.Rows(changes, nil, func(string) bool { return unfolded })
	return slices.Concat(lines, []string{""}, draw.Outline(rows, width, ui.NoCursor).Lines)
}

// open shows the whole of an entry, with its folds open.
func (t *tab) open(i int) {
	entry := t.entries.list[i]
	t.sh.Nav.Open(&widget.TextPage{
		Shell:    t.sh,
		Heading:  title(entry),
		Lines:    func(width int) []string { return t.detail(i, width, true) },
		Keys:     func() []ui.Action { return []ui.Action{t.copyAction()} },
		OpenedBy: t.sh.Keys.Enter,
	})
}

func title(e store.Entry) string { return fmt.Sprintf("History entry %d", e.Number) }

func (t *tab) foldAction() ui.Action {
	key := t.sh.Keys.Unfold
	hint := "unfold"
	if t.unfolded {
		hint = "fold"
	}
	return shell.Ranked(shell.RankRest, t.browser.OnItem(key, hint, func(int) { t.unfolded = !t.unfolded }, nil))
}

// copyAction copies the command that reverts the entry or, if there is none, its message.
func (t *tab) copyAction() ui.Action {
	i, ok := t.browser.Current()
	if !ok {
		return t.sh.CopyAction("the message", "")
	}
	entry := t.entries.list[i]
	command := t.session.RevertCommand(entry)
	if command == nil || t.session.Appliance.Revertible(entry) != nil {
		return t.sh.CopyAction("the message", model.Printable(entry.Message))
	}
	return t.sh.CopyAction("the revert command", command.String())
}

func (t *tab) Take(msg tea.Msg) bool {
	if !t.loader.Loaded() || !t.browser.Take(msg) {
		return false
	}
	t.readOlderIfWanted()
	return true
}

func (t *tab) Actions() []ui.Action {
	if !t.loader.Loaded() {
		return t.loader.Actions(t.Refresh)
	}
	actions := t.browser.Actions(
		t.browser.OnItem(t.sh.Keys.Enter, "open", t.open, nil),
		t.browser.OnItem(t.sh.Keys.Revert, "revert", t.revert, t.whyNotRevert),
		t.foldAction(),
		t.copyAction())
	for i, action := range actions {
		if action.Do != nil {
			actions[i].Do = func() {
				action.Do() // It may move the cursor.
				t.readOlderIfWanted()
			}
		}
	}
	return actions
}

func (t *tab) revert(i int) {
	entry, err := t.entries.whole(t.session.Store, i)
	if widget.Succeeded(t.sh, err) {
		revert(t.sh, t.session, t.draft, entry)
	}
}

func (t *tab) whyNotRevert(i int) string {
	if err := t.session.Appliance.Revertible(t.entries.list[i]); err != nil {
		return workflow.Sentences(err)
	}
	return t.draft.WhyNotEdit()
}

func (t *tab) View(width, height int) ui.Page {
	if !t.loader.Loaded() {
		return t.loader.View(width)
	}
	var above []string
	unreadable := t.entries.unreadable
	if len(unreadable) > 0 {
		text := ui.Count(len(unreadable), "file") + " cannot be read. " + workflow.Sentences(unreadable[0])
		above = t.sh.Draw.Marked(ui.Warn, text, width)
	}
	if t.readingOlder.Running() {
		above = append(above, t.sh.Draw.Busy("Reading older entries"))
	}
	page := shell.Below(above, t.browser.View, width, height)
	page.Help = "Only commits made with spsauth on this machine are listed here."
	return page
}
