package appliance

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// cancelGrace is how long a request in flight may go on after cancellation. A rollback sent at once
// could overtake it, and the late request would then take the lock again.
const cancelGrace = 2 * time.Second

// CommitOptions are the choices for one commit.
type CommitOptions struct {
	Message  string
	Reverts  int            // the history entry that this commit undoes, if any
	Guarded  bool           // a [Guard] will follow, so the history marks it unconfirmed until then
	DryRun   bool           // have the appliance check the writes, then roll back: NotApplied without an error
	Progress func(Progress) // may be nil; must not wait for a person, as the lock is held

	restoresLogin bool // it puts back the settings under which this account logged in
}

// Commit applies a plan whole or not at all. Consent to its risks is the caller's business.
//
// Cancelling ctx before the commit request rolls back. From then on the outcome has to be learnt, so
// it only ends the wait for a late commit. Each request is still bounded by the target's time-out.
func (a *Appliance) Commit(ctx context.Context, plan model.Plan, options CommitOptions) Result {
	options.Message = strings.TrimSpace(options.Message)
	switch {
	case plan.Has(model.Error):
		return Result{Outcome: NotApplied, Err: errInvalidPlan}
	case len(plan.Writes) == 0:
		return Result{Outcome: NotApplied}
	case plan.NeedsMessage && options.Message == "" && !options.DryRun:
		return Result{Outcome: NotApplied, Err: sps.ErrMessageRequired}
	}
	a.committing.Lock()
	defer a.committing.Unlock()
	t := &transaction{
		appliance: a,
		options:   options,
		planned:   plan.Writes,
		keys:      map[string]string{},
		secrets:   map[string]model.Value{},
		opened:    a.rollbackPending.Swap(false),
	}
	defer func() {
		if !t.finished && t.opened { // a panic must not leave the appliance locked
			_ = a.rollback(context.WithoutCancel(ctx))
		}
	}()
	return t.finish(t.run(ctx))
}

func (t *transaction) run(ctx context.Context) Result {
	uncancellable := context.WithoutCancel(ctx)
	if err := t.stage(ctx); err != nil || t.options.DryRun {
		return t.abandon(uncancellable, err)
	}
	if err := t.record(); err != nil {
		return t.abandon(uncancellable, err)
	}
	err := t.step(StepCommit, func() error { return t.appliance.client.Commit(uncancellable, t.options.Message) })
	t.appliance.commitMayLand.Store(err != nil && !neverSent(err) && !refusedByAppliance(err))
	t.appliance.commitRolledBack.Store(false)
	switch {
	case err == nil:
		return t.verify(uncancellable)
	case neverSent(err):
		return t.abandon(uncancellable, err)
	}
	return t.learnOutcome(ctx, err)
}

// neverSent reports whether a request failed before it left this machine.
func neverSent(err error) bool {
	_, untrusted := errors.AsType[*sps.CertificateError](err)
	return untrusted || errors.Is(err, sps.ErrUnreachable) || errors.Is(err, sps.ErrReadOnly)
}

// hadNoEffect reports whether a request to open a transaction is known not to have opened one.
// A server error is no such proof: it may have come after the work was done.
func hadNoEffect(err error) bool {
	reply, answered := errors.AsType[*sps.APIError](err)
	return neverSent(err) || answered && reply.Status/100 == 4
}

// transaction is the state of one commit.
type transaction struct {
	appliance *Appliance
	options   CommitOptions

	planned []model.Write
	written []model.Write          // as sent: with real keys, and references in place of new secrets
	keys    map[string]string      // the real key of each created object, by its stand-in resource
	secrets map[string]model.Value // the new secrets, by the resources that they became
	opened  bool                   // the lock is, or may be, ours
	result  Result

	recording  *store.Recording
	unrecorded error // why a revert goes on without an entry
	finished   bool
}

// step runs work, and reports its start and its end.
func (t *transaction) step(step Step, work func() error) error {
	if t.options.Progress == nil {
		return work()
	}
	t.options.Progress(Progress{Step: step})
	err := work()
	t.options.Progress(Progress{Step: step, Done: true, Failed: err != nil})
	return err
}

