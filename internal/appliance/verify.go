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
		if r.Live, r.Err = t.readBack(ctx); r.Err != nil {
			return r.Err
		}
		if r.Differences = t.differences(r.Live); len(r.Differences) > 0 {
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

// settle ends a commit whose reply was lost. The commit is never sent again. The rollback comes
// first because an open transaction would show us our own staged values.
func (t *transaction) settle(ctx context.Context, lost error) Result {
	r := Result{Outcome: Unknown, Err: scrub(lost, t.planned)}
	_ = t.step(StepSettle, func() error {
		if err := t.rollback(ctx); err != nil {
			r.StillLocked = true
			return err
		}
		live, err := t.readBack(ctx)
		switch {
		case err != nil:
			return err
		case t.untouched(live):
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

func (t *transaction) untouched(live map[string]model.Value) bool {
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
			live[w.Resource], err = t.readIfThere(ctx, w.Resource)
			return err
		}
		err := twice(read)
		if errors.Is(err, sps.ErrSessionExpired) && t.loginAgain(ctx) {
			err = twice(read)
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
	return (a.target.Certificate != nil || !password.Empty()) && a.Login(ctx, password) == nil
}
