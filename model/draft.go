package model

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Draft is the documents as edited. It remembers what was typed into a branch that is now hidden;
// only fields that apply are validated, compared or sent. Methods return a new Draft. The zero
// Draft tracks nothing.
type Draft struct {
	sheets      []sheet
	options     map[string][]Choice
	collections []string // that it has the whole of
	created     int
}

// sheet is one resource of a draft.
type sheet struct {
	resource string
	shape    *shape
	live     Value // absent for an object that the draft creates
	origin   Value // what editing started from: live, or a document that replaced it
	work     Value // origin with the edits, hidden branches included
	view     Value // work, projected; absent for an object that the draft deletes
	doc      Value // view without the fields that only the form has
}

// newKeyPrefix starts the stand-in key of an object that does not exist on the appliance yet.
const newKeyPrefix = "~new"

func (s sheet) edited(work Value) sheet {
	s.work, s.view = work, Value{}
	if work.Exists() {
		s.view = s.shape.project(s.live, s.origin, work)
	}
	s.doc = s.shape.withoutDerived(s.view)
	return s
}

// restarted makes doc the sheet's document, keeping hidden branches from the sources.
func (s sheet) restarted(doc Value, sources ...Value) sheet {
	s.origin = doc
	if !doc.Exists() {
		return s.edited(doc)
	}
	return s.edited(s.shape.remember(doc, sources...))
}

func (s sheet) changed() bool { return !s.doc.Equal(s.live) }

func (d Draft) find(resource string) int {
	return slices.IndexFunc(d.sheets, func(s sheet) bool { return s.resource == resource })
}

func (d Draft) sheet(resource string) sheet {
	if i := d.find(resource); i >= 0 {
		return d.sheets[i]
	}
	return sheet{resource: resource, shape: shapeOf(resource, Value{})}
}

func (d Draft) with(s sheet) Draft {
	d.sheets = slices.Clone(d.sheets)
	switch i := d.find(s.resource); {
	case i < 0:
		d.sheets = append(d.sheets, s)
	case !s.live.Exists() && !s.doc.Exists():
		d.sheets = slices.Delete(d.sheets, i, i+1)
	default:
		d.sheets[i] = s
	}
	return d
}

// Track starts editing a resource from its live document, dropping any edits to it. An absent
// document stops tracking it.
func (d Draft) Track(resource string, live Value) Draft {
	if !live.Exists() && d.find(resource) < 0 {
		return d
	}
	return d.with(newSheet(resource, live))
}

func newSheet(resource string, live Value) sheet {
	return sheet{resource: resource, shape: shapeOf(resource, live), live: live}.restarted(live)
}

// Resources lists what the draft tracks, creates or deletes.
func (d Draft) Resources() []string {
	resources := make([]string, len(d.sheets))
	for i, s := range d.sheets {
		resources[i] = s.resource
	}
	return resources
}

// Live returns a resource's document as it was last read.
func (d Draft) Live(resource string) Value { return d.sheet(resource).live }

// Document returns a resource's document as it would be sent.
func (d Draft) Document(resource string) Value { return d.sheet(resource).doc }

// Replace makes doc a resource's document, exactly as given. An absent doc deletes the resource.
func (d Draft) Replace(resource string, doc Value) Draft {
	s := d.sheet(resource)
	return d.with(s.restarted(doc, s.work, s.live))
}

// Create adds an object to a collection and returns a reference to it. Until the commit, which
// learns the real key, the object is the resource collection/key under a stand-in key.
func (d Draft) Create(collection string, doc Value) (Draft, Value) {
	for {
		d.created++
		key := newKeyPrefix + strconv.Itoa(d.created)
		if resource := collection + "/" + key; d.find(resource) < 0 {
			return d.with(sheet{resource: resource, shape: shapeOf(resource, doc)}.restarted(doc)), Reference(collection, key)
		}
	}
}

// Offer names the objects of a collection, for pick-lists and for the diff. Each choice's value is a
// reference.
func (d Draft) Offer(collection string, choices []Choice) Draft {
	d.options = maps.Clone(d.options)
	if d.options == nil {
		d.options = map[string][]Choice{}
	}
	d.options[collection] = choices
	return d
}

