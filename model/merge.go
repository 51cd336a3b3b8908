package model

import (
	"maps"
	"slices"
)

// Conflict is a value that the draft and someone else changed in different ways. Its texts are
// safe to print.
type Conflict struct {
	Resource     string
	Path         Path
	Section      string
	Label        string
	Mine, Theirs string
}

// Merge moves the draft's edits to a resource onto a newer live document. It returns the conflicts
// in a fixed order, each settled by keepMine; a nil keepMine keeps all of the draft's. To put the
// conflicts to a person, call it once to learn them and again with the answers.
func (d Draft) Merge(resource string, live Value, keepMine func(Conflict) bool) (Draft, []Conflict) {
	return d.MergeAll(map[string]Value{resource: live}, keepMine)
}

// MergeAll is [Draft.Merge] for many resources, in the order of their paths. Its time grows no faster
// than their number.
func (d Draft) MergeAll(live map[string]Value, keepMine func(Conflict) bool) (Draft, []Conflict) {
	named := d.named()
	sheets := make([]sheet, 0, len(live))
	var conflicts []Conflict
	for _, resource := range slices.Sorted(maps.Keys(live)) {
		switch {
		case d.find(resource) >= 0:
			m := &merger{differ: differ{sheet: d.sheet(resource), options: named}, keepMine: keepMine}
			sheets = append(sheets, m.onto(live[resource]))
			conflicts = append(conflicts, m.conflicts...)
		case live[resource].Exists():
			sheets = append(sheets, newSheet(resource, live[resource]))
		}
	}
	return d.with(sheets...), conflicts
}

// onto returns the merger's sheet with its edits moved onto live.
func (m *merger) onto(live Value) sheet {
	s := m.sheet
	merged := m.merge(nil, "", s.live, s.doc, live)
	merged = s.shape.forceOffFields(merged, s.doc, live)

	// Hidden branches follow the new live too, unless they were edited.
	hidden := s.work
	for i := range s.shape.fields {
		f := &s.shape.fields[i]
		if !f.inList() && hidden.Get(f.path...).Equal(s.live.Get(f.path...)) {
			hidden = hidden.With(f.path, Value{})
		}
	}
	s.live = live
	if live.Exists() {
		s.shape = shapeOf(s.resource, live)
	}
	return s.restarted(merged, hidden, live)
}

// forceOffFields turns off the fields that one side of a merge edited and the other side turned off. A
// field that is already off with that value on either side stays as it is.
func (s *shape) forceOffFields(merged Value, sides ...Value) Value {
	for i := range s.fields {
		f := &s.fields[i]
		if f.inList() || f.keptOff || s.state(f, merged, f.path) != off {
			continue
		}
		v := merged.Get(f.path...)
		alreadyOff := func(side Value) bool { return s.state(f, side, f.path) == off && side.Get(f.path...).Equal(v) }
		if !slices.ContainsFunc(sides, alreadyOff) {
			merged = merged.With(f.path, f.forced)
		}
	}
	return merged
}

type merger struct {
	differ
	keepMine  func(Conflict) bool
	conflicts []Conflict
}

func (m *merger) merge(at Path, name string, base, mine, theirs Value) Value {
	switch {
	case mine.Equal(base), mine.Equal(theirs):
		return theirs
	case theirs.Equal(base):
		return mine
	}
	f := m.shape.fieldAt(at)
	switch {
	case otherServer(mine, theirs), otherServer(theirs, mine):
		// Merged field by field, one side's secret could end up with the other side's address.
	case f == nil && mine.kind == KindObject && theirs.kind == KindObject && mine.selection() == theirs.selection():
		merged := Object()
		for _, key := range allNames(theirs, mine) {
			below := at.Child(key)
			member := m.merge(below, m.memberName(below, name), base.child(key), mine.child(key), theirs.child(key))
			merged = merged.With(Path{key}, member)
		}
		return merged
	case base.kind == KindList && mine.kind == KindList && theirs.kind == KindList:
		if merged, ok := m.mergeLists(at, name, base.items, mine.items, theirs.items); ok {
			return merged
		}
	}
	return m.conflict(at, name, mine, theirs)
}