// stage does everything that comes before the commit request.
func (t *transaction) stage(ctx context.Context) error {
	// Requests use graceCtx, which ends cancelGrace after ctx. No new step starts once ctx has ended.
	graceCtx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(cancelGrace, cancel) })
	defer stop()

	var writes []model.Write
	steps := []func() error{
		func() error {
			return t.step(StepLock, func() error { return t.lock(graceCtx) })
		},
		func() error {
			return t.step(StepReread, func() error { return t.checkLiveUnchanged(graceCtx) })
		},
		func() (err error) {
			writes, err = t.storeSecrets(graceCtx)
			return err
		},
		func() error {
			return t.step(StepWrite, func() error { return t.writeAll(graceCtx, writes) })
		},
	}
	for _, step := range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := step(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (t *transaction) lock(ctx context.Context) error {
	err := t.appliance.client.Begin(ctx)
	if t.alreadyOpen(ctx, err) {
		// Left by an earlier commit whose rollback did not get through. What it staged must go.
		t.opened = true
		if err = t.appliance.rollback(ctx); err == nil {
			err = t.appliance.client.Begin(ctx)
		}
	}
	if err == nil || !hadNoEffect(err) {
		t.opened = true
	}
	return err
}

// alreadyOpen reports whether a transaction was refused because this login session has one. A
// proxy's error page does not say whose the lock is.
func (t *transaction) alreadyOpen(ctx context.Context, refusal error) bool {
	reply, ok := errors.AsType[*sps.APIError](refusal)
	if ok && reply.Type == "" && errors.Is(reply, sps.ErrLocked) {
		state, err := t.appliance.client.Transaction(ctx)
		return err == nil && state.Open
	}
	return errors.Is(refusal, sps.ErrTransactionOpen)
}

func (t *transaction) checkLiveUnchanged(ctx context.Context) error {
	existing := slices.DeleteFunc(slices.Clone(t.planned), func(w model.Write) bool { return !w.Before.Exists() })
	live, err := t.appliance.readWritten(ctx, existing)
	if err != nil {
		return err
	}
	moved := movedAmong(existing, live)
	if len(moved) > 0 {
		t.result.Live = moved
		return ErrMoved
	}
	return nil
}

// rollback makes sure that no transaction of ours is open. It may safely be repeated, so a lost
// request gets a second try.
func (a *Appliance) rollback(ctx context.Context) error {
	err := retryOnce(func() error { return a.client.Rollback(ctx) })
	if err == nil {
		// The transaction was still open, and nothing can commit it now.
		a.commitMayLand.Store(false)
		a.commitRolledBack.Store(true)
	}
	if errors.Is(err, sps.ErrNoTransaction) || errors.Is(err, sps.ErrSessionExpired) || errors.Is(err, sps.ErrLocked) {
		return nil
	}
	if err != nil {
		state, stateErr := a.client.Transaction(ctx)
		if stateErr == nil && !state.Open {
			return nil
		}
	}
	return err
}

// finishRollback repeats a rollback that did not get through. Until then a read would show the staged
// values as if they were live.
func (a *Appliance) finishRollback(ctx context.Context) error {
	if !a.rollbackPending.Load() {
		return nil
	}
	a.committing.Lock()
	defer a.committing.Unlock()
	err := a.rollback(ctx)
	if err == nil {
		a.rollbackPending.Store(false)
	}
	return err
}

// retryOnce sends a failed request again, unless it was refused. The request must be safe to repeat.
func retryOnce(request func() error) error {
	var reply *sps.APIError
	err := request()
	if err != nil && (!errors.As(err, &reply) || reply.Status >= 500) {
		return request()
	}
	return err
}

// abandon ends a commit whose commit request was never sent.
func (t *transaction) abandon(ctx context.Context, cause error) Result {
	if t.opened {
		err := t.step(StepRollback, func() error { return t.appliance.rollback(ctx) })
		t.result.StillLocked = err != nil
	}
	// Firmware that allows several transactions at once reports a change by someone else only now.
	if errors.Is(cause, sps.ErrConflict) && !t.result.StillLocked {
		if err := t.checkLiveUnchanged(ctx); errors.Is(err, ErrMoved) {
			cause = ErrMoved
		}
	}
	t.result.Outcome = NotApplied
	t.result.Err = redactSecrets(cause, t.planned)
	return t.result
}
