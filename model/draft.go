package model

import (
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Draft is the documents as edited. It remembers what was typed into a branch that is now hidden;
// only fields that apply are validated, compared or sent. Methods return a new Draft. The zero
// Draft tracks nothing.
type Draft struct {
	sheets      []sheet
	positions   map[string]int // in sheets, by resource; shared between drafts, so never changed in place
	options     map[string][]Choice
	collections []string // those whose objects it tracks all of
	created     int      // how many stand-in keys it has given out
	memo        *memo
}

// sheet is one resource of a draft, with its document at each stage from live to what is sent.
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

// edited returns the sheet with a new working tree, and what follows from that.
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
	if i, ok := d.positions[resource]; ok {
		return i
	}
	return -1
}

// withSheets returns the draft with sheets in place of its own.
func (d Draft) withSheets(sheets []sheet) Draft {
	d.sheets = sheets
	d.memo = &memo{}
	d.positions = make(map[string]int, len(sheets))
	for i := range sheets {
		d.positions[sheets[i].resource] = i
	}
	return d
}

func (d Draft) sheet(resource string) sheet {
	i := d.find(resource)
	if i >= 0 {
		return d.sheets[i]
	}
	return sheet{resource: resource, shape: shapeOf(resource, Value{})}
}

// with adds or replaces sheets, each of another resource, and drops any that no longer has a document.
// It copies all of the draft's, so many sheets belong in one call.
func (d Draft) with(changed ...sheet) Draft {
	sheets := slices.Clone(d.sheets)
	dropped := map[string]bool{}
	for _, s := range changed {
		i := d.find(s.resource)
		switch {
		case i < 0:
			sheets = append(sheets, s)
		case !s.live.Exists() && !s.doc.Exists():
			dropped[s.resource] = true
		default:
			sheets[i] = s
		}
	}
	if len(dropped) == 0 && len(sheets) == len(d.sheets) {
		d.sheets = sheets
		d.memo = &memo{}
		return d
	}
	return d.withSheets(slices.DeleteFunc(sheets, func(s sheet) bool { return dropped[s.resource] }))
}

// Track starts editing a resource from its live document, dropping any edits to it. An absent
// document stops tracking it.
func (d Draft) Track(resource string, live Value) Draft {
	if !live.Exists() && d.find(resource) < 0 {
		return d
	}
	return d.with(newSheet(resource, live))
}

// TrackEach is [Draft.Track] for many resources, in a time that grows no faster than their number.
func (d Draft) TrackEach(live map[string]Value) Draft {
	var sheets []sheet
	for _, resource := range slices.Sorted(maps.Keys(live)) {
		if live[resource].Exists() || d.find(resource) >= 0 {
			sheets = append(sheets, newSheet(resource, live[resource]))
		}
	}
	return d.with(sheets...)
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

// ReplaceAll is [Draft.Replace] for many resources, in a time that grows no faster than their number.
// docs has one document for each resource, in the same order.
func (d Draft) ReplaceAll(resources []string, docs []Value) Draft {
	var sheets []sheet
	for i, resource := range resources {
		s := d.sheet(resource)
		switch {
		case d.find(resource) >= 0:
			sheets = append(sheets, s.restarted(docs[i], s.work, s.live))
		case docs[i].Exists():
			s.shape = shapeOf(resource, docs[i])
			sheets = append(sheets, s.restarted(docs[i]))
		}
	}
	return d.with(sheets...)
}

// Create adds an object to a collection and returns a reference to it. Until the commit, which
// learns the real key, the object is the resource collection/key under a stand-in key.
func (d Draft) Create(collection string, doc Value) (Draft, Value) {
	d, keys := d.unusedKeys(1)
	resource := collection + "/" + keys[0]
	created := sheet{resource: resource, shape: shapeOf(resource, doc)}
	return d.with(created.restarted(doc)), Reference(collection, keys[0])
}

// Reserve returns references with n unused stand-in keys, for objects that [Draft.ReplaceAll] then
// creates as the resources collection/key.
func (d Draft) Reserve(collection string, n int) (Draft, []Value) {
	d, keys := d.unusedKeys(n)
	references := make([]Value, len(keys))
	for i, key := range keys {
		references[i] = Reference(collection, key)
	}
	return d, references
}

// unusedKeys gives out n stand-in keys that no collection has. A restored draft has keys that it did
// not give out itself.
func (d Draft) unusedKeys(n int) (Draft, []string) {
	taken := map[string]bool{}
	for i := range d.sheets {
		key := path.Base(d.sheets[i].resource)
		if strings.HasPrefix(key, newKeyPrefix) {
			taken[key] = true
		}
	}
	var keys []string
	for len(keys) < n {
		d.created++
		key := newKeyPrefix + strconv.Itoa(d.created)
		if !taken[key] {
			keys = append(keys, key)
		}
	}
	return d, keys
}

// Offer names the objects of a collection, for pick-lists and for the diff. Each choice's value is a
// reference.
func (d Draft) Offer(collection string, choices []Choice) Draft {
	d.options = maps.Clone(d.options)
	if d.options == nil {
		d.options = map[string][]Choice{}
	}
	d.options[collection] = choices
	d.memo = &memo{}
	return d
}

// TrackAll starts editing the objects of a collection, given by resource, and remembers that the
// draft has the whole of it. Objects that it tracks already keep their edits.
func (d Draft) TrackAll(collection string, resources []string, docs []Value) Draft {
	var added []sheet
	for i, resource := range resources {
		if d.find(resource) < 0 && docs[i].Exists() {
			added = append(added, newSheet(resource, docs[i]))
		}
	}
	d = d.with(added...)
	if !slices.Contains(d.collections, collection) {
		d.collections = append(slices.Clone(d.collections), collection)
	}
	return d
}

// Collections lists those that were given to [Draft.TrackAll].
func (d Draft) Collections() []string { return slices.Clone(d.collections) }
