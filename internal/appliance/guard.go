package appliance

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// What became of a guarded commit, as the history spells it.
const (
	Pending   = "unconfirmed"
	Confirmed = "confirmed"
	Undone    = "undone"
	Kept      = "kept unconfirmed"
)

// GuardLimit is the sentence that every guarded commit comes with.
const GuardLimit = "The guard runs in this process, not on the appliance: if the process is killed, the change stays."

// ConfirmWithin is how long a person gets for the new login, unless they say otherwise.
const ConfirmWithin = 2 * time.Minute

const keepAliveEvery = time.Minute

var (
	// ErrTooLate means that the way back had begun before the login succeeded.
	ErrTooLate = errors.New("the time was up before this login succeeded")
	// ErrNotRestored means that an unconfirmed change could not be undone.
	ErrNotRestored = errors.New("the change was not confirmed, and could not be undone")
)

// Guard undoes an applied commit unless a fresh login succeeds in time. Its methods are safe for
// concurrent use.
type Guard struct {
	Deadline time.Time

	back    WayBack
	applied Result

	once      sync.Once
	decided   chan struct{}
	confirmed bool
	reason    string

	release func() // of the history entry
	giveUp  context.CancelFunc
	trying  context.Context // ends the waiting of the way back, but never a commit under way
}

// Guard starts the clock for a commit that was made with [CommitOptions.Guarded] and may have been
// applied. If that is unknown, no login could settle it, so it is undone at once. Nothing is undone
// unless [Guard.Run] is called, and it must be.
func (w WayBack) Guard(applied Result, within time.Duration) *Guard {
	g := &Guard{Deadline: time.Now().Add(within), back: w, applied: applied, decided: make(chan struct{})}
	g.trying, g.giveUp = context.WithCancel(context.Background())
	if applied.Outcome == Unknown {
		g.Reject("the outcome of the commit could not be learnt")
	}
	if g.release = func() {}; applied.Entry > 0 {
		g.release = w.on.target.Store.Watch(applied.Entry)
	}
	return g
}

func (g *Guard) decide(confirmed bool, reason string) bool {
	g.once.Do(func() {
		g.confirmed, g.reason = confirmed, reason
		close(g.decided)
	})
	return g.confirmed
}

// Confirm logs in on a new connection and reads the AAA settings. If both work, the change stays.
func (g *Guard) Confirm(ctx context.Context, as Target, password model.Secret) error {
	ctx, cancel := context.WithDeadline(ctx, g.Deadline)
	defer cancel()
	fresh, err := Connect(ctx, as, password)
	if err != nil {
		return err
	}
	defer fresh.Close()
	if _, err := fresh.Read(ctx, model.SettingsResource); errors.Is(err, sps.ErrForbidden) {
		return fmt.Errorf("the account %s can log in, but cannot reach the AAA settings: %w", as.Account(), sps.ErrForbidden)
	} else if err != nil {
		return err
	}
	if !g.decide(true, "") {
		return ErrTooLate
	}
	return nil
}

// Reject undoes the change now. The reason completes "It was undone because".
func (g *Guard) Reject(reason string) { g.decide(false, reason) }

// GiveUp stops a way back that is waiting for the lock or the network.
func (g *Guard) GiveUp() { g.giveUp() }

// Run keeps the old login session alive until the change is confirmed, or else undoes it. The end of
// ctx, as at a hang-up, is a reason to undo it and does not stop that.
func (g *Guard) Run(ctx context.Context, progress func(Progress)) Verdict {
	defer g.giveUp()
	defer g.release()
	alive, stop := context.WithCancel(ctx)
	var keeping sync.WaitGroup
	keeping.Go(func() { g.keepAlive(alive) })
	deadline := time.NewTimer(time.Until(g.Deadline))
	defer deadline.Stop()
	select {
	case <-g.decided:
	case <-ctx.Done():
		g.Reject("spsauth was ended before a new login had succeeded")
	case <-deadline.C:
		g.Reject("no new login succeeded in time")
	}
	stop()
	keeping.Wait()
	v := Verdict{Confirmed: g.confirmed, Reason: g.reason, undone: g.applied}
	if v.Confirmed {
		_ = g.back.on.Settle(g.applied.Entry, Confirmed) // At worst the next start asks about it.
	} else if v.Restore = g.restore(context.WithoutCancel(ctx), progress); v.Restored() {
		_ = g.back.on.Settle(g.applied.Entry, Undone) // The revert has an entry of its own.
	}
	return v
}

func (g *Guard) keepAlive(ctx context.Context) {
	tick := time.NewTicker(keepAliveEvery)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			_, _ = g.back.on.client.Transaction(ctx) // If the session is gone, the way back finds out.
		}
	}
}

// Settle records what became of an entry's confirmation.
func (a *Appliance) Settle(entry int, confirmation string) error {
	if entry == 0 {
		return nil
	}
	return a.target.Store.Amend(entry, func(e *store.Entry) { e.Confirmation = confirmation })
}

// Unconfirmed returns this appliance's last change if its guard never came to an end.
func (a *Appliance) Unconfirmed() (store.Entry, bool) {
	entries, _, _ := a.History() // The history's own screen and command report a damaged one.
	last, _ := LastChange(entries)
	return last, last.Confirmation == Pending && !a.target.Store.Watched(last.Number)
}
