package appliance

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const (
	retryEvery       = time.Second
	lockWaitLimit    = 30 * time.Minute // longer than a forgotten login session lasts
	networkWaitLimit = 5 * time.Minute
)

// restore commits the previous settings, over the old login session or else as admin.
func (g *Guard) restore(ctx context.Context, progress func(Progress)) Result {
	appliance := g.wayBack.appliance
	canSwitchToAdmin := !g.wayBack.admin.Empty()
	began := time.Now()
	var waiting Step // empty until an attempt has to be repeated
	for {
		// While it waits, the attempts are shown as one step.
		attemptProgress := progress
		if waiting != "" {
			attemptProgress = nil
		}
		r := g.attempt(ctx, appliance, attemptProgress)
		accessLost := errors.Is(r.Err, sps.ErrSessionExpired) || errors.Is(r.Err, sps.ErrForbidden)
		if accessLost && r.Outcome != Applied && canSwitchToAdmin {
			admin, err := Connect(ctx, appliance.target.asAdmin(), g.wayBack.admin)
			if err == nil {
				defer admin.Close()
				admin.info = appliance.identity()
				appliance = admin
				canSwitchToAdmin = false
				progress(Progress{Step: StepAdmin})
				progress(Progress{Step: StepAdmin, Done: true})
				continue
			}
			r.Err = fmt.Errorf("the old login session has ended, and a login as admin failed: %w", err)
		}
		wait, limit := retryPolicy(r)
		if time.Since(began) >= limit || g.waitCtx.Err() != nil {
			if waiting != "" {
				progress(Progress{Step: waiting, Done: true, Failed: r.Outcome != Applied})
			}
			return r
		}
		if waiting == "" {
			waiting = wait
			progress(Progress{Step: waiting})
		}
		select {
		case <-g.waitCtx.Done():
		case <-time.After(retryEvery):
		}
	}
}

// retryPolicy says what to wait for after a failed attempt, and for how long. Zero means not to repeat it.
func retryPolicy(r Result) (Step, time.Duration) {
	reply, answered := errors.AsType[*sps.APIError](r.Err)
	switch {
	case r.Outcome == Applied:
	case errors.Is(r.Err, sps.ErrLocked), errors.Is(r.Err, sps.ErrConflict), errors.Is(r.Err, ErrMoved):
		return StepAwaitLock, lockWaitLimit
	case errors.Is(r.Err, sps.ErrUnreachable), errors.Is(r.Err, sps.ErrNoReply), answered && reply.Status >= 500:
		return StepAwaitReply, networkWaitLimit
	}
	return "", 0
}

// attempt undoes the guarded change, and keeps what others have changed since.
func (g *Guard) attempt(ctx context.Context, appliance *Appliance, progress func(Progress)) Result {
	var draft model.Draft
	after := map[string]model.Value{} // as the guarded commit left them
	live := map[string]model.Value{}
	unchanged := true
	for _, w := range g.applied.written {
		doc, err := appliance.readIfThere(ctx, w.Resource)
		if err != nil {
			return Result{Outcome: NotApplied, Err: err}
		}
		committed := g.applied.Live[w.Resource]
		if g.applied.Outcome == Unknown {
			committed = w.After
		}
		after[w.Resource] = committed
		draft = draft.Track(w.Resource, committed)
		if !doc.Equal(w.Before) {
			unchanged = false
		}
		if committed.Exists() {
			live[w.Resource] = doc
		}
	}
	if unchanged {
		return Result{Outcome: Applied}
	}
	draft = draft.Undo(g.wayBack.writesToUndo(g.applied.written, after))
	for resource, doc := range live {
		draft, _ = draft.Merge(resource, doc, nil)
	}
	// The old settings were live, so they are not validated: nothing but the appliance may stop the way back.
	plan := model.Plan{Writes: draft.Writes()}
	if len(plan.Writes) == 0 {
		return Result{Outcome: Applied}
	}
	return appliance.Commit(ctx, plan, CommitOptions{
		Message:         "Automatic revert: " + g.reason,
		Reverts:         g.applied.Entry,
		Progress:        progress,
		historyOptional: true,
	})
}
