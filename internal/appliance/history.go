package appliance

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/store"
)

// History walks the entries that may be this appliance's, by their name or their address.
func (a *Appliance) History() (store.Walk, error) {
	return a.target.Store.Entries(func(p store.Place) bool { return a.matchPlace(p) != NoMatch })
}

func (a *Appliance) matchPlace(p store.Place) Match {
	return a.Match(Record{Origin: p.Origin, Name: p.Appliance})
}

// EntryStatus is an entry's outcome with what became of its confirmation.
func EntryStatus(entry store.Entry) string {
	return strings.TrimSuffix(entry.Outcome+", "+entry.Confirmation, ", ")
}

// When formats the time of an entry or draft.
func When(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

// IsChange reports whether an entry was or may have been applied. An automatic revert that did not
// end well does not count, since the change before it is what needs reverting. The error says that
// this earlier entry is damaged.
func IsChange(folders store.Store, e store.Entry) (bool, error) {
	if e.Outcome != string(Unknown) || e.Reverts == 0 {
		return e.Outcome == string(Applied) || e.Outcome == string(Unknown), nil
	}
	reverted, err := folders.Entry(e.Reverts)
	if errors.Is(err, store.ErrNoEntry) {
		return true, nil
	}
	return reverted.Confirmation != Pending, err
}

// Unconfirmed returns this appliance's last change if its guard never came to an end. Until the
// appliance has been identified, it goes by the address.
func (a *Appliance) Unconfirmed() (store.Entry, bool) { return a.unconfirmedIn(a.target.Store.Index()) }

// FindUnconfirmed is Unconfirmed for an appliance that may not have been identified, with an index that
// several may share. It sends a request only if a change at this address is unconfirmed.
func (a *Appliance) FindUnconfirmed(ctx context.Context, index store.Index) (store.Entry, bool) {
	waitsHere := func(place store.Place) bool {
		if place.Origin != a.Origin() {
			return false
		}
		_, found := a.abandoned(index.Entries(func(p store.Place) bool { return p == place }))
		return found
	}
	if !slices.ContainsFunc(index.Places(), waitsHere) {
		return store.Entry{}, false
	}
	_ = a.Identify(ctx) // Without a name, the address decides.
	return a.unconfirmedIn(index)
}

func (a *Appliance) unconfirmedIn(index store.Index) (store.Entry, bool) {
	return a.abandoned(index.Entries(func(p store.Place) bool { return a.matchPlace(p) == SameAppliance }))
}

// abandoned returns the newest change of a walk, and whether it awaits a confirmation with no guard.
// The history's own screen and command report what is damaged.
func (a *Appliance) abandoned(entries store.Walk) (store.Entry, bool) {
	for entry, err := range entries {
		if err != nil {
			continue
		}
		changed, _ := IsChange(a.target.Store, entry)
		if changed {
			return entry, entry.Confirmation == Pending && !a.target.Store.Watched(entry.Number)
		}
	}
	return store.Entry{}, false
}
