package appliance

import (
	"slices"

	"github.com/spsauth/spsauth/model"
)

// Verdict is how a guarded commit ended.
type Verdict struct {
	Confirmed   bool
	ConfirmedBy string // the account, if it logged in from this process
	Reason      string // why it was undone
	Restore     Result // of the way back, unless Confirmed

	commit Result // of the guarded commit itself
}

// Restored reports whether the previous settings are back.
func (v Verdict) Restored() bool { return v.Restore.Outcome == Applied }

// Unsettled is [Result.Unsettled] for the guarded commit as a whole.
func (v Verdict) Unsettled() error {
	switch {
	case v.Restored():
		return nil
	case v.Confirmed || v.commit.Outcome == Unknown:
		return v.commit.Unsettled()
	}
	return ErrNotRestored
}

// Redo returns the draft that was committed and undone, moved onto what is live now and with its new
// secrets, so that the mistake in it can be fixed.
func (v Verdict) Redo(committed model.Draft) model.Draft {
	if len(v.Restore.written) == 0 {
		return committed
	}
	draft := committed.ResetAll()
	writes := slices.Clone(v.Restore.written)
	for _, w := range v.commit.written {
		draft = draft.Track(w.Resource, w.After)
	}
	for i, w := range writes {
		draft = draft.Track(w.Resource, v.Restore.Live[w.Resource])
		writes[i].Before = w.Before.Map(func(_ model.Path, leaf model.Value) model.Value {
			if secret, ok := v.commit.secrets[leaf.Text()]; ok && leaf.Stored() {
				return secret
			}
			return leaf
		})
	}
	return draft.Undo(writes)
}

// Remarks are the sentences that describe a verdict, safe to print.
func (v Verdict) Remarks() []string {
	if v.Confirmed {
		return []string{"Confirmed: a new login reached the AAA settings. The change stays."}
	}
	var headline string
	switch {
	case !v.Restored():
		headline = "NOT undone, although " + v.Reason + ". The new settings may still be live."
	case v.Reason == ByRequest:
		headline = "Undone at your request. The previous settings are back."
	default:
		headline = "Undone, because " + v.Reason + ". The previous settings are back."
	}
	remarks := append([]string{headline}, v.Restore.Remarks()...)
	if !v.Restored() {
		remarks = append(remarks, "Log in as admin and run 'spsauth revert', or use the appliance's console.")
	}
	return remarks
}
