package shell

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/backlog"
	"github.com/spsauth/spsauth/internal/signals"
)

// Runner implements Tasks. Only the root model holds it.
type Runner struct {
	// Timer, Execute and Copier are Bubble Tea's, except in tests, which keep the time and have no terminal.
	Timer   func(time.Duration, func(time.Time) tea.Msg) tea.Cmd
	Execute func(*exec.Cmd, tea.ExecCallback) tea.Cmd
	Copier  func(string) tea.Cmd

	ctx      context.Context
	cancel   context.CancelFunc
	pending  []tea.Cmd
	working  sync.WaitGroup
	tasks    []*Task // those that may still report
	tempDirs []string
}

// NewRunner returns a runner whose work ends with ctx.
func NewRunner(ctx context.Context) *Runner {
	ctx, cancel := context.WithCancel(ctx)
	return &Runner{Timer: tea.Tick, Execute: tea.ExecProcess, Copier: tea.SetClipboard, ctx: ctx, cancel: cancel}
}

// Start runs work in the background.
func (r *Runner) Start(work Work) *Task {
	ctx, cancel := context.WithCancel(r.ctx)
	task := &Task{cancel: cancel}
	events := backlog.NewQueue[Event]()
	report := events.Put
	r.tasks = append(r.tasks, task)
	r.working.Go(func() {
		defer events.Close()
		defer cancel()
		last := forwardPanic(func() Event { return work(ctx, report) })
		report(func() {
			task.finished = true
			last()
		})
	})
	r.listen(task, events)
	return task
}

// forwardPanic carries a panic over to the update loop, where Bubble Tea restores the terminal.
func forwardPanic(work func() Event) (last Event) {
	defer func() {
		cause := recover()
		if cause != nil {
			stack := debug.Stack()
			last = func() { panic(fmt.Sprintf("%v\n\n%s", cause, stack)) }
		}
	}()
	return work()
}

func (r *Runner) listen(task *Task, events *backlog.Queue[Event]) {
	r.Emit(func() tea.Msg {
		event, more := events.Next()
		return Event(func() {
			if !more {
				r.tasks = slices.DeleteFunc(r.tasks, func(t *Task) bool { return t == task })
				return
			}
			r.listen(task, events)
			if !task.abandoned {
				event()
			}
		})
	})
}

// After runs an event on the update loop once some time has passed.
func (r *Runner) After(delay time.Duration, event Event) {
	r.Emit(r.Timer(delay, func(time.Time) tea.Msg { return event }))
}

// Exec lends the terminal to a program.
func (r *Runner) Exec(program, environ []string, done func(error)) {
	cmd := exec.CommandContext(r.ctx, program[0], program[1:]...)
	cmd.Env = environ
	takeBack := signals.Lend()
	r.Emit(r.Execute(cmd, func(err error) tea.Msg {
		takeBack()
		return Event(func() { done(err) })
	}))
}

// TempDir makes a private folder that Wait removes.
func (r *Runner) TempDir() (string, error) {
	dir, err := os.MkdirTemp("", "spsauth-edit-")
	if err == nil {
		r.tempDirs = append(r.tempDirs, dir)
	}
	return dir, err
}

// Busy reports whether any task is at work.
func (r *Runner) Busy() bool {
	return slices.ContainsFunc(r.tasks, func(t *Task) bool { return !t.resting })
}

// Emit queues a command for Bubble Tea.
func (r *Runner) Emit(cmd tea.Cmd) { r.pending = append(r.pending, cmd) }

// Flush returns the commands queued since the last call.
func (r *Runner) Flush() tea.Cmd {
	cmd := tea.Batch(r.pending...)
	r.pending = nil
	return cmd
}

// Wait cancels all work and returns when it has ended, rollbacks included.
func (r *Runner) Wait() {
	r.cancel()
	r.working.Wait()
	for _, dir := range r.tempDirs {
		_ = os.RemoveAll(dir) // There is nobody left to tell.
	}
}
