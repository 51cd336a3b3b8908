package appliance

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Verdict is how a guarded commit ended.
type Verdict struct {
	Confirmed bool     // a new login lets the change stay
	Unproven  []string // sentences on what that login did not show

	Reason  string // why it was to be undone
	Restore Result // of the way back

	// Unrecorded is why the history still says that the commit is unconfirmed.
	Unrecorded error

	commit  Result // of the guarded commit itself
	undoing undoFindings
}

// WentBack reports whether the way back was seen to come to its end. It may have left something changed.
func (v Verdict) WentBack() bool { return v.Restore.Outcome == Applied && v.Restore.Err == nil }

// Restored reports whether live was seen without any part of the change.
func (v Verdict) Restored() bool {
	return v.WentBack() && len(v.undoing.left) == 0 && len(v.Restore.Differences) == 0
}

// Unknown reports whether the change may as well be gone as live.
func (v Verdict) Unknown() bool {
	return !v.Confirmed && !v.WentBack() && v.Restore.Outcome != NotApplied
}

// Unsettled is [Result.Unsettled] for the guarded commit as a whole.
func (v Verdict) Unsettled() error {
	switch {
	case v.Confirmed:
		return v.commit.Unsettled()
	case v.Restored():
		return nil
	case v.Unknown():
		return ErrUnknown
	}
	return ErrNotRestored
}

// confirmation is the verdict as the history spells it.
func (v Verdict) confirmation() string {
	switch {
	case v.Confirmed && len(v.Unproven) > 0:
		return Unproven
	case v.Confirmed:
		return Confirmed
	case v.Restored():
		return Undone
	case v.WentBack():
		return PartlyUndone
	}
	return Pending
}

// Remarks are the sentences that describe a verdict, the headline first. They are safe to print.
func (v Verdict) Remarks() []string {
	remarks := slices.Concat([]string{v.headline()}, v.Unproven, v.undoing.left)
	if len(v.undoing.theirs) > 0 {
		remarks = append(remarks,
			"Someone else has changed this meanwhile, and their value stays: "+strings.Join(v.undoing.theirs, "; ")+".")
	}
	if len(v.undoing.overwritten) > 0 && v.Restore.Outcome != NotApplied {
		remarks = append(remarks, "Going back also replaces what may be someone else's value: "+
			strings.Join(v.undoing.overwritten, "; ")+".")
	}
	if v.Restore.Err != nil {
		cause, fix := Explain(v.Restore.Err)
		remarks = append(remarks, strings.TrimSpace(cause+" "+fix))
	}
	for _, d := range v.Restore.Differences {
		remarks = append(remarks, d.Label+" should be "+d.Old+" again, but is "+d.New+".")
	}
	remarks = append(remarks, v.Restore.sideRemarks()...)
	if v.Unrecorded != nil {
		remarks = append(remarks, "The history could not record this. "+sentence(v.Unrecorded))
	}
	return remarks
}

func (v Verdict) headline() string {
	because := ", because " + v.Reason
	if v.Reason == ByRequest {
		because = " at your request"
	}
	switch {
	case v.Confirmed && len(v.Unproven) > 0:
		return "Kept, not proven: a new login reached the AAA settings, so the change stays."
	case v.Confirmed:
		return "Confirmed: a new login can change the AAA settings. The change stays."
	case v.Unknown() && !v.undoing.landed:
		return "Unknown: spsauth could not find out whether the commit was applied. " +
			"If it was applied, it is NOT undone."
	case v.Unknown():
		return "Unknown: the change was to be undone" + because + ", but live could not be read afterwards."
	case !v.WentBack():
		return "NOT undone, although " + v.Reason + ". The new settings may still be live."
	case !v.Restored():
		return "NOT undone in full, although " + v.Reason + "."
	case len(v.Restore.written) == 0:
		return "Undone" + because + ". There was nothing to put back: live does not have the change."
	case len(v.undoing.theirs) > 0:
		return "Undone" + because + ". Your change is gone."
	}
	return "Undone" + because + ". The previous settings are back."
}

// Redo returns the draft that was committed and undone, moved onto what is live now and with its new
// secrets, so that the mistake in it can be fixed.
func (v Verdict) Redo(committed model.Draft) model.Draft {
	if len(v.Restore.written) == 0 {
		return committed
	}
	live := map[string]model.Value{}
	writes := slices.Clone(v.Restore.written)
	for _, w := range v.commit.written {
		live[w.Resource] = w.After
	}
	for i, w := range writes {
		live[w.Resource] = v.Restore.Live[w.Resource]
		writes[i].Before = w.Before.Map(func(_ model.Path, leaf model.Value) model.Value {
			if secret, ok := v.commit.secrets[targetOf(leaf)]; ok && leaf.Stored() {
				return secret
			}
			return leaf
		})
	}
	return committed.ResetAll().TrackEach(live).Undo(writes)
}
