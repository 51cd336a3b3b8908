package appliance

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// The commit messages of a guard's way back. Stored entries are recognised by them, so neither may change.
const (
	automaticRevert = "Automatic revert: " // a reason follows; in older entries that may be a request
	requestedRevert = "Undone on request"
)

func wayBackMessage(reason string) string {
	if reason == ByRequest {
		return requestedRevert
	}
	return automaticRevert + reason
}

// ByGuard reports whether an entry is the way back of a guard, whether or not a person asked for it.
func ByGuard(entry store.Entry) bool {
	return entry.Reverts > 0 && (entry.Message == requestedRevert || strings.HasPrefix(entry.Message, automaticRevert))
}

// Revertible returns why an entry cannot be reverted on this appliance, or nil if it can.
func (a *Appliance) Revertible(entry store.Entry) error {
	switch {
	case a.identityOwed.Load():
		return fmt.Errorf("the appliance has not given its name yet, so entry %d may belong to another one; "+
			"read live again, and then revert it", entry.Number)
	case a.Match(RecordOf(entry)) == NoMatch:
		return fmt.Errorf("entry %d was made on %s; connect to that appliance to revert it",
			entry.Number, a.Mismatch(RecordOf(entry)))
	case entry.Outcome == string(NotApplied):
		return fmt.Errorf("entry %d was not applied, so there is nothing to revert", entry.Number)
	}
	return nil
}

// Unrestorable says what a revert of the entry cannot bring back by itself.
func Unrestorable(entry store.Entry) []string {
	return aboutUsers(lostPasswords(plainWrites(entry)),
		"A revert cannot restore the password of %s; it asks for a new one.",
		"A revert cannot restore the passwords of %s; it asks what to do about them.")
}

// Revert returns the draft with what an entry replaced put back. Secrets that the appliance no
// longer holds are left for the caller to ask for; see [model.Draft.MissingSecrets].
func (a *Appliance) Revert(ctx context.Context, draft model.Draft, entry store.Entry) (model.Draft, error) {
	current, err := a.readWritten(ctx, plainWrites(entry))
	if err != nil {
		return draft, err
	}
	var writes []model.Write
	for _, w := range entry.Writes {
		live := current[w.Resource]
		before := w.Before.Map(func(at model.Path, v model.Value) model.Value {
			now := live.Get(at...)
			address := at[:max(len(at)-1, 0)].Child("address") // of the RADIUS server, if v is in one
			samePlace := now.Kind() == model.KindSecret && live.Get(address...).Equal(w.Before.Get(address...))
			switch {
			case v.Kind() == model.KindSecret && samePlace && !secretChanged(w, at):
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
		writes = append(writes, model.Write{Resource: w.Resource, Before: before})
	}
	return a.Complete(ctx, draft.TrackEach(current).Undo(writes))
}
