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

// targets returns the resources that v refers to, in document order.
func (v Value) targets() []string {
	var targets []string
	v.count(func(leaf Value) bool {
		if leaf.kind == KindReference && !leaf.Stored() {
			targets = append(targets, leaf.target())
		}
		return false
	})
	return targets
}

// naming is the objects that references can be shown by. A nil naming has none.
type naming struct {
	choices map[string][]Choice // by collection

	labels func() map[string]string       // by resource
	folded func() map[foldedName][]Choice // those whose labels differ in letter case at most
}

type foldedName struct{ collection, name string }

func fold(collection, name string) foldedName {
	return foldedName{collection, strings.ToLower(strings.ToUpper(name))}
}

// newNaming makes each index only when it is first needed.
func newNaming(choices map[string][]Choice) *naming {
	n := &naming{choices: choices}
	n.labels = sync.OnceValue(func() map[string]string {
		labels := map[string]string{}
		for _, own := range choices {
			for _, c := range slices.Backward(own) { // the first wins
				labels[c.Value.target()] = c.Label
			}
		}
		return labels
	})
	n.folded = sync.OnceValue(func() map[foldedName][]Choice {
		folded := map[foldedName][]Choice{}
		for collection, own := range choices {
			for _, c := range own {
				key := fold(collection, c.Label)
				folded[key] = append(folded[key], c)
			}
		}
		return folded
	})
	return n
}

func (n *naming) choicesIn(collection string) []Choice {
	if n == nil {
		return nil
	}
	return slices.Clip(n.choices[collection])
}

func (n *naming) label(resource string) (string, bool) {
	if n == nil {
		return "", false
	}
	label, ok := n.labels()[resource]
	return label, ok
}

// alike returns the objects of a collection that have a name, in any letter case.
func (n *naming) alike(collection, name string) []Choice { return n.folded()[fold(collection, name)] }

// findNames returns the objects that were offered, and those that the draft itself holds.
func (d Draft) findNames() *naming {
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
	return newNaming(named)
}

const deletedSuffix = " (deleted)"

// namesIn returns the name of each object that the documents refer to, by its resource.
func (d Draft) namesIn(docs ...Value) map[string]string {
	var names map[string]string
	for _, target := range List(docs...).targets() {
		if label, ok := d.named().label(target); ok {
			if names == nil {
				names = map[string]string{}
			}
			names[target] = strings.TrimSuffix(label, deletedSuffix)
		}
	}
	return names
}
