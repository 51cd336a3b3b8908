package appliance

import (
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// record saves the documents before the commit request is sent, so that there is a way back even if
// this process never learns the outcome.
func (t *transaction) record() error {
	if t.appliance.target.Store.StateDir == "" {
		return nil
	}
	err := t.step(StepRecord, func() (err error) {
		entry := store.Entry{
			Time:      t.appliance.Clock().Now(),
			User:      t.appliance.target.Account(),
			Origin:    t.appliance.Origin(),
			Appliance: t.appliance.Name(),
			Message:   t.options.Message,
			Outcome:   string(Unknown),
			Reverts:   t.options.Reverts,
			Writes:    Stored(t.written),
		}
		if t.options.Guarded {
			entry.Confirmation = Pending
		}
		t.recording, err = t.appliance.target.Store.Record(entry)
		return err
	})
	if err != nil && t.options.Reverts == 0 && !t.options.restoresLogin {
		return fmt.Errorf("the way back cannot be saved, so nothing was committed: %w", err)
	}
	t.unrecorded = err // A full disk must not stop a way back.
	return nil
}

// finish completes the result, and adds its outcome to the history entry.
func (t *transaction) finish(r Result) Result {
	r.Err = t.appliance.nameIfDenied(r.Err)
	r.written = t.written
	r.secrets = t.secrets
	r.Unrecorded = t.unrecorded
	t.finished = true
	if r.Outcome == Applied {
		t.appliance.notePassword(t.planned)
	}
	t.appliance.rollbackPending.Store(r.StillLocked)
	if t.recording != nil {
		r.Entry = t.recording.Number()
		r.Unrecorded = t.recording.Finish(func(e *store.Entry) {
			e.Outcome = string(r.Outcome)
			if r.Outcome == NotApplied {
				e.Confirmation = ""
			}
		})
	}
	return r
}

// Stored returns writes as they are kept on disk, where a secret leaves only its place.
func Stored(writes []model.Write) []store.Write {
	stored := make([]store.Write, len(writes))
	for i, w := range writes {
		stored[i] = store.Write{Resource: w.Resource, Before: w.Before, After: w.After, Names: w.Names}
		for at, v := range w.Before.Leaves() {
			if v.Kind() == model.KindSecret && !v.Equal(w.After.Get(at...)) {
				stored[i].Retype = append(stored[i].Retype, at)
			}
		}
	}
	return stored
}

// Replayed returns stored writes as the edits of a draft, which takes the names of objects from names.
// The result can be shown, but must not be committed.
func Replayed(names model.Draft, stored []store.Write) model.Draft {
	writes := make([]model.Write, len(stored))
	for i, w := range stored {
		after := w.After.Map(func(at model.Path, v model.Value) model.Value {
			newReference := v.Stored() && v.Collection() == model.PasswordsCollection && !w.Before.Holds(v)
			changedInPlace := v.Kind() == model.KindSecret && secretChanged(w, at)
			if newReference || changedInPlace {
				return model.Password(model.NewSecret("withheld"))
			}
			return v
		})
		writes[i] = model.Write{Resource: w.Resource, Before: w.Before, After: after, Names: w.Names}
	}
	return names.Replay(writes)
}

// secretChanged reports whether the write changed a secret that is written in place at that path.
func secretChanged(w store.Write, at model.Path) bool {
	return slices.ContainsFunc(w.Retype, func(p model.Path) bool { return slices.Equal(p, at) })
}

// plainWrites returns the writes of an entry, with empty secrets where they had any in place.
func plainWrites(entry store.Entry) []model.Write {
	writes := make([]model.Write, len(entry.Writes))
	for i, w := range entry.Writes {
		writes[i] = model.Write{Resource: w.Resource, Before: w.Before, After: w.After}
	}
	return writes
}
