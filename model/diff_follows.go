package model

import (
	"path"
	"slices"
)

// follows reports whether a change is one that nobody chose. It goes by the documents alone, so it gives
// the same answer however the draft came about.
func (w *differ) follows(c Change) bool {
	switch {
	case !w.doc.Exists():
		return w.shape.noun == "" || !slices.Equal(c.Path, Path{nameKey}) // That line says who is deleted.
	case w.shape.noun != "" || len(c.Path) == 0:
		return false
	}
	f := w.shape.fieldAt(c.Path)
	after := w.doc.Get(c.Path...)
	if f == nil && c.Action == Added {
		return w.isUntouchedEntry(c.Path.parent(), after)
	}
	switch {
	case f == nil:
		return c.Action == Removed && w.leftVariant(c.Path)
	case f.inList():
		return w.portFollowsEncryption(c.Path)
	case w.shape.sameConditions(f, w.live, w.doc):
		return false
	case w.standsForChoice(f):
		return w.shape.state(f, w.doc, c.Path) == otherVariant || w.newVariant(f) && isInitial(f, after)
	case w.shape.state(f, w.doc, c.Path) != on:
		return !after.Exists() || after.Equal(f.forced)
	}
	return w.comesToApply(f) && isInitial(f, after)
}

func isInitial(f *field, v Value) bool {
	stillEmpty := v.kind == KindSecret && v.secret.Empty()
	return stillEmpty || v.Exists() && (v.Equal(f.initial) || v.Equal(f.implied))
}

func (w *differ) newVariant(f *field) bool { return !w.live.Exists() || !w.shape.holds(w.live, f.when) }

func (w *differ) comesToApply(f *field) bool {
	return w.newVariant(f) || !w.shape.holds(w.live, f.while)
}

// standsForChoice reports whether f is the first field that a choice of the form alone decides. Such a choice
// has no line in a diff, so this field's line is where it shows.
func (w *differ) standsForChoice(f *field) bool {
	for i := 1; i < len(w.shape.fields); i++ {
		if &w.shape.fields[i] == f {
			return w.shape.fields[i-1].derive != nil
		}
	}
	return false
}

// isUntouchedEntry reports whether an entry is the empty one that a list starts with in a new variant.
func (w *differ) isUntouchedEntry(at Path, entry Value) bool {
	list := w.shape.fieldAt(at)
	return list != nil && list.needsEntry && w.comesToApply(list) && entry.Equal(w.shape.newEntry(list, w.doc))
}

// leftVariant reports whether a selection above the path has changed.
func (w *differ) leftVariant(at Path) bool {
	for n := range at {
		was := w.live.Get(at[:n]...).selection()
		is := w.doc.Get(at[:n]...).selection()
		if was != "" && is != "" && was != is && at[n] != selectionKey {
			return true
		}
	}
	return false
}

// portFollowsEncryption reports whether a server's port is the one that a change of encryption moves it to.
func (w *differ) portFollowsEncryption(at Path) bool {
	base, ok := w.shape.directoryBase()
	if !ok || !at.Within(base.Child(serversKey)) || at.last() != portKey {
		return false
	}
	was := w.live.Get(base.Child("encryption")...).selection()
	is := w.doc.Get(base.Child("encryption")...).selection()
	before, _ := w.live.Get(at...).integer()
	after, _ := w.doc.Get(at...).integer()
	return was != is && before != after && before == pairedPort(before, was) && after == pairedPort(before, is)
}

// recordMember records that someone joins or leaves a group. That is part of creating or deleting them, if
// the draft does so.
func (w *differ) recordMember(member Value, action Action) {
	name := Printable(w.title())
	words := "member " + w.words(nil, member)
	if action == Added {
		w.record(Path{membersKey}, name, action, "", words)
	} else {
		w.record(Path{membersKey}, name, action, words, "")
	}
	i := w.draft.find(member.target())
	if i < 0 || path.Dir(member.target()) != UsersCollection {
		return
	}
	user := w.draft.sheets[i]
	if !user.live.Exists() || !user.doc.Exists() {
		change := &w.changes[len(w.changes)-1]
		change.PartOf = user.resource
		change.Follows = action == Removed
	}
}
