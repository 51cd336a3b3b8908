package appliance

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// record saves the documents before the commit request is sent, so that there is a way back even if
// this process never learns the outcome.
func (t *transaction) record() error {
	if t.appliance.target.Store.StateDir == "" {
		return nil
	}
	return t.step(StepRecord, func() (err error) {
		entry := store.Entry{
			Time:      time.Now(),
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
		if err != nil && !t.options.historyOptional {
			return fmt.Errorf("the way back cannot be saved, so nothing was committed: %w", err)
		}
		return nil
	})
}

// finish completes the result, and adds its outcome to the history entry.
func (t *transaction) finish(r Result) Result {
	r.written = t.written
	r.secrets = t.secrets
	t.finished = true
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

// Revertible returns why an entry cannot be reverted on this appliance, or nil if it can.
func (a *Appliance) Revertible(entry store.Entry) error {
	switch {
	case entry.Origin != a.Origin():
		return fmt.Errorf("entry %d is a change to %s, not to %s; connect to that appliance to revert it",
			entry.Number, entry.Origin, a.Origin())
	case entry.Outcome == string(NotApplied):
		return fmt.Errorf("entry %d was not applied, so there is nothing to revert", entry.Number)
	}
	return nil
}

// Revert returns the draft with what an entry replaced put back. Secrets that the appliance no
// longer holds are left for the caller to ask for; see [model.Draft.MissingSecrets].
func (a *Appliance) Revert(ctx context.Context, draft model.Draft, entry store.Entry) (model.Draft, error) {
	if err := a.Revertible(entry); err != nil {
		return draft, err
	}
	var writes []model.Write
	for _, w := range entry.Writes {
		live, err := a.readIfThere(ctx, w.Resource)
		if err != nil {
			return draft, err
		}
		before := w.Before.Map(func(at model.Path, v model.Value) model.Value {
			now := live.Get(at...)
			switch {
			case v.Kind() == model.KindSecret && now.Kind() == model.KindSecret && !secretChanged(w, at):
				return now
			case v.Stored() && v.Collection() == model.PasswordsCollection && !live.Holds(v):
				return model.Password(model.Secret{})
			case v.Stored() && v.Collection() == model.X509Collection && !v.Equal(now):
				if _, err := a.client.Get(ctx, v.Collection()+"/"+v.Text()); errors.Is(err, sps.ErrNotFound) {
					return model.Identity("", model.Secret{})
				}
			}
			return v
		})
		draft = draft.Track(w.Resource, live)
		writes = append(writes, model.Write{Resource: w.Resource, Before: before})
	}
	return a.Complete(ctx, draft.Undo(writes))
}

// History returns this appliance's entries, newest first, and what is wrong with any files that
// could not be read.
func (a *Appliance) History() (entries []store.Entry, unreadable []error, err error) {
	entries, unreadable, err = a.target.Store.History()
	entries = slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Origin != a.Origin() })
	return entries, unreadable, err
}

// RevertMessage is the commit message of a revert, unless the user writes another.
func RevertMessage(entry store.Entry) string {
	return strings.TrimSuffix(fmt.Sprintf("Revert %d: %s", entry.Number, entry.Message), ": ")
}

// Standing is an entry's outcome with what became of its confirmation.
func Standing(entry store.Entry) string {
	return strings.TrimSuffix(entry.Outcome+", "+entry.Confirmation, ", ")
}

// When formats the time of an entry or draft.
func When(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

// Unrestorable says what a revert of the entry cannot bring back by itself.
func Unrestorable(entry store.Entry) []string {
	var lost []string
	for _, w := range entry.Writes {
		existingUser := path.Dir(w.Resource) == model.UsersCollection && w.Before.Exists()
		if existingUser && !w.Before.Get("password").Equal(w.After.Get("password")) {
			name := model.Printable(w.Before.Name())
			lost = append(lost, "A revert cannot restore the password of "+name+"; it asks for a new one.")
		}
	}
	return lost
}

// LastChange returns the newest of the entries that was or may have been applied. An automatic
// revert that did not end well is passed over, since the change before it is what needs reverting.
func LastChange(newestFirst []store.Entry) (store.Entry, bool) {
	for _, e := range newestFirst {
		revertsUnconfirmed := func() bool {
			return slices.ContainsFunc(newestFirst, func(other store.Entry) bool {
				return other.Number == e.Reverts && other.Confirmation == Pending
			})
		}
		if e.Outcome == string(Applied) || e.Outcome == string(Unknown) && !revertsUnconfirmed() {
			return e, true
		}
	}
	return store.Entry{}, false
}
