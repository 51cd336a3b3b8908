package appliance

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/spsauth/spsauth/model"
)

// What became of a guarded commit, as the history spells it.
const (
	Pending   = "unconfirmed"
	Confirmed = "confirmed"
	Undone    = "undone"
	Kept      = "kept unconfirmed"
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
	// ErrNotRestored means that an unconfirmed change could not be undone.
	ErrNotRestored = errors.New("the change was not confirmed, and could not be undone")
)

// Guard undoes an applied commit unless a fresh login succeeds in time. Its methods are safe for
// concurrent use.
type Guard struct {
	Deadline time.Time

	wayBack WayBack
	applied Result

	once      sync.Once
	decided   chan struct{}
	confirmed bool
	reason    string // why it is undone
	account   string // the account that confirmed it

	release func()             // ends the watch on the history entry
	giveUp  context.CancelFunc // ends waitCtx
	waitCtx context.Context    // bounds the waiting of the way back, but never a commit under way
}

// Guard starts the clock for a commit that was made with [CommitOptions.Guarded] and may have been
// applied. If that is unknown, no login could settle it, so it is undone at once. Nothing is undone
// unless [Guard.Run] is called, and it must be.
func (w WayBack) Guard(applied Result, within time.Duration) *Guard {
	g := &Guard{Deadline: time.Now().Add(within), wayBack: w, applied: applied, decided: make(chan struct{})}
	g.waitCtx, g.giveUp = context.WithCancel(context.Background())
	if applied.Outcome == Unknown {
		g.Reject("the outcome of the commit could not be learnt")
	}
	g.release = func() {}
	if applied.Entry > 0 {
		g.release = w.appliance.target.Store.Watch(applied.Entry)
	}
	return g
}

// keep lets the change stay, and reports whether that came in time.
func (g *Guard) keep(account string) bool {
	g.once.Do(func() {
		g.confirmed = true
		g.account = account
		close(g.decided)
	})
	return g.confirmed
}

// Decided is closed once the change is confirmed or rejected.
func (g *Guard) Decided() <-chan struct{} { return g.decided }

// Confirm logs in on a new connection and reads the AAA settings. If both work, the change stays.
func (g *Guard) Confirm(ctx context.Context, as Target, password model.Secret) error {
	ctx, cancel := context.WithDeadline(ctx, g.Deadline)
	defer cancel()
	fresh, err := Connect(ctx, as, password)
	if err != nil {
		return err
	}
	defer fresh.Close()
	if err := fresh.checkAAAAccess(ctx); err != nil {
		return err
	}
	if !g.keep(as.Account()) {
		return ErrTooLate
	}
	return nil
}

// Reject undoes the change now. The reason completes "It was undone because".
func (g *Guard) Reject(reason string) {
	g.once.Do(func() {
		g.reason = reason
		close(g.decided)
	})
}

// GiveUp stops a way back that is waiting for the lock or the network.
func (g *Guard) GiveUp() { g.giveUp() }

// Run keeps the old login session alive until the change is confirmed, or else undoes it. The end of
// ctx, as at a hang-up, is a reason to undo it and does not stop that.
func (g *Guard) Run(ctx context.Context, progress func(Progress)) Verdict {
	defer g.giveUp()
	defer g.release()
	backgroundCtx, stop := context.WithCancel(ctx)
	var background sync.WaitGroup
	background.Go(func() { g.keepAlive(backgroundCtx) })
	background.Go(func() { g.awaitOtherProcess(backgroundCtx) })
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
	background.Wait()

	// From here on no other process can confirm the entry. One may have done so at the last moment.
	// The undoing goes on even without the claim.
	release, _ := g.wayBack.appliance.target.Store.Claim(g.applied.Entry)
	defer release()
	v := Verdict{Confirmed: g.confirmed || g.confirmedElsewhere(), ConfirmedBy: g.account, commit: g.applied}
	if v.Confirmed {
		_ = g.wayBack.appliance.Settle(g.applied.Entry, Confirmed) // At worst the next start asks about it.
		return v
	}
	v.Reason = g.reason
	v.Restore = g.restore(context.WithoutCancel(ctx), progress)
	if v.Restored() {
		_ = g.wayBack.appliance.Settle(g.applied.Entry, Undone) // The revert has an entry of its own.
	}
	return v
}

func (g *Guard) awaitOtherProcess(ctx context.Context) {
	tick := time.NewTicker(pollEvery)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			if g.confirmedElsewhere() {
				g.keep("")
			}
		}
	}
}

func (g *Guard) confirmedElsewhere() bool {
	entry, err := g.wayBack.appliance.target.Store.Entry(g.applied.Entry)
	return err == nil && entry.Confirmation == Confirmed
}

func (g *Guard) keepAlive(ctx context.Context) {
	tick := time.NewTicker(keepAliveEvery)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			_, _ = g.wayBack.appliance.client.Transaction(ctx) // If the session is gone, the way back finds out.
		}
	}
}
