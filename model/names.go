package model

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"
)

// target returns the resource that a reference points at.
func (v Value) target() string {
	if v.kind != KindReference {
		return ""
	}
	return v.collection + "/" + v.text
}

func referenceTo(resource string) Value { return Reference(path.Dir(resource), path.Base(resource)) }

// title is what the sheet's object is called, even once the draft has deleted it.
func (s sheet) title() string { return cmp.Or(s.doc.Name(), s.live.Name(), s.resource) }

// named returns the objects that references can be shown by: those that were offered, and those that
// the draft itself holds.
func (d Draft) named() map[string][]Choice {
	named, own := maps.Clone(d.options), map[string][]Choice{}
	for _, s := range d.sheets {
		if title := s.title(); title != s.resource {
			if !s.doc.Exists() {
				title += deletedSuffix
			}
			own[path.Dir(s.resource)] = append(own[path.Dir(s.resource)], Choice{referenceTo(s.resource), Printable(title)})
		}
	}
	for collection, choices := range own {
		if named == nil {
			named = map[string][]Choice{}
		}
		named[collection] = slices.Concat(choices, slices.DeleteFunc(slices.Clone(named[collection]), func(c Choice) bool {
			return d.find(c.Value.target()) >= 0
		}))
	}
	return named
}

const deletedSuffix = " (deleted)"

// namesIn returns the name of each object that the documents refer to, by its resource.
func namesIn(named map[string][]Choice, docs ...Value) map[string]string {
	var names map[string]string
	for _, v := range List(docs...).Leaves() {
		if v.kind != KindReference || v.Stored() {
			continue
		}
		if i := slices.IndexFunc(named[v.collection], func(c Choice) bool { return c.Value.Equal(v) }); i >= 0 {
			if names == nil {
				names = map[string]string{}
			}
			names[v.target()] = strings.TrimSuffix(named[v.collection][i].Label, deletedSuffix)
		}
	}
	return names
}

// TrackAll starts editing the objects of a collection, given by resource, and remembers that the
// draft has the whole of it. Objects that it tracks already keep their edits.
func (d Draft) TrackAll(collection string, resources []string, docs []Value) Draft {
	tracked := map[string]bool{}
	for _, s := range d.sheets {
		tracked[s.resource] = true
	}
	d.sheets = slices.Clone(d.sheets)
	for i, resource := range resources {
		if !tracked[resource] && docs[i].Exists() {
			d.sheets = append(d.sheets, newSheet(resource, docs[i]))
		}
	}
	if !slices.Contains(d.collections, collection) {
		d.collections = append(slices.Clone(d.collections), collection)
	}
	return d
}

// Collections lists those that were given to [Draft.TrackAll].
func (d Draft) Collections() []string { return slices.Clone(d.collections) }
