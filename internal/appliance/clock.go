package appliance

import (
	"context"
	"time"
)

// Clock is the time by which a commit and its guard wait.
type Clock interface {
	Now() time.Time
	// After serves a deadline.
	After(time.Duration) <-chan time.Time
	// Sleep is a pause between two attempts. It ends early with the error of ctx.
	Sleep(ctx context.Context, d time.Duration) error
}

type systemClock struct{}

func (systemClock) Now() time.Time                         { return time.Now() }
func (systemClock) After(d time.Duration) <-chan time.Time { return time.After(d) }

func (systemClock) Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// Clock returns the target's clock, which is the system's unless another was given.
func (a *Appliance) Clock() Clock {
	if a.target.Clock == nil {
		return systemClock{}
	}
	return a.target.Clock
}
