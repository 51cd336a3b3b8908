package appliance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const retryEvery = time.Second

var (
	errNotLanded      = errors.New("live does not have the change, but the appliance may still apply the commit")
	errOtherAppliance = errors.New("the address now leads to another appliance")
)

// waitLimits says how long the way back waits for each thing.
func waitLimits() map[Step]time.Duration {
	return map[Step]time.Duration{
		StepAwaitLock:   30 * time.Minute, // longer than a forgotten login session lasts
		StepAwaitReply:  5 * time.Minute,
		StepAwaitCommit: 2 * time.Minute,
	}
}

// waitAfter says what to wait for before an attempt is repeated. It is empty if there is no point.
func waitAfter(err error) Step {
	reply, answered := errors.AsType[*sps.APIError](err)
	is := func(kinds ...error) bool {
		return slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
	}
	switch {
	case is(errNotLanded):
		return StepAwaitCommit
	case is(sps.ErrLocked, sps.ErrConflict, ErrMoved):
		return StepAwaitLock
	case is(sps.ErrUnreachable, sps.ErrNoReply, sps.ErrBooting, sps.ErrNotSPS, errOtherAppliance),
		answered && reply.Status >= 500:
		return StepAwaitReply
	}
	return ""
}

// undo takes the guarded change back, and completes the verdict with what it then sees.
func (g *Guard) undo(ctx context.Context, v Verdict, progress func(Progress)) Verdict {
	u := newUndoing(g, v.Reason)
	defer u.close()
	v.Restore = u.persist(ctx, progress)
	v.undoing = u.findings
	return v
}

// persist repeats the attempt until the change is seen to be gone, or a wait has reached its limit.
func (u *undoing) persist(ctx context.Context, progress func(Progress)) Result {
	clock := u.guard.clock
	waited := map[Step]time.Duration{}
	var waiting Step
	endWait := func(failed bool) {
		if waiting != "" {
			progress(Progress{Step: waiting, Done: true, Failed: failed})
		}
	}
	for {
		began := clock.Now()
		attemptProgress := progress
		if waiting != "" {
			attemptProgress = nil // While it waits, the attempts are shown as one step.
		}
		r := u.attemptWithLogin(ctx, attemptProgress, progress)
		next := waitAfter(r.Err)
		if next == "" || waited[next] >= waitLimits()[next] || u.guard.waitCtx.Err() != nil {
			endWait(r.Err != nil)
			return r
		}
		if next != waiting {
			endWait(true)
			waiting = next
			progress(Progress{Step: waiting})
		}
		if next != StepAwaitReply {
			waited[StepAwaitReply] = 0 // It has answered, so the next outage is a new one.
		}
		_ = clock.Sleep(u.guard.waitCtx, retryEvery) // After giving up there is one last attempt.
		waited[next] += clock.Now().Sub(began)
	}
}

// attemptWithLogin logs in anew if the login session has ended, as it does at a restart.
func (u *undoing) attemptWithLogin(ctx context.Context, attemptProgress, progress func(Progress)) Result {
	r := u.attempt(ctx, attemptProgress)
	expired := errors.Is(r.Err, sps.ErrSessionExpired)
	forbidden := errors.Is(r.Err, sps.ErrForbidden) && u.via.target.User != model.Admin
	switch {
	case (expired || forbidden) && len(u.adminPasswords) > 0:
		first := u.via == u.guard.wayBack.appliance
		if err := u.logInAsAdmin(ctx); err != nil {
			r.Err = fmt.Errorf("the old login session has ended, and a login as admin failed: %w", err)
			return r
		}
		if first {
			progress(Progress{Step: StepAdmin})
			progress(Progress{Step: StepAdmin, Done: true})
		}
	case expired && u.via.target.Certificate != nil:
		if err := u.logIn(ctx, u.via.target, model.Secret{}); err != nil {
			r.Err = fmt.Errorf("the old login session has ended, and a new login failed: %w", err)
			return r
		}
	default:
		return r
	}
	return u.attempt(ctx, attemptProgress)
}

// logInAsAdmin never tries a refused password again.
func (u *undoing) logInAsAdmin(ctx context.Context) error {
	for {
		err := u.logIn(ctx, u.via.target.asAdmin(), u.adminPasswords[0])
		if !errors.Is(err, sps.ErrBadCredentials) {
			return err
		}
		u.adminPasswords = u.adminPasswords[1:]
		if len(u.adminPasswords) == 0 {
			return err
		}
	}
}

func (u *undoing) logIn(ctx context.Context, target Target, password model.Secret) error {
	fresh, err := u.guard.wayBack.appliance.connectAgain(ctx, target, password)
	if err == nil {
		u.close()
		u.via = fresh
	}
	return err
}

// connectAgain makes another login session, and checks that it is on the same appliance.
func (a *Appliance) connectAgain(ctx context.Context, target Target, password model.Secret) (*Appliance, error) {
	client, err := target.client()
	if err != nil {
		return nil, err
	}
	fresh := &Appliance{client: client, target: target}
	err = a.checkBeforeLogin(ctx, fresh)
	if err == nil {
		err = fresh.Login(ctx, password)
	}
	if err == nil {
		err = retryOnce(func() error { return fresh.Identify(ctx) })
	}
	if err == nil {
		err = a.checkSameName(fresh)
	}
	if err != nil {
		fresh.Close()
		return nil, err
	}
	return fresh, nil
}

// checkBeforeLogin keeps a password from an appliance that it was not typed for, where it could also
// lock the account. Any failure other than a time-out is left for the login to explain.
func (a *Appliance) checkBeforeLogin(ctx context.Context, fresh *Appliance) error {
	err := fresh.Identify(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	if !fresh.identified() {
		return nil
	}
	return a.checkSameName(fresh)
}

func (a *Appliance) checkSameName(fresh *Appliance) error {
	if a.identified() && fresh.Name() != a.Name() {
		return fmt.Errorf("%w, %s", errOtherAppliance, fresh.Name())
	}
	return nil
}

// leadsElsewhere reports whether the address is seen to lead to another appliance by now.
func (a *Appliance) leadsElsewhere(ctx context.Context) bool {
	client, err := a.target.client()
	if err != nil {
		return false
	}
	defer client.Close()
	return errors.Is(a.checkBeforeLogin(ctx, &Appliance{client: client, target: a.target}), errOtherAppliance)
}