// mergeLists merges entry by entry. It gives up where the result would be a guess: both sides
// reordered, one removed an entry that the other edited, or each added the same RADIUS server in its own way.
func (m *merger) mergeLists(at Path, name string, base, mine, theirs []Value) (Value, bool) {
	fromMine, fromTheirs := align(base, mine), align(base, theirs)
	if reordered(fromMine) && reordered(fromTheirs) {
		return Value{}, false
	}
	myEntry, theirEntry := byOrigin(base, mine, fromMine), byOrigin(base, theirs, fromTheirs)
	for i, entry := range base {
		a, b := myEntry[i], theirEntry[i]
		if !a.Exists() && b.Exists() && !b.Equal(entry) || !b.Exists() && a.Exists() && !a.Equal(entry) {
			return Value{}, false
		}
	}
	// The side that reordered the list leads: the result has its order.
	lead, fromLead := mine, fromMine
	other, fromOther := theirs, fromTheirs
	if reordered(fromTheirs) {
		lead, fromLead = theirs, fromTheirs
		other, fromOther = mine, fromMine
	}
	var merged []Value
	added := map[string]bool{}
	for n, i := range fromLead {
		if i < 0 {
			merged = append(merged, lead[n])
			added[canonical(lead[n])] = true
		} else if myEntry[i].Exists() && theirEntry[i].Exists() {
			title := entryTitle(name, i)
			if isRADIUSServer(base[i]) && !otherServer(myEntry[i], theirEntry[i]) {
				title += " (" + Printable(addressOf(myEntry[i])) + ")"
			}
			merged = append(merged, m.merge(at.entry(i), title, base[i], myEntry[i], theirEntry[i]))
		}
	}
	for n, i := range fromOther {
		if i < 0 && !added[canonical(other[n])] {
			merged = append(merged, other[n])
		}
	}
	return List(merged...), !repeatsServer(merged, mine, theirs)
}

// repeatsServer reports whether a merged list has a RADIUS server's address more often than either side.
func repeatsServer(merged, mine, theirs []Value) bool {
	return slices.ContainsFunc(merged, func(server Value) bool {
		elsewhere := func(entry Value) bool { return otherServer(server, entry) }
		times := func(list []Value) int { return len(slices.DeleteFunc(slices.Clone(list), elsewhere)) }
		return isRADIUSServer(server) && times(merged) > max(times(mine), times(theirs))
	})
}

// byOrigin puts each entry at the position of the base entry that it came from.
func byOrigin(base, entries []Value, from []int) []Value {
	placed := make([]Value, len(base))
	for n, i := range from {
		if i >= 0 {
			placed[i] = entries[n]
		}
	}
	return placed
}

func (m *merger) conflict(at Path, name string, mine, theirs Value) Value {
	c := Conflict{Resource: m.resource, Path: at, Section: m.shape.sectionOf(at), Label: name}
	f := m.shape.fieldAt(at)
	words := func(v Value) string { return m.words(f, v) }
	selection := m.shape.fieldAt(at.Child(selectionKey))
	switch {
	case selection != nil:
		c.Section, c.Label = selection.section, selection.label
		words = func(v Value) string {
			if v.selection() == m.live.Get(at...).selection() {
				return m.words(selection, v.child(selectionKey)) + ", with other settings"
			}
			return m.words(selection, v.child(selectionKey))
		}
	case f != nil && f.control == ControlList:
		c.Label += "s"
		words = func(v Value) string { return m.order(f, v.Items()) }
	case isRADIUSServer(mine), isRADIUSServer(theirs):
		words = func(v Value) string { return m.serverWords(at.parent(), v) }
	case slices.ContainsFunc(slices.Concat(mine.Items(), theirs.Items()), isRADIUSServer):
		words = func(v Value) string { return m.order(nil, v.Items()) }
	}
	if c.Label == "" {
		c.Label = Printable(m.resource)
	}
	c.Mine, c.Theirs = orRemoved(words(mine)), orRemoved(words(theirs))
	m.conflicts = append(m.conflicts, c)
	if m.keepMine == nil || m.keepMine(c) {
		return mine
	}
	return theirs
}

// serverWords describes a RADIUS server of the list at a path, its address first.
func (m *merger) serverWords(list Path, server Value) string {
	f := m.shape.fieldAt(list)
	if f == nil {
		return Printable(endpointOf(server))
	}
	return m.entryWords(f, server)
}

func orRemoved(words string) string {
	if words == "" {
		return "(removed)"
	}
	return words
}
