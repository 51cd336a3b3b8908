package appliance

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/spsauth/spsauth/internal/store"
)

// What became of a guarded commit, as the history spells it.
const (
	Pending      = "unconfirmed"
	Confirmed    = "confirmed"
	Unproven     = "kept, not proven"
	Kept         = "kept unconfirmed"
	Undone       = "undone"
	PartlyUndone = "partly undone"
	Reverted     = "reverted"
)

// ByRequest is the reason for an undoing that the person asked for.
const ByRequest = "you asked to undo it"

const (
	keepAliveEvery = time.Minute
	pollEvery      = 200 * time.Millisecond // for a confirmation by another process
)

var (
	// ErrTooLate means that the way back had begun before the login succeeded.
	ErrTooLate = errors.New("the time was up before this login succeeded")
	// ErrNotRestored means that an unconfirmed change could not be undone, or not all of it.
	ErrNotRestored = errors.New("the change was not confirmed, and could not be undone in full")
	// ErrGuardRunning means that another guarded commit to the appliance has not ended yet.
	ErrGuardRunning = errors.New("another guarded change to this appliance is still waiting for its confirmation")
)

// ReserveGuard makes this the only guard of the appliance among the processes that share a state
// folder, until release or the death of the process. Two guards would undo each other's undoing.
func (a *Appliance) ReserveGuard() (release func(), err error) {
	// Several addresses may lead to one appliance, and several appliances may have one name.
	release, err = a.target.Store.HoldGuard(a.Origin(), a.Name()+" "+a.client.PeerFingerprint())
	if errors.Is(err, store.ErrClaimed) {
		return release, ErrGuardRunning
	}
	return release, nil // A folder that cannot be written is reported when the commit is recorded.
}

// Guard undoes an applied commit unless it is kept in time. Its methods are safe for concurrent use.
type Guard struct {
	wayBack WayBack
	applied Result
	clock   Clock

	mu       sync.Mutex
	deadline time.Time

	once     sync.Once
	decided  chan struct{}
	decision Verdict // may be read once decided is closed

	release func()             // ends the watch on the history entry
	giveUp  context.CancelFunc // ends waitCtx
	waitCtx context.Context    // bounds the waiting of the way back, but never a commit under way
}

// Guard starts the clock for a commit that was made with [CommitOptions.Guarded] and may have been
// applied. If that is unknown, no login could settle it, so it is undone as soon as it is seen.
// Nothing is undone unless [Guard.Run] is called, and it must be.
func (w WayBack) Guard(applied Result, within time.Duration) *Guard {
	clock := w.appliance.Clock()
	g := &Guard{
		wayBack:  w,
		applied:  applied,
		clock:    clock,
		deadline: clock.Now().Add(within),
		decided:  make(chan struct{}),
		release:  func() {},
	}
	g.waitCtx, g.giveUp = context.WithCancel(context.Background())
	if applied.Outcome == Unknown {
		g.Reject("the outcome of the commit could not be found out")
	}
	if applied.Entry > 0 {
		g.release = w.appliance.target.Store.Watch(applied.Entry)
	}
	return g
}

// Deadline returns when the change is undone.
func (g *Guard) Deadline() time.Time {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.deadline
}

// Left returns the time until the deadline.
func (g *Guard) Left() time.Duration { return max(0, g.Deadline().Sub(g.clock.Now())) }

// Extend moves the deadline, unless it has passed.
func (g *Guard) Extend(by time.Duration) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.clock.Now().Before(g.deadline) {
		g.deadline = g.deadline.Add(by)
	}
}

// Decided is closed once the change is kept or rejected.
func (g *Guard) Decided() <-chan struct{} { return g.decided }

func (g *Guard) decide(v Verdict) {
	g.once.Do(func() {
		g.decision = v
		close(g.decided)
	})
}

// Keep lets the change stay, after a new login. unproven says what that login did not show, if anything.
func (g *Guard) Keep(unproven []string) error {
	g.decide(Verdict{Confirmed: true, Unproven: unproven})
	if !g.decision.Confirmed {
		return ErrTooLate
	}
	return nil
}

// Reject undoes the change now. The reason completes "It was undone because".
func (g *Guard) Reject(reason string) { g.decide(Verdict{Reason: reason}) }

// GiveUp stops a way back that is waiting.
func (g *Guard) GiveUp() { g.giveUp() }

// Run keeps the old login session alive until the change is kept, or else undoes it. The end of
// ctx, as at a hang-up, is a reason to undo it and does not stop that.
func (g *Guard) Run(ctx context.Context, progress func(Progress)) Verdict {
	defer g.giveUp()
	defer g.release()
	g.awaitDecision(ctx)
	appliance := g.wayBack.appliance

	// From here on no other process can confirm the entry. One may have done so at the last moment.
	// The undoing goes on even without the claim.
	release, _ := appliance.target.Store.Claim(g.applied.Entry)
	defer release()
	if v, ok := g.keptElsewhere(); ok {
		v.commit = g.applied
		return v
	}
	v := g.decision
	v.commit = g.applied
	if !v.Confirmed {
		v = g.undo(context.WithoutCancel(ctx), v, progress)
	}
	if v.confirmation() != Pending {
		v.Unrecorded = appliance.Settle(g.applied.Entry, v.confirmation())
	}
	return v
}

func (g *Guard) awaitDecision(ctx context.Context) {
	backgroundCtx, stop := context.WithCancel(ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer stop()
	background.Go(func() {
		every(backgroundCtx, keepAliveEvery, func() {
			// If the session is gone, the way back finds out.
			_, _ = g.wayBack.appliance.client.Transaction(backgroundCtx)
		})
	})
	background.Go(func() {
		rewritten := g.wayBack.appliance.target.Store.Rewritten(g.applied.Entry)
		every(backgroundCtx, pollEvery, func() {
			if !rewritten() {
				return
			}
			if v, ok := g.keptElsewhere(); ok {
				g.decide(v)
			}
		})
	})
	for {
		select {
		case <-g.decided:
			return
		case <-ctx.Done():
			g.Reject("spsauth was ended before a new login had succeeded")
		case <-g.clock.After(g.Left()):
			if g.Left() == 0 { // Otherwise it has been extended.
				g.Reject("no new login succeeded in time")
			}
		}
	}
}

func every(ctx context.Context, interval time.Duration, do func()) {
	tick := time.NewTicker(interval)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			do()
		}
	}
}

// keptElsewhere returns the verdict if another process has recorded a confirmation.
func (g *Guard) keptElsewhere() (Verdict, bool) {
	entry, _ := g.wayBack.appliance.target.Store.Entry(g.applied.Entry) // One that cannot be read has none.
	switch entry.Confirmation {
	case Confirmed:
		return Verdict{Confirmed: true}, true
	case Unproven:
		unproven := []string{"The terminal where the login was made shows what was not proven."}
		return Verdict{Confirmed: true, Unproven: unproven}, true
	}
	return Verdict{}, false
}
