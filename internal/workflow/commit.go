package workflow

import (
	"context"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Commit is a change that has been approved. Nothing in it waits for a person any more, apart from
// the confirmation.
type Commit struct {
	review Review
	dryRun bool
	guard  *guardPlan // nil unless a new login must confirm it
}

// guardPlan is what a guarded commit has collected beforehand.
type guardPlan struct {
	given  Approval
	back   wayBack
	within time.Duration
	mayAsk bool
	// asksBeforeKeeping has a login that proves nothing put to the person. The commands just say so.
	asksBeforeKeeping bool

	methods   []sps.LoginMethod // that the appliance offered before the commit
	suggested Login             // what the person is offered

	// confirmer is the login to try first, without asking. It is nil if the person is to be asked.
	confirmer *credentials
}

func (s *Session) prepareGuard(sc *script, r Review, a Approval) (*guardPlan, error) {
	g := &guardPlan{given: a, within: a.ConfirmWithin, mayAsk: a.mayAsk(sc)}
	// The place is taken only by the commit itself, but nobody should answer questions in vain.
	release, err := s.Appliance.ReserveGuard()
	release()
	if err == nil {
		err = a.SecretFiles.check(r.Draft)
	}
	if err == nil {
		err = g.chooseConfirmer(sc, r, a)
	}
	if err != nil {
		return nil, err
	}
	if r.Reverts != 0 {
		a.SecretFiles = a.SecretFiles.withoutReplacedServers(r.Draft)
	}
	if g.back, err = s.collectWayBack(sc, r, a); err != nil {
		return nil, err
	}
	g.back.doubts = append(g.back.doubts, g.confirmerDoubts(r, a)...)
	return g, nil
}

// Review returns what was approved.
func (c *Commit) Review() Review { return c.review }

// Doubts returns what is not sure about the way back and the confirmation.
func (c *Commit) Doubts() []model.Finding {
	if c.guard == nil {
		return nil
	}
	return c.guard.back.doubts
}

// Observer is told how a commit goes, on the goroutine that runs it. Its functions may be nil, and
// must not wait for a person.
type Observer struct {
	// Step gets each step of the commit, and of its undoing.
	Step func(appliance.Progress)

	// Guarding gets the outcome so far, once a guarded commit may have been applied. If its status
	// is Applied, the front end runs [Confirmation.Flow] while the clock runs.
	Guarding func(Outcome, *Confirmation)
}

// Run commits, and sees a guarded commit through to its confirmation or its undoing.
// The end of ctx rolls back what has not been committed, and undoes what has not been confirmed.
func (c *Commit) Run(ctx context.Context, observer Observer) Outcome {
	progress := observer.Step
	if progress == nil {
		progress = func(appliance.Progress) {}
	}
	connected := c.review.session.Appliance
	if c.guard != nil {
		release, err := connected.ReserveGuard()
		defer release()
		if err != nil {
			return c.outcomeOf(appliance.Result{Outcome: appliance.NotApplied, Err: err})
		}
	}
	result := connected.Commit(ctx, c.review.Plan, appliance.CommitOptions{
		Message:  c.review.Message,
		Reverts:  c.review.Reverts,
		Guarded:  c.guard != nil,
		DryRun:   c.dryRun,
		Progress: progress,
	})
	outcome := c.outcomeOf(result)
	if c.guard != nil && result.Outcome != appliance.NotApplied {
		began := connected.Clock().Now()
		guard := c.guard.back.Guard(result, c.guard.within)
		if observer.Guarding != nil {
			observer.Guarding(outcome, &Confirmation{commit: c, guard: guard, began: began})
		}
		outcome = c.outcomeAfter(outcome, guard.Run(ctx, progress))
	}
	if outcome.Stays() {
		connected.NoteReverted(c.review.Reverts)
	}
	return outcome
}
