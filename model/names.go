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
		title := s.title()
		if title != s.resource {
			if !s.doc.Exists() {
				title += deletedSuffix
			}
			collection := path.Dir(s.resource)
			own[collection] = append(own[collection], Choice{referenceTo(s.resource), Printable(title)})
		}
	}
	for collection, choices := range own {
		if named == nil {
			named = map[string][]Choice{}
		}
		tracked := func(c Choice) bool { return d.find(c.Value.target()) >= 0 }
		others := slices.DeleteFunc(slices.Clone(named[collection]), tracked)
		named[collection] = slices.Concat(choices, others)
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
		i := slices.IndexFunc(named[v.collection], func(c Choice) bool { return c.Value.Equal(v) })
		if i >= 0 {
			if names == nil {
				names = map[string]string{}
			}
			names[v.target()] = strings.TrimSuffix(named[v.collection][i].Label, deletedSuffix)
		}
	}
	return names
}
