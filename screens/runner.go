package screens

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime/debug"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
)

// event is a message that carries its own handling, which runs on the update loop.
type event func()

const spinnerInterval = 150 * time.Millisecond

// runner does slow work off the update loop and brings the results back onto it.
type runner struct {
	ctx     context.Context
	cancel  context.CancelFunc
	pending []tea.Cmd
	working sync.WaitGroup
	active  int // tasks whose result is still awaited

	frame    int // of the spinner
	spinning bool

	// timer is tea.Tick, except in tests, which keep the time themselves.
	timer func(time.Duration, func(time.Time) tea.Msg) tea.Cmd
	// execute is tea.ExecProcess, except in tests, which have no terminal to lend.
	execute func(*exec.Cmd, tea.ExecCallback) tea.Cmd
	scratch []string // temporary folders, to be gone by the end however that comes
}

func newRunner(ctx context.Context) *runner {
	r := &runner{timer: tea.Tick, execute: tea.ExecProcess}
	r.ctx, r.cancel = context.WithCancel(ctx)
	return r
}

// task is work under way. A nil task is one that is not running.
type task struct {
	cancel    context.CancelFunc
	abandoned bool
	finished  bool
	resting   bool
}

func (t *task) running() bool { return t != nil && !t.finished && !t.abandoned }

// abandon cancels the work and drops whatever it still reports.
func (t *task) abandon() {
	if t != nil {
		t.abandoned = true
		t.cancel()
	}
}

// rest marks a task as waiting for the user, so that the editor counts as idle.
func (r *runner) rest(t *task) {
	t.resting = true
	r.active--
}

// wake ends a rest. It must come before the task ends.
func (r *runner) wake(t *task) {
	if t.resting {
		t.resting = false
		r.active++
	}
}

// start runs work in the background. work must not touch any screen: it hands functions that do to
// report, and returns the last one. report never blocks for long.
func (r *runner) start(work func(ctx context.Context, report func(event)) event) *task {
	ctx, cancel := context.WithCancel(r.ctx)
	t, events := &task{cancel: cancel}, make(chan event, 64)
	report := func(e event) {
		select {
		case events <- e:
		case <-r.ctx.Done():
		}
	}
	r.active++
	r.working.Go(func() {
		defer close(events)
		defer cancel()
		last := guard(func() event { return work(ctx, report) })
		report(func() { t.finished = true; last() })
	})
	r.listen(t, events)
	return t
}

// guard carries a panic over to the update loop, where Bubble Tea restores the terminal.
func guard(work func() event) (last event) {
	defer func() {
		if p := recover(); p != nil {
			stack := debug.Stack()
			last = func() { panic(fmt.Sprintf("%v\n\n%s", p, stack)) }
		}
	}()
	return work()
}

func (r *runner) listen(t *task, events <-chan event) {
	r.emit(func() tea.Msg {
		e, more := <-events
		return event(func() {
			if !more {
				r.active--
				return
			}
			r.listen(t, events)
			if !t.abandoned {
				e()
			}
		})
	})
}

// after runs e on the update loop once d has passed.
func (r *runner) after(d time.Duration, e event) {
	r.emit(r.timer(d, func(time.Time) tea.Msg { return e }))
}

func (r *runner) emit(cmd tea.Cmd) { r.pending = append(r.pending, cmd) }

// flush returns the commands asked for since the last call. The spinner turns only while there is
// work, so nothing is redrawn while idle.
func (r *runner) flush() tea.Cmd {
	if r.active > 0 && !r.spinning {
		r.spinning = true
		r.after(spinnerInterval, func() { r.spinning = false; r.frame++ })
	}
	cmd := tea.Batch(r.pending...)
	r.pending = nil
	return cmd
}

// wait cancels all work and returns when it has ended, rollbacks included.
func (r *runner) wait() {
	r.cancel()
	r.working.Wait()
	for _, dir := range r.scratch {
		_ = os.RemoveAll(dir) // There is nobody left to tell.
	}
}
