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
	Sensitive  bool     // the catalogue lacks it, and its name suggests a secret
	Label      string   // the form's name for the field
	Choices    []Choice // of a ControlChoice
}

// Layout returns the layout that the draft checks a resource against.
func (d Draft) Layout(resource string) Layout { return Layout{d.sheet(resource).shape} }

// At describes the place at a path.
func (l Layout) At(at Path) Place {
	f := l.shape.fieldAt(at)
	if f != nil && f.derive == nil {
		p := Place{Control: f.control, Collection: f.collection, Label: f.label, Choices: slices.Clone(f.choices)}
		if f.control == ControlHost {
			p.Members = []string{selectionKey, hostValueKey}
		}
		return p
	}
	var members []string
	for i := range l.shape.fields {
		f := &l.shape.fields[i]
		below := len(at) < len(f.path) && at.leadsTo(f.path)
		if below && f.derive == nil && !slices.Contains(members, f.path[len(at)]) {
			members = append(members, f.path[len(at)])
		}
	}
	switch {
	case members != nil:
		return Place{Control: ControlGroup, Members: members}
	case len(at) > 0 && l.shape.knows(at):
		return Place{Control: ControlText}
	}
	return Place{Control: ControlFixed, Sensitive: hasSecretName(at)}
}

// Decides reports whether the value at one path has a say in whether the field at another applies.
func (l Layout) Decides(at, other Path) bool {
	f := l.shape.fieldAt(other)
	dependsOnIt := func(c condition) bool { return c.path.Within(at) }
	return f != nil && slices.ContainsFunc(slices.Concat(f.when, f.while), dependsOnIt)
}

// Read returns the value that text means here, whatever its letter case or stray spaces. Text that
// the place cannot take stays text, for validation to point at.
func (p Place) Read(text string) Value {
	text = trimName(text)
	if p.Control == ControlNumber {
		whole := Number(strings.TrimSuffix(text, ".0"))
		if whole.kind == KindNumber {
			return whole
		}
		return Text(text)
	}
	truth := Truth(text)
	for _, c := range p.Choices {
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
