// Package backlog keeps work from waiting for whoever shows it. A terminal or a log can stall for
// any length of time, and a commit that holds the appliance's lock cannot.
package backlog

import "sync"

// Queue is a channel without a limit. It is safe for concurrent use.
type Queue[T any] struct {
	changed *sync.Cond
	items   []T
	closed  bool
}

// NewQueue returns an empty queue.
func NewQueue[T any]() *Queue[T] { return &Queue[T]{changed: sync.NewCond(&sync.Mutex{})} }

// Put adds an item, and never waits.
func (q *Queue[T]) Put(item T) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	q.items = append(q.items, item)
	q.changed.Signal()
}

// Close says that no more items will come.
func (q *Queue[T]) Close() {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	q.closed = true
	q.changed.Broadcast()
}

// Next waits for the oldest item. ok is false once the queue is closed and empty.
func (q *Queue[T]) Next() (item T, ok bool) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	for len(q.items) == 0 && !q.closed {
		q.changed.Wait()
	}
	if len(q.items) == 0 {
		return item, false
	}
	item = q.items[0]
	clear(q.items[:1])
	q.items = q.items[1:]
	return item, true
}

// All yields the items until the queue is closed and empty.
func (q *Queue[T]) All(yield func(T) bool) {
	for {
		item, ok := q.Next()
		if !ok || !yield(item) {
			return
		}
	}
}
