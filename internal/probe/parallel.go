package probe

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// workers is a sync.WaitGroup that passes a panic on to whoever waits, so that the editor can
// restore the terminal. Every goroutine of this package runs in one.
type workers struct {
	running  sync.WaitGroup
	panicked atomic.Pointer[string] // the first panic, with its stack
}

func (w *workers) start(work func()) {
	w.running.Go(func() {
		defer func() {
			cause := recover()
			if cause != nil {
				report := fmt.Sprintf("%v\n\n%s", cause, debug.Stack())
				w.panicked.CompareAndSwap(nil, &report)
			}
		}()
		work()
	})
}

func (w *workers) wait() {
	w.running.Wait()
	report := w.panicked.Load()
	if report != nil {
		panic(*report)
	}
}

// inParallel does the work for all items at once, and waits for it.
func inParallel[T any](items []T, work func(i int, item T)) {
	var w workers
	for i, item := range items {
		w.start(func() { work(i, item) })
	}
	w.wait()
}
