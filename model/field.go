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
	example string // shown while the field is empty; for text, the initial value serves if there is one
	depth   int
	initial Value // what it starts with when it comes to apply; for an optional field, what its absence means

	// required makes a document that lacks the field an error. On a new field that breaks every settings
	// file that exists, so leave it unset: see [field.optional].
	required bool

	choices    []Choice
	anyText    bool   // the choices are suggestions; the appliance takes other text too
	collection string // where its references point
	nullable   bool   // left empty, it is sent as null
	needsEntry bool   // a list may not be empty
	rules      []rule

	when  []condition // the variant that it belongs to
	while []condition // within that variant, it is off unless these hold

	forced  Value                  // sent while it is off; if absent, nothing is
	keptOff bool                   // while it is off, it stays as live has it
	offNote func(doc Value) string // shown in its place while it is off

	// Firmware spells some fields in two ways. The usual spelling is replaced by the other one,
	// which applies only to documents that have it.
	replacedBy Path
	ifPresent  bool
	implied    Value // what its absence means, even in a file that is applied over another value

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
	otherVariant state = iota // it belongs to another variant
	off                       // it belongs to this variant, but is switched off
	on                        // it applies
)

// optional reports whether the field may be left out, which is the default. While a document lacks it, the
// form shows its initial value and nothing is sent. A file that leaves it out keeps the live value.
func (f *field) optional() bool {
	return !f.required && !f.implied.Exists() && !f.ifPresent && f.derive == nil
}

// ifAbsent returns the value that the field counts as having in a document that lacks it, if any.
func (f *field) ifAbsent() Value {
	if f.optional() {
		return f.initial
	}
	return f.implied
}

func (f *field) inList() bool { return slices.Contains(f.path, anyEntry) }

// placesIn returns the field's path or, for a field of list entries, its path in each entry that doc has.
func (f *field) placesIn(doc Value) []Path {
	star := slices.Index(f.path, anyEntry)
	if star < 0 {
		return []Path{f.path}
	}
	list := f.path[:star]
	var places []Path
	for i := range doc.Get(list...).Items() {
		places = append(places, list.entry(i).Child(f.path[star+1:]...))
	}
	return places
}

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
