package widget

import (
	"context"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Fetch reads what a tab shows. Its event runs only if it returns no error.
type Fetch func(ctx context.Context, advance func(done, total int)) (shell.Event, error)

// Loader fetches what a tab needs before it can show anything, and stands in for the tab until then.
type Loader struct {
	sh   shell.Shell
	row  shell.TabRow
	what string

	task        *shell.Task
	done, total int
	err         error
	loaded      bool
}

// NewLoader returns a loader that calls its work what, such as "Reading the history".
func NewLoader(sh shell.Shell, row shell.TabRow, what string) *Loader {
	return &Loader{sh: sh, row: row, what: what}
}

// Loaded reports whether the tab has what it needs.
func (l *Loader) Loaded() bool { return l.loaded }

// Load fetches, unless that is done or under way.
func (l *Loader) Load(fetch Fetch) {
	if l.loaded || l.task.Running() {
		return
	}
	l.err = nil
	l.total = 0
	l.task = l.sh.Tasks.Start(func(ctx context.Context, report func(shell.Event)) shell.Event {
		use, err := fetch(ctx, func(done, total int) {
			report(func() { l.done, l.total = done, total })
		})
		return func() {
			l.err = err
			l.loaded = err == nil
			if l.loaded {
				use()
			} else {
				l.sh.Nav.LogInAgain(err, func() { l.Load(fetch) })
			}
		}
	})
}

// Forget makes the next Load fetch again.
func (l *Loader) Forget() {
	l.task.Abandon()
	l.loaded = false
}

// Actions are the tab's keys until it has loaded. retry is what makes the tab call Load.
func (l *Loader) Actions(retry func()) []ui.Action {
	if l.task.Running() {
		return []ui.Action{{Key: l.sh.Keys.Back, Hint: "cancel", Do: l.cancel}}
	}
	return append([]ui.Action{{Key: l.sh.Keys.Enter, Hint: "try again", Do: retry}}, l.row.Exits()...)
}

func (l *Loader) cancel() {
	l.task.Abandon()
	l.err = context.Canceled
}

// View says how far the loading has come, or why it failed.
func (l *Loader) View(width int) ui.Page {
	switch {
	case l.err != nil:
		return ui.Page{Lines: l.sh.Draw.Marked(ui.Bad, l.what+" failed. "+workflow.Sentences(l.err), width)}
	case l.total > 0:
		return ui.Page{Lines: l.sh.Draw.Progress(l.what, l.done, l.total, width)}
	}
	return ui.Page{Lines: []string{l.sh.Draw.Busy(l.what)}}
}
