package shell

import (
	"context"
	"testing"
)

// A stuck terminal holds the update loop up, which then takes no events.
func TestWorkNeverWaitsForTheUpdateLoop(t *testing.T) {
	runner := NewRunner(t.Context())
	defer runner.Wait()
	ended := make(chan error)
	runner.Start(func(ctx context.Context, report func(Event)) Event {
		for range 10_000 {
			report(func() {})
		}
		ended <- ctx.Err()
		return func() {}
	})
	if err := <-ended; err != nil {
		t.Errorf("the work got through only by being cancelled: %v", err)
	}
}
