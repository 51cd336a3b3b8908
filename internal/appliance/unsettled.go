package appliance

import (
	"slices"

	"github.com/spsauth/spsauth/internal/store"
)

// Unsettled returns the numbers of this appliance's guarded commits that were never settled, oldest first.
// One whose guard is still running does not count. complete is false if no history is kept, or if a part of
// it could not be read.
func (a *Appliance) Unsettled() (numbers []int, complete bool) {
	folders := a.target.Store
	if folders.StateDir == "" {
		return nil, false
	}
	entries, err := folders.Entries(func(p store.Place) bool { return a.matchPlace(p) == SameAppliance })
	if err != nil {
		return nil, false
	}
	complete = true
	for entry, err := range entries {
		switch {
		case err != nil:
			complete = false
		case entry.Confirmation == Pending && !folders.Watched(entry.Number):
			numbers = append(numbers, entry.Number)
		}
	}
	slices.Sort(numbers)
	return numbers, complete
}
