package model

import "slices"

// project turns a working tree, which also holds what was typed into branches that are now hidden,
// into the document that would be sent. origin is the document that editing started from. Whatever
// the edits did not reach stays as origin has it, so project(x, x) is x for any x.
//
// Derived fields are still in the result; withoutDerived takes them out.
func (s *shape) project(live, origin, work Value) Value {
	doc := work
	for i := range s.fields {
		f := &s.fields[i]
		if f.inList() {
			continue
		}
		v := s.projectedValue(f, origin, doc)
		switch {
		case !v.Exists():
			doc = doc.prune(f.path)
		case !v.Equal(doc.Get(f.path...)):
			doc = doc.With(f.path, v)
		}
		if f.path.last() == selectionKey && !v.Equal(origin.Get(f.path...)) {
			at := f.path.parent()
			doc = doc.With(at, s.keepUnknown(at, s.dropUnknown(at, doc.Get(at...)), live.Get(at...)))
		}
	}
	return doc
}

// projectedValue returns the value that f has in the projected document.
func (s *shape) projectedValue(f *field, origin, doc Value) Value {
	typed, before := doc.Get(f.path...), origin.Get(f.path...)
	now := s.state(f, doc, f.path)
	if s.sameConditions(f, origin, doc) {
		if now == on && (before.Exists() || !typed.Equal(f.ifAbsent())) {
			return typed
		}
		return before
	}
	was := s.state(f, origin, f.path)
	switch {
	case now == otherVariant:
		return Value{}
	case now == off && f.keptOff && was != otherVariant:
		return before
	case now == off:
		return f.forced
	case f.derive != nil:
		return typed
	case f.ifAbsent().Exists() && typed.Equal(f.ifAbsent()) && !before.Exists():
		return Value{}
	case !typed.Exists(), was == otherVariant && !f.ifPresent && typed.Equal(before):
		return s.initial(f, doc)
	}
	return typed
}

func (s *shape) withoutDerived(doc Value) Value {
	for i := range s.fields {
		f := &s.fields[i]
		if f.derive != nil {
			doc = doc.With(f.path, Value{})
		}
	}
	return doc
}

// dropUnknown removes the keys that the catalogue lacks: they belong to the variant that is gone.
func (s *shape) dropUnknown(at Path, v Value) Value {
	for _, name := range v.names {
		below := at.Child(name)
		if !s.knows(below) {
			v = v.With(Path{name}, Value{})
		} else if s.fieldAt(below) == nil {
			v = v.With(Path{name}, s.dropUnknown(below, v.child(name)))
		}
	}
	if v.kind == KindObject && len(v.items) == 0 {
		return Value{}
	}
	return v
}

// keepUnknown adds to v the keys that live has and the catalogue lacks, where the variant is the same.
func (s *shape) keepUnknown(at Path, v, live Value) Value {
	if v.kind == KindList && live.kind == KindList {
		v.items = slices.Clone(v.items)
		for i, from := range align(live.items, v.items) {
			was := entryAt(live, from)
			if otherServer(was, v.items[i]) || !isRADIUSServer(was) && changesText(was, v.items[i]) {
				was = withoutSecrets(was)
			}
			v.items[i] = s.keepUnknown(at.entry(i), v.items[i], was)
		}
		return v
	}
	differentVariant := v.child(selectionKey).Exists() && v.selection() != live.selection()
	if v.kind != KindObject || live.kind != KindObject || differentVariant {
		return v
	}
	for i, name := range live.names {
		mine := v.child(name)
		if mine.Exists() {
			v = v.With(Path{name}, s.keepUnknown(at.Child(name), mine, live.items[i]))
		} else if !s.knows(at.Child(name)) {
			v = v.With(Path{name}, live.items[i])
		}
	}
	return v
}

// remember returns a working tree for doc in which the fields that do not apply hold what the first
// source that has them says, ready for when the user switches back.
func (s *shape) remember(doc Value, sources ...Value) Value {
	work := doc
	for i := range s.fields {
		f := &s.fields[i]
		if f.inList() || f.derive != nil || s.state(f, doc, f.path) == on || !doc.hasRoomFor(f.path) {
			continue
		}
		for _, source := range sources {
			v := source.Get(f.path...)
			if v.Exists() && !v.Equal(f.forced) && !s.holds(doc, slices.Concat(f.when, f.while)) {
				work = work.With(f.path, v)
				break
			}
		}
	}
	for i := range s.fields {
		f := &s.fields[i]
		if f.derive != nil && s.state(f, doc, f.path) == on {
			work = work.With(f.path, f.derive(doc))
		}
	}
	return work
}
