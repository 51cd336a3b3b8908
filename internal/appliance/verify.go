package appliance

import (
	"context"
	"errors"
	"fmt"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// verify ends a commit that the appliance has acknowledged.
func (t *transaction) verify(ctx context.Context) Result {
	r := Result{Outcome: Applied}
	_ = t.step(StepVerify, func() error {
		r.Live, r.Err = t.readBack(ctx)
		if r.Err != nil {
			return r.Err
		}
		r.Differences = t.differences(r.Live)
		if len(r.Differences) > 0 {
			return errors.New("the read-back differs")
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

// learnOutcome ends a commit whose reply was lost. The commit is never sent again. The rollback comes
// first because an open transaction would show us our own staged values.
func (t *transaction) learnOutcome(ctx context.Context, lost error) Result {
	r := Result{Outcome: Unknown, Err: redactSecrets(lost, t.planned)}
	_ = t.step(StepSettle, func() error {
		if err := t.appliance.rollback(ctx); err != nil {
			r.StillLocked = true
			return err
		}
		live, err := t.readBack(ctx)
		switch {
		case err != nil:
			return err
		case t.unchanged(live):
			r.Outcome = NotApplied
		case len(t.differences(live)) == 0:
			r = Result{Outcome: Applied, Live: live}
		default:
			r.Err = fmt.Errorf("%w, and live is now neither the old settings nor the new", r.Err)
			return r.Err
		}
		return nil
	})
	return r
}

func (t *transaction) unchanged(live map[string]model.Value) bool {
	for _, w := range t.written {
		if !live[w.Resource].Equal(w.Before) {
			return false
		}
	}
	return true
}

func (t *transaction) differences(live map[string]model.Value) []model.Change {
	var differences []model.Change
	for _, w := range t.written {
		differences = append(differences, w.Differences(live[w.Resource])...)
	}
	return differences
}

// readBack reads what was written. A commit may end the login session that made it.
func (t *transaction) readBack(ctx context.Context) (map[string]model.Value, error) {
	live := map[string]model.Value{}
	for _, w := range t.written {
		read := func() (err error) {
			live[w.Resource], err = t.appliance.readIfThere(ctx, w.Resource)
			return err
		}
		err := retryOnce(read)
		if errors.Is(err, sps.ErrSessionExpired) && t.appliance.loginAgain(ctx) {
			err = retryOnce(read)
		}
		if err != nil {
			return nil, err
		}
	}
	return live, nil
}

// loginAgain logs in without asking, where that cannot send a password to a server that it was not
// typed for: admin's is always checked by the appliance itself.
func (a *Appliance) loginAgain(ctx context.Context) bool {
	if a.target.Certificate == nil && a.target.User != model.Admin {
		return false
	}
	a.mu.Lock()
	password := a.password
	a.password = model.Secret{} // a refused password is never tried again
	a.mu.Unlock()
	if a.target.Certificate == nil && password.Empty() {
		return false
	}
	return a.Login(ctx, password) == nil
}
