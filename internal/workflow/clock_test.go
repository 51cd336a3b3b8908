package workflow_test

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/spsauth/spsauth/internal/workflow"
)

// fakeClock passes time as soon as somebody waits for it, and runs the events that fall due on the way.
// So a whole countdown runs on one goroutine, in the same order each time.
type fakeClock struct {
	shortestSleep time.Duration // makes a long wait take few attempts
	interrupted   func() bool   // whether the wait for a deadline has been ended by something else

	mu      sync.Mutex
	elapsed time.Duration
	events  []event
}

type event struct {
	due time.Duration
	do  func()
}

func (c *fakeClock) passed() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.elapsed
}

func (c *fakeClock) Now() time.Time {
	return time.Date(2026, time.June, 1, 12, 0, 0, 0, time.UTC).Add(c.passed())
}

func (c *fakeClock) After(d time.Duration) <-chan time.Time {
	if c.interrupted() {
		return nil
	}
	c.pass(d)
	fired := make(chan time.Time, 1)
	fired <- c.Now()
	return fired
}

func (c *fakeClock) Sleep(ctx context.Context, d time.Duration) error {
	if ctx.Err() == nil {
		c.pass(max(d, c.shortestSleep))
	}
	return ctx.Err()
}

// in has something happen after that much time.
func (c *fakeClock) in(d time.Duration, do func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	due := c.elapsed + d
	i := slices.IndexFunc(c.events, func(e event) bool { return e.due > due })
	if i < 0 {
		i = len(c.events)
	}
	c.events = slices.Insert(c.events, i, event{due, do})
}

func (c *fakeClock) pass(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	end := c.elapsed + d
	for len(c.events) > 0 && c.events[0].due <= end {
		next := c.events[0]
		c.events = c.events[1:]
		c.elapsed = max(c.elapsed, next.due)
		c.mu.Unlock()
		next.do()
		c.mu.Lock()
	}
	c.elapsed = max(c.elapsed, end)
}

// run runs a commit on this clock. If a countdown begins, meanwhile is called at its start.
func (c *fakeClock) run(
	ctx context.Context, commit *workflow.Commit, meanwhile func(*workflow.Confirmation),
) workflow.Outcome {
	return commit.Run(ctx, workflow.Observer{
		Guarding: func(soFar workflow.Outcome, confirmation *workflow.Confirmation) {
			c.interrupted = func() bool { return ctx.Err() != nil || decided(confirmation) }
			if soFar.Status == workflow.Applied && meanwhile != nil {
				meanwhile(confirmation)
			}
		},
	})
}

func decided(c *workflow.Confirmation) bool {
	select {
	case <-c.Decided():
		return true
	default:
		return false
	}
}
