package appliance

import (
	"slices"

	"github.com/spsauth/spsauth/model"
)

// movedAmong returns the live documents that are no longer what the writes started from.
func movedAmong(writes []model.Write, live map[string]model.Value) map[string]model.Value {
	moved := map[string]model.Value{}
	for _, w := range writes {
		if !live[w.Resource].Equal(w.Before) {
			moved[w.Resource] = live[w.Resource]
		}
	}
	return moved
}

func unchanged(writes []model.Write, live map[string]model.Value) bool {
	return len(movedAmong(writes, live)) == 0
}

func differences(writes []model.Write, live map[string]model.Value) []model.Change {
	var all []model.Change
	for _, w := range writes {
		all = append(all, w.Differences(live[w.Resource])...)
	}
	return all
}

// hasChanges reports whether live has all that the writes changed, whatever else has changed since.
func hasChanges(writes []model.Write, live map[string]model.Value) bool {
	lacks := func(w model.Write) bool { return !hasChange(w, live[w.Resource]) }
	return !unchanged(writes, live) && !slices.ContainsFunc(writes, lacks)
}

// lacksChanges reports whether live has the old value wherever the writes changed one.
func lacksChanges(writes []model.Write, live map[string]model.Value) bool {
	return !slices.ContainsFunc(writes, func(w model.Write) bool {
		reverse := model.Write{Resource: w.Resource, Before: w.After, After: w.Before}
		return !hasChange(reverse, live[w.Resource])
	})
}

func hasChange(w model.Write, live model.Value) bool {
	if !w.After.Exists() || !live.Exists() {
		return w.After.Exists() == live.Exists()
	}
	compared := map[string]bool{} // the lists, each of which may have thousands of differences
	for _, d := range w.Differences(live) {
		written := w.After.Get(d.Path...)
		// The history does not keep a secret that is written in place, so it cannot be compared.
		withheld := written.Kind() == model.KindSecret && written.Secret().Empty()
		list, inList := listOn(live, d.Path)
		switch {
		case withheld:
		case inList && w.Before.Get(list...).Kind() == model.KindList:
			if !compared[list.String()] && !listHasChange(w, live, list) {
				return false
			}
			compared[list.String()] = true
		case !written.Equal(w.Before.Get(d.Path...)):
			return false
		}
	}
	return true
}

// listOn returns the outermost list that a path leads to or into.
func listOn(doc model.Value, at model.Path) (list model.Path, ok bool) {
	for n := 1; n <= len(at); n++ {
		if doc.Get(at[:n]...).Kind() == model.KindList {
			return at[:n], true
		}
	}
	return nil, false
}

// listHasChange reports whether making the write again would leave a list of live as it is.
// Positions cannot be compared, since someone else may have shifted them.
func listHasChange(w model.Write, live model.Value, list model.Path) bool {
	draft := model.Draft{}.Track(w.Resource, w.Before).Replace(w.Resource, w.After)
	again, _ := draft.Merge(w.Resource, live, nil)
	return again.Document(w.Resource).Get(list...).Equal(live.Get(list...))
}
