package appliance

import (
	"context"
	"errors"
	"fmt"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// checkAAAAccess checks that the login session can read the login settings.
func (a *Appliance) checkAAAAccess(ctx context.Context) error {
	_, err := a.Read(ctx, model.SettingsResource)
	if errors.Is(err, sps.ErrForbidden) {
		return fmt.Errorf("the account %s can log in, but cannot reach the AAA settings: %w",
			a.target.Account(), sps.ErrForbidden)
	}
	return err
}

// Confirmable returns why a login at that address cannot confirm an entry, or nil if it can.
func Confirmable(entry store.Entry, address string) error {
	origin, err := sps.ParseAddress(address)
	switch {
	case err != nil:
		return err
	case origin != entry.Origin:
		return fmt.Errorf("entry %d is a change to %s, not to %s; connect to that appliance to confirm it",
			entry.Number, entry.Origin, origin)
	case entry.Confirmation != Pending && entry.Confirmation != Kept:
		return fmt.Errorf("entry %d is not waiting for a confirmation: it is %s", entry.Number, Standing(entry))
	}
	return nil
}

// ConfirmEntry records that this login session, which must be new, confirms an entry's change.
// That holds against a guard in another process, unless its undoing has begun.
func (a *Appliance) ConfirmEntry(ctx context.Context, entry store.Entry) (store.Entry, error) {
	if err := a.checkAAAAccess(ctx); err != nil {
		return entry, err
	}
	for _, w := range entry.Writes {
		live, err := a.readIfThere(ctx, w.Resource)
		if err != nil {
			return entry, err
		}
		if !hasChange(live, w) {
			return entry, fmt.Errorf("live does not have the change of entry %d, so this login says nothing about it",
				entry.Number)
		}
	}

	release, err := a.target.Store.Claim(entry.Number)
	if errors.Is(err, store.ErrClaimed) {
		return entry, ErrTooLate
	}
	if err != nil {
		return entry, err
	}
	defer release()
	if entry, err = a.target.Store.Entry(entry.Number); err != nil {
		return entry, err
	}
	if err := Confirmable(entry, a.Origin()); err != nil {
		return entry, err
	}
	entry.Outcome = string(Applied)
	entry.Confirmation = Confirmed
	return entry, a.target.Store.Amend(entry.Number, func(e *store.Entry) { *e = entry })
}

// hasChange reports whether live has every value that a stored write changed. Secrets that are written in
// place are not stored, and so cannot be compared.
func hasChange(live model.Value, w store.Write) bool {
	if !w.After.Exists() || !live.Exists() {
		return w.After.Exists() == live.Exists()
	}
	write := model.Write{Resource: w.Resource, Before: w.Before, After: w.After}
	for _, d := range write.Differences(live) {
		written := w.After.Get(d.Path...)
		if written.Kind() != model.KindSecret && !written.Equal(w.Before.Get(d.Path...)) {
			return false
		}
	}
	return true
}

// Settle records what became of an entry's confirmation.
func (a *Appliance) Settle(entry int, confirmation string) error {
	if entry == 0 {
		return nil
	}
	return a.target.Store.Amend(entry, func(e *store.Entry) { e.Confirmation = confirmation })
}
