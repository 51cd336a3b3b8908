package model

import "slices"

// Control is how a row of a form is shown and edited.
type Control uint8

// The controls. The first three only lay the form out and take no focus.
const (
	ControlHeading      Control = iota
	ControlGroup                // the name of a nested section
	ControlNote                 // a sentence in place of fields that are off
	ControlFixed                // shown, but beyond what a form can edit
	ControlText                 // one line of text
	ControlNumber               // a number, typed as text
	ControlHost                 // a host name or IPv4 address, typed as text
	ControlSecret               // typed unseen
	ControlChoice               // one of Row.Choices
	ControlReference            // an object of Row.Collection
	ControlCertificates         // certificates in PEM
	ControlIdentity             // a client certificate with its private key
	ControlList                 // the row that adds an entry to a list
	ControlButton               // a row that is only pressed; no document has one
)

// Choice is a value that a field can take, with its name on screen.
type Choice struct {
	Value Value
	Label string
}

// field is one entry of the catalogue.
type field struct {
	path    Path // anyEntry stands for a list position
	control Control
	section string
	label   string // for a list, what one entry is called
	help    string
	depth   int
	initial Value // what it starts with when it comes to apply

	choices    []Choice
	anyText    bool   // the choices are suggestions; the appliance takes other text too
	collection string // where its references point
	nullable   bool   // left empty, it is sent as null
	required   bool   // a list needs an entry
	rules      []rule

	when  []condition // the variant that it belongs to
	while []condition // within that variant, it is off unless these hold

	forced  Value // sent while it is off; if absent, nothing is
	keptOff bool  // while it is off, it stays as live has it
	offNote func(doc Value) string

	// Firmware spells some fields in two ways. The usual spelling gives way to the other one,
	// which applies only to documents that have it.
	givesWayTo Path
	ifPresent  bool
	implied    Value // what its absence means; such a field may be left out

	// derive makes this a field of the form alone: it is read off the document and never sent.
	derive func(doc Value) Value
}

// condition holds when the value at path is spelled as one of values.
type condition struct {
	path   Path
	values []string
}

func is(path Path, values ...string) condition { return condition{path, values} }

// state is whether a field applies to a document.
type state uint8

const (
	foreign state = iota // it belongs to another variant
	off
	on
)

func (f *field) inList() bool { return slices.Contains(f.path, anyEntry) }

func (f *field) choice(v Value) (Choice, bool) {
	i := slices.IndexFunc(f.choices, func(c Choice) bool { return c.Value.Equal(v) })
	if i < 0 {
		return Choice{}, false
	}
	return f.choices[i], true
}

func options(valuesAndLabels ...string) []Choice {
	var choices []Choice
	for pair := range slices.Chunk(valuesAndLabels, 2) {
		choices = append(choices, Choice{Text(pair[0]), pair[1]})
	}
	return choices
}

func toggle() []Choice { return []Choice{{Bool(false), "Off"}, {Bool(true), "On"}} }

// variant gives fields their section and the conditions that they share.
func variant(section string, when []condition, fields ...field) []field {
	for i := range fields {
		fields[i].when = slices.Concat(when, fields[i].when)
		if fields[i].section == "" {
			fields[i].section = section
		}
	}
	return fields
}
