package workflow

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Status is how a commit ended, as reports spell it.
type Status string

// The statuses. A guarded commit ends in one of the last three, or in Unknown.
const (
	Applied    Status = "applied"
	NotApplied Status = "not applied"
	Unknown    Status = "unknown"
	Checked    Status = "checked" // by a dry run
	Confirmed  Status = "confirmed"
	Undone     Status = "undone"
	NotUndone  Status = "not undone"
)

// Outcome is the full account of a commit.
type Outcome struct {
	Status  Status
	Result  appliance.Result  // of the commit itself
	Verdict appliance.Verdict // of its guard, once that has ended

	// Change is what there is to go on editing: nothing if the commit stays, and otherwise the change
	// that was tried, with its secrets.
	Change Change

	// Revert is the command that reverts a commit which stays. Rescue does so as admin: it is set if the
	// guard could not undo the commit, or if Revert may no longer be able to log in. Each may be nil.
	Revert, Rescue cmdline.Command

	guarded bool     // a guard has ended, and the status is its verdict
	advice  []string // sentences that follow the verdict
}

func (c *Commit) outcomeOf(result appliance.Result) Outcome {
	o := Outcome{Status: Status(result.Outcome), Result: result, Change: c.review.Change}
	switch {
	case c.dryRun && result.Err == nil:
		o.Status = Checked
	case o.Status == Applied:
		o.Change = o.Change.With(o.Change.Draft.ResetAll().TrackEach(result.Live))
		o.Revert, o.Rescue = c.waysBack(result.Entry)
		mayLockOut := c.review.ChangesLogin() || c.review.Plan.Has(model.Risk)
		if !mayLockOut || slices.Equal(o.Revert, o.Rescue) {
			o.Rescue = nil
		}
	case errors.Is(result.Err, sps.ErrMessageRequired):
		o.Change.messageRequired = true
	}
	return o
}

func (c *Commit) outcomeAfter(o Outcome, verdict appliance.Verdict) Outcome {
	o.Verdict = verdict
	o.guarded = true
	o.Revert, o.Rescue = nil, nil
	switch {
	case verdict.Confirmed:
		o.Status = Confirmed
	case verdict.Restored():
		o.Status = Undone
	case verdict.Unknown():
		o.Status = Unknown
		o.Change = c.review.Change
	default:
		o.Status = NotUndone
	}
	switch {
	case verdict.WentBack():
		o.Change = c.review.Change
		o.Change.Draft = verdict.Redo(c.review.Draft)
		if c.guard.back.refusal != nil {
			o.advice = []string{c.guard.back.refusal.afterwards()}
		}
	case !verdict.Confirmed:
		_, o.Rescue = c.waysBack(o.Result.Entry)
		o.advice = []string{c.rescueAdvice(o.Rescue)}
	}
	return o
}

// Proven reports whether the login that confirmed the commit passed through the change, and can write AAA.
func (o Outcome) Proven() bool { return o.Status == Confirmed && len(o.Verdict.Unproven) == 0 }

// Stays reports whether the change was applied and is meant to stay. It is not for the outcome that
// [Observer.Guarding] gets.
func (o Outcome) Stays() bool { return o.Status == Applied || o.Status == Confirmed }

// Guarded reports whether the outcome is the verdict of a guard.
func (o Outcome) Guarded() bool { return o.guarded }

// Moved returns what someone else changed, if that is why nothing was applied. See [Env.Merge].
func (o Outcome) Moved() (live map[string]model.Value, ok bool) {
	return o.Result.Live, errors.Is(o.Result.Err, appliance.ErrMoved)
}

// Remarks are the sentences that go with the status, safe to print. A guard's verdict comes first.
func (o Outcome) Remarks() []string {
	if !o.Guarded() {
		return o.Result.Remarks()
	}
	return append(o.Verdict.Remarks(), o.advice...)
}

// Unsettled returns the error that stands for an outcome which needs a person's attention. It is nil
// if the appliance is either as it was or as it was asked to be.
func (o Outcome) Unsettled() error {
	if o.Guarded() {
		return o.Verdict.Unsettled()
	}
	return o.Result.Unsettled()
}

// Cause returns the error that went with the last thing that was tried, or nil if there was none.
func (o Outcome) Cause() error {
	if !o.Guarded() || o.Status == Confirmed {
		return o.Result.Err
	}
	return cmp.Or(o.Verdict.Restore.Err, o.Err())
}

// Err returns why the change is not live as it was asked for, or nil if it is. After a dry run it is
// why the appliance would not take it.
func (o Outcome) Err() error {
	switch o.Status {
	case NotApplied:
		return o.Result.Err
	case Undone:
		return Problem(o.Verdict.Remarks()[0], "")
	}
	return o.Unsettled()
}
