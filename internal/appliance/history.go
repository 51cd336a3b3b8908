package appliance

import (
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/store"
)

// History returns this appliance's entries, newest first, and what is wrong with any files that
// could not be read.
func (a *Appliance) History() (entries []store.Entry, unreadable []error, err error) {
	entries, unreadable, err = a.target.Store.History()
	entries = slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Origin != a.Origin() })
	return entries, unreadable, err
}

// Standing is an entry's outcome with what became of its confirmation.
func Standing(entry store.Entry) string {
	return strings.TrimSuffix(entry.Outcome+", "+entry.Confirmation, ", ")
}

// When formats the time of an entry or draft.
func When(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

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

// Unconfirmed returns this appliance's last change if its guard never came to an end.
func (a *Appliance) Unconfirmed() (store.Entry, bool) {
	entries, _, _ := a.History() // The history's own screen and command report a damaged one.
	last, _ := LastChange(entries)
	return last, last.Confirmation == Pending && !a.target.Store.Watched(last.Number)
}
