package appliance

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// lateCommitWait is how long live is watched for a commit whose reply never came. An appliance that
// is still applying it may show the old settings meanwhile.
const lateCommitWait = 30 * time.Second

var errNeither = errors.New("live is now neither the old settings nor the new")

// verify ends a commit that the appliance has acknowledged.
func (t *transaction) verify(ctx context.Context) Result {
	r := Result{Outcome: Applied}
	_ = t.step(StepVerify, func() error {
		r.Live, r.Err = t.readBack(ctx, true)
		if r.Err != nil {
			return r.Err
		}
		r.Differences = differences(t.written, r.Live)
		if len(r.Differences) > 0 {
			return ErrDiffers
		}
		return nil
	})
	if r.Err != nil {
		r.Live = map[string]model.Value{}
		for _, w := range t.written {
			r.Live[w.Resource] = w.After
		}
	}
	return r
}

// learnOutcome ends a commit whose request was sent and did not succeed. The outcome is read from
// live, whatever the error says, and the commit is never sent again. ctx ends only the waiting.
func (t *transaction) learnOutcome(ctx context.Context, failure error) Result {
	r := Result{Outcome: Unknown, Err: redactSecrets(failure, t.planned)}
	_ = t.step(StepSettle, func() error {
		// The rollback comes first, because an open transaction would show us our own staged values.
		if err := t.appliance.rollback(context.WithoutCancel(ctx)); err != nil {
			r.StillLocked = true
			return err
		}
		r = t.watchLive(ctx, r)
		if r.Outcome == Unknown {
			return ErrUnknown
		}
		return nil
	})
	return r
}

// watchLive reads live until it settles an unknown outcome, or until there is no point in going on.
func (t *transaction) watchLive(ctx context.Context, r Result) Result {
	clock := t.appliance.Clock()
	giveUpAt := clock.Now().Add(lateCommitWait)
	for {
		live, err := t.readBack(context.WithoutCancel(ctx), false)
		switch {
		case err != nil:
			return r
		case errors.Is(r.Err, sps.ErrConflict) && !unchanged(t.written, live):
			// Firmware that allows several transactions at once reports a change by someone else only now.
			return Result{Outcome: NotApplied, Err: ErrMoved, Live: movedAmong(t.written, live)}
		case hasChanges(t.written, live):
			return Result{Outcome: Applied, Live: live, Differences: differences(t.written, live)}
		case t.appliance.rulesOut(t.written, live):
			r.Outcome = NotApplied
			return r
		case !unchanged(t.written, live):
			r.Err = fmt.Errorf("%w, and %w", r.Err, errNeither)
			return r
		}
		if !clock.Now().Before(giveUpAt) || clock.Sleep(ctx, retryEvery) != nil {
			r.Err = fmt.Errorf("%w; live still has the old settings, but the appliance may still apply the commit",
				r.Err)
			return r
		}
	}
}

// rulesOut reports whether the last commit, which live does not have in full, is not live and never will be.
// An error in reply is no proof of that while live has a part of it.
func (a *Appliance) rulesOut(writes []model.Write, live map[string]model.Value) bool {
	return a.commitRolledBack.Load() || !a.commitMayLand.Load() && lacksChanges(writes, live)
}

// refusedByAppliance reports whether a request was answered by the appliance itself, which is then
// done with it. A proxy's error leaves that open.
func refusedByAppliance(err error) bool {
	reply, ok := errors.AsType[*sps.APIError](err)
	if !ok || reply.Status == http.StatusRequestTimeout || errors.Is(reply, sps.ErrNoReply) {
		return false
	}
	return reply.Type != "" || reply.Status/100 == 4
}

// readBack reads what was written. A commit may end the login session that made it.
func (t *transaction) readBack(ctx context.Context, acknowledged bool) (map[string]model.Value, error) {
	var live map[string]model.Value
	read := func() (err error) {
		live, err = t.appliance.readWritten(ctx, t.written)
		return err
	}
	err := retryOnce(read)
	if errors.Is(err, sps.ErrSessionExpired) && t.loginAgain(ctx, acknowledged) {
		err = retryOnce(read)
	}
	return live, err
}

// loginAgain logs in without asking, where that cannot send a password to a server that it was not
// typed for. admin's is always checked by the appliance itself. Anyone's is safe once the settings
// that it was typed under are back.
func (t *transaction) loginAgain(ctx context.Context, acknowledged bool) bool {
	a := t.appliance
	if a.leadsElsewhere(ctx) {
		return false
	}
	if a.target.Certificate != nil {
		return a.Login(ctx, model.Secret{}) == nil
	}
	oldLoginIsBack := acknowledged && t.options.restoresLogin
	if a.target.User != model.Admin && !oldLoginIsBack {
		return false
	}
	a.mu.Lock()
	password := a.password
	a.password = model.Secret{} // a refused password is never tried again
	a.mu.Unlock()
	changed := NewPassword(t.planned, a.target.User)
	if !changed.Empty() && a.target.User == model.Admin {
		password = changed
	}
	return !password.Empty() && a.Login(ctx, password) == nil
}
