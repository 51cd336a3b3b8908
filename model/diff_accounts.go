package model

import "slices"

// accountChanges records that a user or group is added or deleted, and who joins or leaves a group. It
// returns before and after without those differences, so that the ordinary diff finds only the rest.
func (w *differ) accountChanges(before, after Value) (Value, Value) {
	name := Printable(w.title())
	members := func(doc Value) []Value { return doc.child(membersKey).items }
	switch {
	case !before.Exists():
		w.record(Path{nameKey}, name, Added, "", "new "+w.shape.noun)
	case !after.Exists():
		w.record(Path{nameKey}, name, Removed, "the "+w.shape.noun+" is deleted", "")
	}
	for _, member := range missingFrom(members(after), members(before)) {
		w.recordMember(member, Removed)
	}
	for _, member := range missingFrom(members(before), members(after)) {
		w.recordMember(member, Added)
	}
	switch {
	case !before.Exists() || !after.Exists():
		return after, after
	case len(w.changes) > 0:
		before = before.With(Path{membersKey}, after.child(membersKey))
	case !before.child(passwordKey).Equal(after.child(passwordKey)):
		before = before.With(Path{createdKey}, after.child(createdKey))
	}
	return before, after
}

// missingFrom returns the members that a list lacks.
func missingFrom(list, members []Value) []Value {
	byTarget := map[string][]Value{}
	for _, v := range list {
		byTarget[v.target()] = append(byTarget[v.target()], v)
	}
	return slices.DeleteFunc(slices.Clone(members), func(member Value) bool {
		return slices.ContainsFunc(byTarget[member.target()], member.Equal)
	})
}
