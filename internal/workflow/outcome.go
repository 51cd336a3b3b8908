package workflow

import (
	"cmp"
	"errors"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Status is how a commit ended, as reports spell it.
type Status string

// The statuses. The last three are those of a guarded commit.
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

	caveat string // about the login that confirmed it
}

func (c *Commit) outcomeOf(result appliance.Result) Outcome {
	o := Outcome{Status: Status(result.Outcome), Result: result, Change: c.review.Change}
	switch {
	case c.dryRun && result.Err == nil:
		o.Status = Checked
	case o.Status == Applied:
		draft := o.Change.Draft.ResetAll()
		for resource, live := range result.Live {
			draft = draft.Track(resource, live)
		}
		o.Change = o.Change.With(draft)
	case errors.Is(result.Err, sps.ErrMessageRequired):
		o.Change.messageRequired = true
	}
	return o
}

func (c *Commit) outcomeAfter(o Outcome, verdict appliance.Verdict) Outcome {
	o.Verdict = verdict
	switch {
	case verdict.Confirmed:
		o.Status = Confirmed
		o.caveat = c.review.Plan.ProvesNothing(verdict.ConfirmedBy)
	case verdict.Restored():
		o.Status = Undone
		o.Change = c.review.Change
		o.Change.Draft = verdict.Redo(c.review.Draft)
	default:
		o.Status = NotUndone
	}
	return o
}

// Stays reports whether the change was applied and is meant to stay. It is not for the outcome that
// [Observer.Guarding] gets.
func (o Outcome) Stays() bool { return o.Status == Applied || o.Status == Confirmed }

// Guarded reports whether the outcome is that of a guard.
func (o Outcome) Guarded() bool {
	return o.Status == Confirmed || o.Status == Undone || o.Status == NotUndone
}

// Moved returns what someone else changed, if that is why nothing was applied. See [Env.Merge].
func (o Outcome) Moved() (live map[string]model.Value, ok bool) {
	return o.Result.Live, errors.Is(o.Result.Err, appliance.ErrMoved)
}

// Remarks are the sentences that go with the status, safe to print. A guard's verdict comes first.
func (o Outcome) Remarks() []string {
	if !o.Guarded() {
		return o.Result.Remarks()
	}
	remarks := o.Verdict.Remarks()
	if o.caveat != "" {
		remarks = append(remarks, o.caveat)
	}
	return remarks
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
	switch o.Status {
	case Undone:
		return o.Err()
	case NotUndone:
		return cmp.Or(o.Verdict.Restore.Err, appliance.ErrNotRestored)
	}
	return o.Result.Err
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
