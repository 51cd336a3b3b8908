package model

import (
	"cmp"
	"path"
	"slices"
	"sync"
)

// shape is the catalogue's entries for one kind of body, in the form's order. A field's conditions
// name only fields that come before it.
type shape struct {
	fields   []field
	cautions []caution
	noun     string // "user" or "group", for a shape of the local database
}

var (
	settingsShape = sync.OnceValue(func() *shape {
		return &shape{fields: settingsFields(), cautions: settingsCautions()}
	})
	userShape    = sync.OnceValue(func() *shape { return &shape{fields: userFields(), noun: "user"} })
	groupShape   = sync.OnceValue(func() *shape { return &shape{fields: groupFields(), noun: "group"} })
	unknownShape = sync.OnceValue(func() *shape { return &shape{} })
)

// shapeOf recognises a body by what it holds. Without a body, it goes by the resource alone.
func shapeOf(resource string, doc Value) *shape {
	has := func(at ...string) bool { return !doc.Exists() || doc.Get(at...).Exists() }
	collection := path.Dir(resource)
	switch {
	case resource == SettingsResource && has(methodSelection...) && has(backendSelection...):
		return settingsShape()
	case collection == UsersCollection && has(nameKey) && has(passwordKey):
		return userShape()
	case collection == GroupsCollection && has(nameKey) && has(membersKey):
		return groupShape()
	case collection == LDAPServersCollection:
		return cmp.Or(ldapServerShape(doc), unknownShape())
	}
	return unknownShape()
}

func (s *shape) fieldAt(at Path) *field {
	for i := range s.fields {
		f := &s.fields[i]
		if len(at) == len(f.path) && at.leadsTo(f.path) {
			return f
		}
	}
	return nil
}

// knows reports whether at is a field of any variant, or holds one.
func (s *shape) knows(at Path) bool {
	if len(at) > 1 && (at.last() == selectionKey || at.last() == hostValueKey) {
		f := s.fieldAt(at.parent())
		if f != nil && f.control == ControlHost {
			return true
		}
	}
	for i := range s.fields {
		if at.leadsTo(s.fields[i].path) {
			return true
		}
	}
	return false
}

// optionalAt reports whether at is an optional field, or an object whose fields are all optional.
func (s *shape) optionalAt(at Path) bool {
	f := s.fieldAt(at)
	if f != nil {
		return f.optional()
	}
	found := false
	for i := range s.fields {
		if at.leadsTo(s.fields[i].path) {
			if !s.fields[i].optional() {
				return false
			}
			found = true
		}
	}
	return found
}

// entryFields returns the fields that each entry of a list has.
func (s *shape) entryFields(list *field) []*field {
	var fields []*field
	for i := range s.fields {
		f := &s.fields[i]
		if len(f.path) > len(list.path) && f.path.Within(list.path) {
			fields = append(fields, f)
		}
	}
	return fields
}

// read returns the value at a path, working it out if it is a derived field that was never set.
func (s *shape) read(doc Value, at Path) Value {
	v := doc.Get(at...)
	if !v.Exists() {
		f := s.fieldAt(at)
		if f != nil && f.derive != nil {
			return f.derive(doc)
		}
	}
	return v
}

// effective is like read, but an optional field that is left out has its initial value.
func (s *shape) effective(doc Value, at Path) Value {
	v := s.read(doc, at)
	if v.Exists() {
		return v
	}
	f := s.fieldAt(at)
	if f != nil && f.optional() {
		return f.initial
	}
	return v
}

func (s *shape) holds(doc Value, conditions []condition) bool {
	for _, c := range conditions {
		if !slices.Contains(c.values, s.effective(doc, c.path).text) {
			return false
		}
	}
	return true
}

// state tells whether f, at the given place, applies to doc.
func (s *shape) state(f *field, doc Value, at Path) state {
	if !s.holds(doc, f.when) {
		return otherVariant
	}
	if !doc.Get(at...).Exists() && (f.ifPresent || f.replacedBy != nil && doc.Get(f.replacedBy...).Exists()) {
		return otherVariant
	}
	if !s.holds(doc, f.while) {
		return off
	}
	return on
}

// sameConditions reports whether everything that decides f's state is the same in a and b.
func (s *shape) sameConditions(f *field, a, b Value) bool {
	for _, c := range slices.Concat(f.when, f.while) {
		if !s.effective(a, c.path).Equal(s.effective(b, c.path)) {
			return false
		}
	}
	return a.Exists() == b.Exists()
}

// newEntry returns the entry that a list of doc grows by.
func (s *shape) newEntry(list *field, doc Value) Value {
	entry := Object()
	for _, f := range s.entryFields(list) {
		at := f.path[len(list.path)+1:]
		switch {
		case f.ifPresent:
			entry = entry.With(at, doc.Get(list.path.entry(0).Child(at...)...))
		case !f.optional():
			entry = entry.With(at, f.initial)
		}
	}
	if base, ok := s.directoryBase(); ok && slices.Equal(list.path, base.Child(serversKey)) {
		encryption := doc.Get(base.Child("encryption")...)
		if encryption.Exists() {
			// A server beside a global catalogue is likely to be one too.
			port, _ := doc.Get(list.path.entry(0).Child(portKey)...).integer()
			if !isPlainPort(port) && !isTLSPort(port) {
				port = ldapPort
			}
			entry = entry.With(Path{portKey}, integer(pairedPort(port, encryption.selection())))
		}
	}
	return entry
}

// initial returns what f starts with in doc. An optional field starts left out.
func (s *shape) initial(f *field, doc Value) Value {
	switch {
	case f.optional():
		return Value{}
	case f.control != ControlList:
		return f.initial
	case f.needsEntry:
		return List(s.newEntry(f, doc))
	}
	return List()
}

// directoryBase returns the object that holds the LDAP fields, if the shape has them.
func (s *shape) directoryBase() (Path, bool) {
	for i := range s.fields {
		path := s.fields[i].path
		if path.last() == "user_base_dn" {
			return path.parent(), true
		}
	}
	return nil, false
}
