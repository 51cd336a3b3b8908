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
	retryEvery      = time.Second
	lockPatience    = 30 * time.Minute // longer than a forgotten login session lasts
	networkPatience = 5 * time.Minute
)

// restore commits the previous settings, over the old login session or else as admin.
func (g *Guard) restore(ctx context.Context, progress func(Progress)) Result {
	on, began, waiting := g.back.on, time.Now(), Step("")
	for {
		// While it waits, the attempts are one step.
		shown := progress
		if waiting != "" {
			shown = nil
		}
		r := g.attempt(ctx, on, shown)
		if lost := errors.Is(r.Err, sps.ErrSessionExpired) || errors.Is(r.Err, sps.ErrForbidden); lost && r.Outcome != Applied && on == g.back.on && !g.back.admin.Empty() {
			admin, err := Connect(ctx, on.target.asAdmin(), g.back.admin)
			if err == nil {
				defer admin.Close()
				admin.info, on = on.identity(), admin
				progress(Progress{Step: StepAdmin})
				progress(Progress{Step: StepAdmin, Done: true})
				continue
			}
			r.Err = fmt.Errorf("the old login session has ended, and a login as admin failed: %w", err)
		}
		wait, patience := worthWaiting(r)
		if time.Since(began) >= patience || g.trying.Err() != nil {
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
		case <-g.trying.Done():
		case <-time.After(retryEvery):
		}
	}
}

// worthWaiting says for what, and for how long, an attempt that failed should be repeated.
func worthWaiting(r Result) (Step, time.Duration) {
	reply, answered := errors.AsType[*sps.APIError](r.Err)
	switch {
	case r.Outcome == Applied:
	case errors.Is(r.Err, sps.ErrLocked), errors.Is(r.Err, sps.ErrConflict), errors.Is(r.Err, ErrMoved):
		return StepAwaitLock, lockPatience
	case errors.Is(r.Err, sps.ErrUnreachable), errors.Is(r.Err, sps.ErrNoReply), answered && reply.Status >= 500:
		return StepAwaitReply, networkPatience
	}
	return "", 0
}

// attempt undoes the guarded change, and keeps what others have changed since.
func (g *Guard) attempt(ctx context.Context, on *Appliance, progress func(Progress)) Result {
	var draft model.Draft
	after, live, untouched := map[string]model.Value{}, map[string]model.Value{}, true
	for _, w := range g.applied.written {
		doc, err := on.readIfThere(ctx, w.Resource)
		if err != nil {
			return Result{Outcome: NotApplied, Err: err}
		}
		if after[w.Resource] = g.applied.Live[w.Resource]; g.applied.Outcome == Unknown {
			after[w.Resource] = w.After
		}
		if draft, untouched = draft.Track(w.Resource, after[w.Resource]), untouched && doc.Equal(w.Before); after[w.Resource].Exists() {
			live[w.Resource] = doc
		}
	}
	if untouched {
		return Result{Outcome: Applied}
	}
	draft = draft.Undo(g.back.undoing(g.applied.written, after))
	for resource, doc := range live {
		draft, _ = draft.Merge(resource, doc, nil)
	}
	// The old settings were live, so they are not validated: nothing but the appliance may stop the way back.
	plan := model.Plan{Writes: draft.Writes()}
	if len(plan.Writes) == 0 {
		return Result{Outcome: Applied}
	}
	message := "Automatic revert: " + g.reason
	return on.Commit(ctx, plan, CommitOptions{Message: message, Reverts: g.applied.Entry, Progress: progress, despiteHistory: true})
}
