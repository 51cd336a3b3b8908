package model

import "slices"

// Add appends an empty entry to the list of a ControlList row and returns the entry's path.
func (d Draft) Add(row Row) (Draft, Path) {
	s := d.sheet(row.Resource)
	items := s.view.Get(row.Path...).Items()
	var entry Value
	if f := s.shape.fieldAt(row.Path); f != nil {
		entry = s.shape.newEntry(f, s.view)
	} else {
		entry = emptyLike(slices.Concat(items, row.was.Items(), []Value{Text("")})[0])
	}
	return d.Set(row.Resource, row.Path, List(append(items, entry)...)), row.Path.entry(len(items))
}

// emptyLike returns an entry for a list that the catalogue lacks, modelled on another entry. Stored
// secrets can be used only once, so they have to be typed.
func emptyLike(sibling Value) Value {
	return sibling.Map(func(at Path, v Value) Value {
		switch {
		case v.Stored() || v.kind == KindSecret:
			return Value{kind: KindSecret, collection: v.collection}
		case v.kind == KindReference && len(at) == 0:
			return Reference(v.collection, "")
		case v.kind == KindText && (len(at) == 0 || at.last() != selectionKey):
			return Text("")
		}
		return v
	})
}

// Remove takes the entry that a row belongs to out of its list.
func (d Draft) Remove(row Row) Draft {
	if row.Entry == nil {
		return d
	}
	return d.Set(row.Resource, row.Entry, Value{})
}

// Move swaps the entry that a row belongs to with the one before (-1) or after (1) it, secret and
// all, and returns the row's new path.
func (d Draft) Move(row Row, by int) (Draft, Path) {
	if row.Entry == nil {
		return d, row.Path
	}
	at := row.Entry.parent()
	list := d.sheet(row.Resource).view.Get(at...)
	items, i := list.Items(), list.index(row.Entry.last())
	if i < 0 || i+by < 0 || i+by >= len(items) {
		return d, row.Path
	}
	items[i], items[i+by] = items[i+by], items[i]
	return d.Set(row.Resource, at, List(items...)), at.entry(i + by).Child(row.Path[len(row.Entry):]...)
}
