package shell

import (
	"context"
	"time"
)

// Event is a message that carries its own handling, which runs on the update loop.
type Event func()

// Work runs in the background, and so must not touch a screen. It hands events that do to report,
// and returns the last one. report never waits, even if the terminal does.
type Work func(ctx context.Context, report func(Event)) Event

// Tasks does slow work off the update loop and brings the results back onto it.
type Tasks interface {
	Lender
	Start(work Work) *Task
	// After runs an event once some time has passed.
	After(delay time.Duration, event Event)
	// Exec lends the terminal, and Ctrl+C with it, to a program, which is killed if the editor ends.
	// environ is all of its environment. done is given its error.
	Exec(program, environ []string, done func(error))
	// TempDir makes a private folder that is removed, at the latest, when the editor ends.
	TempDir() (string, error)
}

// Task is work under way. A nil Task is one that is not running.
type Task struct {
	cancel    context.CancelFunc
	abandoned bool
	finished  bool
	resting   bool
}

// Running reports whether the task's result is still awaited.
func (t *Task) Running() bool { return t != nil && !t.finished && !t.abandoned }

// Cancel asks the work to stop. Its result still arrives.
func (t *Task) Cancel() { t.cancel() }

// Abandon cancels the work and drops whatever it still reports.
func (t *Task) Abandon() {
	if t != nil {
		t.abandoned = true
		t.cancel()
	}
}

// SetResting marks the task as waiting for the user. The editor then counts as idle.
func (t *Task) SetResting(resting bool) { t.resting = resting }
