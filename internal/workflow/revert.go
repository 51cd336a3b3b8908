package workflow

import (
	"context"
	"fmt"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/outline"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// Entries walks the history of the appliance at an address or, without one, of all.
func (e *Env) Entries(address string) (store.Walk, error) {
	if address == "" {
		return e.Store.Entries(nil)
	}
	return e.Store.Entries(func(p store.Place) bool { return SameOrigin(p.Origin, address) })
}

// uncertain is the error for a damaged file that may be the entry which nobody has named.
func uncertain(damage error) error {
	cause := "part of the history cannot be read, so its last entry is not certain: " + damage.Error()
	return Problem(cause, "Give the entry's number.")
}

// EntryToRevert returns the last change to this appliance. If it has none, that is the last one that
// was made at its address or under its name, which [Session.Revert] takes for a risk.
// A change that its guard has undone is an error, since to revert the undoing would bring it back.
func (s *Session) EntryToRevert() (store.Entry, error) {
	entries, err := s.Entries("")
	if err != nil {
		return store.Entry{}, err
	}
	var last store.Entry
	best := appliance.NoMatch
	for entry, err := range entries {
		if err != nil {
			return store.Entry{}, uncertain(err)
		}
		match := s.Appliance.Match(appliance.RecordOf(entry))
		if match <= best {
			continue
		}
		changed, err := appliance.IsChange(s.Store, entry)
		if err != nil {
			return store.Entry{}, uncertain(err)
		}
		if changed {
			last, best = entry, match
		}
		if best == appliance.SameAppliance {
			break
		}
	}
	if best != appliance.NoMatch {
		return last, s.alreadyUndone(last)
	}
	return store.Entry{}, Problem("the history has no change to "+s.Appliance.Origin(),
		"Only commits made with spsauth on this machine can be reverted.")
}

func (s *Session) alreadyUndone(last store.Entry) error {
	guarded := last
	switch {
	case appliance.ByGuard(last):
		guarded, _ = s.Store.Entry(last.Reverts) // One that cannot be read is not known to be undone.
		guarded.Number = last.Reverts
	case last.Confirmation != appliance.Undone:
		return nil
	}
	if guarded.Confirmation == appliance.Undone {
		return Problem(fmt.Sprintf("Entry %d was already undone, by its guard; nothing was changed", guarded.Number),
			"To go further back, give an entry's number. 'spsauth history' lists them.")
	}
	const cause = "The guard of entry %d has gone back already, but a part of that change may still be live; " +
		"nothing was changed"
	return Problem(fmt.Sprintf(cause, guarded.Number),
		fmt.Sprintf("To revert what is left, run this command again with the number %d.", guarded.Number))
}

// RevertRequest says which entry to revert, and where its old secrets are.
type RevertRequest struct {
	Entry       store.Entry
	SecretFiles SecretFiles
	KeepSecrets bool // where an old secret is gone, keep the one that is stored there now
	AcceptRisk  bool // of an entry that may be another appliance's
}

// Revert returns the change that puts back what an entry replaced, in place of c. It asks for the old
// secrets that the appliance no longer holds.
// After an error the result is c or, if only secrets are missing, the revert without them.
func (s *Session) Revert(c Change, r RevertRequest) *Flow[Change] {
	return newFlow(s.Env, func(sc *script) (Change, error) {
		if err := s.Appliance.Revertible(r.Entry); err != nil {
			return c, err
		}
		foreign := ""
		mismatch := s.Appliance.Mismatch(appliance.RecordOf(r.Entry))
		if mismatch != "" {
			foreign = fmt.Sprintf("Entry %d was made on %s", r.Entry.Number, mismatch)
			if !s.Attended && !r.AcceptRisk {
				return c, Problem(foreign+"; connect to that appliance to revert it",
					"If it is the same appliance, renamed or at a new address, pass --accept-risk.")
			}
			foreign += "."
		}
		n := outline.Count(c.Draft.Changes())
		if n > 0 {
			prompt := "The revert takes the place of your draft's " + count(n, "change") + ". Go on?"
			if !sc.agrees(Question{Title: "Revert", Prompt: prompt}) {
				return c, ErrCancelled
			}
		}
		draft, err := read(s, sc, "Reading live", func(ctx context.Context) (model.Draft, error) {
			return s.Appliance.Revert(ctx, c.Draft.ResetAll(), r.Entry)
		})
		if err == nil {
			err = r.SecretFiles.check(draft)
		}
		if err != nil {
			return c, err
		}
		if r.KeepSecrets {
			draft = keepStoredSecrets(draft, r.SecretFiles)
		}

		const why = "The old one cannot be restored: the appliance no longer holds it, and secrets are never saved. " +
			"Enter the one to use."
		draft, err = sc.settleManyPasswords(draft, r)
		if err == nil {
			draft, err = sc.supplySecrets(draft, r.SecretFiles, " as it was before", why)
		}
		reverted := c
		reverted.Message = strings.TrimSuffix(fmt.Sprintf("Revert %d: %s", r.Entry.Number, r.Entry.Message), ": ")
		reverted.Reverts = r.Entry.Number
		reverted.Foreign = foreign
		return reverted.With(draft), err
	})
}

// keepStoredSecrets leaves each missing secret as live has it, unless it has a file.
func keepStoredSecrets(draft model.Draft, files SecretFiles) model.Draft {
	return draft.EditRows(draft.MissingSecrets(), func(own model.Draft, row model.Row) model.Draft {
		if kept, ok := withStoredSecret(own, row); ok && files.file(row) == "" {
			return kept
		}
		return own
	})
}

// withStoredSecret gives a row the secret that live has there, and reports whether it has one.
func withStoredSecret(draft model.Draft, row model.Row) (model.Draft, bool) {
	kept := draft.Reset(row)
	return kept, kept.Document(row.Resource).Get(row.Path...).Stored()
}
