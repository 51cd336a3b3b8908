package widget

import (
	"context"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// Job is slow work. Its event runs only if it returns no error.
type Job func(ctx context.Context) (shell.Event, error)

// asWork returns the job as work, and the function that runs its event once the work has succeeded.
func (j Job) asWork(doing string) (work workflow.Work, then func()) {
	var event shell.Event
	run := func(ctx context.Context) (err error) {
		event, err = j(ctx)
		return err
	}
	return workflow.Work{Doing: doing, Run: run}, func() { event() }
}

// Await does a job that the user cannot do without, behind a spinner that can be cancelled.
func Await(sh shell.Shell, doing string, job Job) {
	work, then := job.asWork(doing)
	showWork(sh, work, func(err error) {
		if Succeeded(sh, err) {
			then()
		}
	})
}

// pendingWork calls done exactly once: with the error of the work, or at once when it is cancelled.
// A nil pendingWork is one that is not running.
type pendingWork struct {
	doing string
	task  *shell.Task
	done  func(error)
}

func startWork(sh shell.Shell, work workflow.Work, done func(error)) *pendingWork {
	task := sh.Tasks.Start(func(ctx context.Context, _ func(shell.Event)) shell.Event {
		err := work.Run(ctx)
		return func() { done(err) }
	})
	return &pendingWork{doing: work.Doing, task: task, done: done}
}

func (w *pendingWork) running() bool { return w != nil && w.task.Running() }

func (w *pendingWork) cancel() {
	if w.running() {
		w.task.Abandon()
		w.done(workflow.ErrCancelled)
	}
}

// waiting is the dialog for work.
type waiting struct {
	sh   shell.Shell
	work *pendingWork
}

func showWork(sh shell.Shell, work workflow.Work, done func(error)) {
	dialog := &waiting{sh: sh}
	dialog.work = startWork(sh, work, func(err error) {
		sh.Nav.Dismiss(dialog)
		done(err)
	})
	sh.Nav.Ask("Please wait", dialog)
}

func (w *waiting) Cancelled() { w.work.cancel() }

func (w *waiting) Take(tea.Msg) bool { return false }

func (w *waiting) Actions() []ui.Action {
	return []ui.Action{{Key: w.sh.Keys.Back, Hint: "cancel", Do: w.work.cancel}}
}

func (w *waiting) View(int, int) ui.Page {
	return ui.Page{Lines: []string{"", w.sh.Draw.Busy(w.work.doing), ""}}
}