// Set changes one value. Changing the encryption moves default ports along. Text that holds a
// private key becomes a secret, wherever it is put.
func (d Draft) Set(resource string, at Path, v Value) Draft {
	if v.kind == KindText && pemPrivateKey.MatchString(v.text) {
		v = inlineSecret(v.text)
	}
	s := d.sheet(resource)
	work := s.materialised(at).With(at, v)
	if !v.Exists() && s.shape.optionalAt(at) && s.work.Get(at...).Exists() {
		work = s.materialised(at).prune(at)
	}
	if base, ok := s.shape.directoryBase(); ok && slices.Equal(at, base.Child("encryption", selectionKey)) {
		servers := base.Child(serversKey)
		work = work.With(servers, movePorts(s.view.Get(servers...), s.view.Get(at...).text, v.text))
	}
	return d.with(s.edited(work))
}

// materialised returns the working tree with the list that at leads into as the form shows it,
// which until its first edit may be only a default.
func (s sheet) materialised(at Path) Value {
	for n := 1; n <= len(at); n++ {
		if shown := s.view.Get(at[:n]...); shown.kind == KindList {
			return s.work.With(at[:n], shown)
		}
	}
	return s.work
}

func movePorts(servers Value, from, to string) Value {
	for i, server := range servers.Items() {
		if server.child(portKey).Equal(integer(usualPort(from))) {
			servers = servers.With(Path{}.entry(i).Child(portKey), integer(usualPort(to)))
		}
	}
	return servers
}

// Enter sets a row from what was typed into it. Text that the field cannot take is kept, for
// validation to point at. An emptied secret goes back to the stored one.
func (d Draft) Enter(row Row, typed string) Draft {
	s := d.sheet(row.Resource)
	f := s.shape.fieldAt(row.Path)
	trimmed := strings.TrimSpace(typed)
	var v Value
	switch {
	case row.Control == ControlSecret:
		v = s.typedSecret(row, typed)
	case pemPrivateKey.MatchString(typed):
		v = inlineSecret(typed)
	case row.Control == ControlHost:
		v = Host(typed)
		if row.Value.selection() == v.selection() {
			v = row.Value.With(Path{hostValueKey}, v.child(hostValueKey))
		}
	case row.Control == ControlNumber:
		v = Number(trimmed)
	case row.Control == ControlReference && trimmed != "":
		v = Reference(row.Collection, trimmed)
	case f == nil:
		v = Text(typed)
	case f.nullable && trimmed == "":
		v = Null()
	default:
		v = Text(trimName(typed))
	}
	return d.Set(row.Resource, row.Path, v)
}

func (s sheet) typedSecret(row Row, typed string) Value {
	switch {
	case typed == "" && (row.was.Stored() || row.was.kind == KindSecret || row.was.Equal(Text(""))):
		return row.was
	case row.Collection == "":
		return inlineSecret(typed)
	case typed == "":
		return Text("")
	}
	return Password(NewSecret(typed))
}

// trimName drops stray spaces, but not a final one that a DN has escaped.
func trimName(typed string) string {
	trimmed := strings.TrimSpace(typed)
	if backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`)); backslashes%2 == 1 && strings.HasSuffix(typed, " ") {
		return trimmed + " "
	}
	return trimmed
}

// Reset gives a row the value that live has, or its default if live has none. On the row that adds
// to a list it resets the whole list.
func (d Draft) Reset(row Row) Draft {
	v := row.was
	if f := d.sheet(row.Resource).shape.fieldAt(row.Path); !v.Exists() && f != nil && f.inList() {
		v = f.initial
	}
	if !v.Exists() && row.Entry != nil {
		return d
	}
	if s := d.sheet(row.Resource); !v.Exists() && !s.origin.Equal(s.live) && s.shape.fieldAt(row.Path) != nil {
		v = s.shape.initial(s.shape.fieldAt(row.Path), s.view)
	}
	return d.Set(row.Resource, row.Path, v)
}

// ResetAll drops every edit.
func (d Draft) ResetAll() Draft {
	sheets := d.sheets
	d.sheets = nil
	for _, s := range sheets {
		if s.live.Exists() {
			d.sheets = append(d.sheets, s.restarted(s.live))
		}
	}
	return d
}
