package appliance

import (
	"errors"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Outcome is what became of a commit.
type Outcome string

// The outcomes. There is no partial one: a transaction is applied whole or not at all.
const (
	Applied    Outcome = "applied"
	NotApplied Outcome = "not applied"
	Unknown    Outcome = "unknown"
)

// Step is a stage of a commit, named as it is shown.
type Step string

// The steps, in order. Those with nothing to do are left out.
const (
	StepLock        Step = "Lock the configuration"
	StepReread      Step = "Check that live has not changed"
	StepSecrets     Step = "Store the new secrets"
	StepWrite       Step = "Write the changes"
	StepRecord      Step = "Save the previous settings to history"
	StepCommit      Step = "Commit"
	StepVerify      Step = "Read back and compare"
	StepRollback    Step = "Roll back"
	StepAdmin       Step = "Log in as admin"
	StepAwaitLock   Step = "Wait for the lock, and try again"
	StepAwaitReply  Step = "Wait for the appliance, and try again"
	StepAwaitCommit Step = "Watch for the commit to be applied late"
	StepSettle      Step = "Find out whether it was applied"
)

// Waits reports whether the step is a wait of the way back, which can be given up.
func (s Step) Waits() bool { return waitLimits()[s] > 0 }

// Progress reports that a step has begun or, with Done, how it ended.
type Progress struct {
	Step   Step
	Done   bool
	Failed bool
}

var (
	// ErrMoved means that someone else changed live after the plan was made.
	ErrMoved = errors.New("someone else changed the settings meanwhile")

	// ErrUnknown stands for the outcome Unknown where only an error can be returned.
	ErrUnknown = errors.New("the change may or may not have been applied")
	// ErrDiffers stands likewise for a read-back that is not what was sent.
	ErrDiffers = errors.New("the appliance does not hold what was sent")

	errInvalidPlan = errors.New("the draft has errors")
)

// Result is the full account of a commit.
type Result struct {
	Outcome Outcome
	// Err is why the change was not applied or why that is unknown. After Applied, it is why the
	// result could not be read back.
	Err error
	// Live holds what is now known of the resources, absent for one that is gone: after Applied all
	// that were written, and with ErrMoved those that moved.
	Live map[string]model.Value
	// Differences are where the read-back is not what was sent.
	Differences []model.Change
	// Field names a field that is the likely cause of a refusal.
	Field *model.Finding
	// StillLocked is set when the rollback did not get through, so that the lock may be held until
	// the login session expires.
	StillLocked bool
	// Entry is the commit's number in the history, or 0 if it got none.
	Entry int
	// Unrecorded is why it got none, or why that entry still says that the outcome is unknown.
	Unrecorded error

	written []model.Write
	secrets map[string]model.Value
}

// Unsettled returns the error that stands for an outcome which needs a person's attention, or nil
// if the appliance is either as it was or as it was asked to be.
func (r Result) Unsettled() error {
	switch {
	case r.Outcome == Unknown:
		return ErrUnknown
	case len(r.Differences) > 0:
		return ErrDiffers
	}
	return nil
}

// Remarks are the sentences that go with the outcome, safe to print. Any Differences belong after them.
func (r Result) Remarks() []string {
	var remarks []string
	if r.Err != nil {
		cause, fix := Explain(r.Err)
		switch {
		case r.Outcome == Applied:
			cause = "The result could not be read back. " + cause
			fix = ""
		case r.Outcome == Unknown:
			fix = "Read live again before anything else; do not simply repeat the commit."
		case r.Field != nil:
			fix = r.Field.Label + ": " + r.Field.Cause + " " + r.Field.Fix
		}
		remarks = append(remarks, strings.TrimSpace(cause+" "+fix))
	}
	remarks = append(remarks, r.sideRemarks()...)
	if len(r.Differences) > 0 {
		remarks = append(remarks,
			"But the appliance does not hold what was sent. These values differ (sent, then found):")
	}
	return remarks
}

// sideRemarks are about the lock and the history.
func (r Result) sideRemarks() []string {
	var remarks []string
	if r.StillLocked {
		remarks = append(remarks,
			"The rollback did not get through, so the configuration may stay locked until the login session expires.")
	}
	switch {
	case r.Unrecorded == nil:
	case r.Entry == 0:
		remarks = append(remarks, "Warning: the history has no entry for this revert. "+sentence(r.Unrecorded))
	default:
		remarks = append(remarks,
			"The history has the previous settings, but not this outcome. "+sentence(r.Unrecorded))
	}
	return remarks
}
