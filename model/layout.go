package model

import (
	"slices"
	"strings"
)

// Layout is what the catalogue says about the places in one resource's body. It serves code that
// reads and writes documents as text.
type Layout struct{ shape *shape }

// Place is what belongs at one path of a body.
type Place struct {
	// Control is ControlGroup for an object of known fields, and ControlFixed where the catalogue
	// says nothing.
	Control    Control
	Collection string   // where a reference points, or where a new secret is created
	Members    []string // the known keys of an object, of every variant, in the form's order
	Sensitive  bool     // the catalogue lacks it, and its name speaks of a secret

	choices []Choice
}

// Layout returns the layout that the draft checks a resource against.
func (d Draft) Layout(resource string) Layout { return Layout{d.sheet(resource).shape} }

// At describes the place at a path.
func (l Layout) At(at Path) Place {
	if f := l.shape.fieldAt(at); f != nil && f.derive == nil {
		p := Place{Control: f.control, Collection: f.collection, choices: f.choices}
		if f.control == ControlHost {
			p.Members = []string{selectionKey, hostValueKey}
		}
		return p
	}
	var members []string
	for i := range l.shape.fields {
		f := &l.shape.fields[i]
		if f.derive == nil && len(at) < len(f.path) && at.leadsTo(f.path) && !slices.Contains(members, f.path[len(at)]) {
			members = append(members, f.path[len(at)])
		}
	}
	switch {
	case members != nil:
		return Place{Control: ControlGroup, Members: members}
	case len(at) > 0 && l.shape.knows(at):
		return Place{Control: ControlText}
	}
	return Place{Control: ControlFixed, Sensitive: speaksOfSecret(at)}
}

// Decides reports whether the value at one path has a say in whether the field at another applies.
func (l Layout) Decides(at, other Path) bool {
	f := l.shape.fieldAt(other)
	return f != nil && slices.ContainsFunc(slices.Concat(f.when, f.while), func(c condition) bool { return c.path.Within(at) })
}

// Read returns the value that text means here, whatever its letter case or stray spaces. Text that
// the place cannot take stays text, for validation to point at.
func (p Place) Read(text string) Value {
	text = trimName(text)
	if p.Control == ControlNumber {
		if whole := Number(strings.TrimSuffix(text, ".0")); whole.kind == KindNumber {
			return whole
		}
		return Text(text)
	}
	truth := Truth(text)
	for _, c := range p.choices {
		if strings.EqualFold(c.Value.text, text) || c.Value.Equal(truth) {
			return c.Value
		}
	}
	return Text(text)
}

// Secret returns a new secret for this place: one to be created in its collection, or, if it has
// none, one that is written in place.
func (p Place) Secret(s Secret) Value {
	return Value{kind: KindSecret, collection: p.Collection, secret: s}
}

// Truth returns the boolean that a word such as yes or Off means. It is absent for any other text.
func Truth(word string) Value {
	switch strings.ToLower(word) {
	case "true", "yes", "y", "on", "1":
		return Bool(true)
	case "false", "no", "n", "off", "0":
		return Bool(false)
	}
	return Value{}
}

// Placeholder reports whether v is text such as <base-dn>, left in from an example.
func (v Value) Placeholder() bool { return v.kind == KindText && placeholder.MatchString(v.text) }

// ObjectOf returns an object with the given keys, which must differ, and one value for each.
func ObjectOf(names []string, values []Value) Value {
	return Value{kind: KindObject, names: slices.Clone(names), items: slices.Clone(values[:len(names)])}
}

// Adopt is [Draft.Replace] for a document that was written without sight of live. Its spellings
// follow live's, it keeps the unknown keys and optional fields that it omits, a field that is off may
// be left out, and secrets in unknown fields are concealed.
func (d Draft) Adopt(resource string, doc Value) Draft {
	s := d.sheet(resource)
	if doc = s.shape.conceal(doc); doc.Equal(s.live) {
		return d.Replace(resource, s.live)
	}
	if s.live.Exists() && !s.shape.hasStrangeChoice(doc, s.live) {
		doc = s.shape.respell(doc, s.live)
	}
	for i := range s.shape.fields {
		f := &s.shape.fields[i]
		liveOmits := !s.live.Get(f.path...).Exists() && s.shape.sameCircumstances(f, s.live, doc)
		if f.forced.Exists() && !liveOmits && !doc.Get(f.path...).Exists() && s.shape.state(f, doc, f.path) == off {
			doc = doc.With(f.path, f.forced)
		}
	}
	doc = s.shape.keepOptional(doc, s.live)
	return d.Replace(resource, s.shape.keepUnknown(nil, doc, s.live))
}

// Rewrite is [Draft.Replace] for a document that was written with sight of live, so that what it omits is
// meant to go. Secrets in unknown fields are concealed.
func (d Draft) Rewrite(resource string, doc Value) Draft {
	return d.Replace(resource, d.sheet(resource).shape.conceal(doc))
}

// hasStrangeChoice reports whether validation will refuse a choice, which must then stay where it
// was written.
func (s *shape) hasStrangeChoice(doc, live Value) bool {
	for i := range s.fields {
		f := &s.fields[i]
		v := doc.Get(f.path...)
		if _, ok := f.choice(v); !ok && f.control == ControlChoice && !f.anyText && v.Exists() && !v.Equal(live.Get(f.path...)) {
			return true
		}
	}
	return false
}
