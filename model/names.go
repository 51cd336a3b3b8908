package model

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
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
	if d.namedOnce != nil {
		return d.namedOnce()
	}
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

// namingOnce returns the draft for a pass over many of its sheets, in which [Draft.named] is worked out
// only once. The result must not be edited, or outlive the pass.
func (d Draft) namingOnce() Draft {
	d.namedOnce = sync.OnceValue(d.named)
	return d
}

const deletedSuffix = " (deleted)"

// labels is [Draft.named] by resource.
func (d Draft) labels() map[string]string {
	labels := map[string]string{}
	for _, choices := range d.named() {
		for _, c := range slices.Backward(choices) { // the first wins
			labels[c.Value.target()] = c.Label
		}
	}
	return labels
}

// namesIn returns the name of each object that the documents refer to, by its resource.
func namesIn(labels map[string]string, docs ...Value) map[string]string {
	var names map[string]string
	for _, v := range List(docs...).Leaves() {
		if v.kind != KindReference || v.Stored() {
			continue
		}
		if label, ok := labels[v.target()]; ok {
			if names == nil {
				names = map[string]string{}
			}
			names[v.target()] = strings.TrimSuffix(label, deletedSuffix)
		}
	}
	return names
}
