package model

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Row is one line of a form. Its texts are safe to print.
type Row struct {
	Resource   string
	Path       Path
	Entry      Path // the list entry that it belongs to, if any
	Control    Control
	Label      string
	Help       string
	Depth      int // how far it is indented
	Value      Value
	Shown      string // the value in words; never a secret
	Choices    []Choice
	Collection string // where a reference points, or where a new secret is created
	Changed    bool
	Example    string // what a value may look like, to show while there is none
	Suggested  bool   // the value is a default or was filled in, so typing replaces it

	field   *field // nil if the catalogue lacks it
	was     Value  // the live value that it came from
	section string
	name    string // the label for use outside the form, such as "Server 1 / Port"
}

// Rows returns the form for a resource: the fields that apply, then every key that they leave out.
func (d Draft) Rows(resource string) []Row {
	return d.form(d.sheet(resource)).rows
}

// form lays a sheet out as rows.
type form struct {
	sheet
	options   *naming
	rows      []Row
	section   string
	covered   map[string]bool // by path: true if the value has a row, false if only a part of it has
	misplaced []Row           // known fields that are in the document though they do not apply
}

func (d Draft) form(s sheet) *form {
	f := &form{sheet: s, options: d.named(), covered: map[string]bool{}}
	if !s.view.Exists() {
		return f
	}
	for i := range s.shape.fields {
		known := &s.shape.fields[i]
		if !known.inList() {
			f.addField(known)
		}
	}
	f.addUnknown(nil, s.view, s.live, Row{})
	return f
}

func coverKey(at Path) string { return strings.Join(at, "\x00") }

func (f *form) cover(at Path, whole bool) {
	f.covered[coverKey(at)] = whole
	for n := 1; n < len(at); n++ {
		f.covered[coverKey(at[:n])] = false
	}
}

func (f *form) add(row Row) {
	if row.section != f.section {
		f.section = row.section
		f.rows = append(f.rows, Row{Resource: f.resource, Control: ControlHeading, Label: row.section})
	}
	row.Resource = f.resource
	if row.name == "" {
		row.name = row.Label
	}
	f.rows = append(f.rows, row)
}

func (f *form) addField(known *field) {
	v, was := f.shape.read(f.view, known.path), f.live.Get(known.path...)
	if known.derive != nil && f.shape.state(known, f.live, known.path) == on {
		was = known.derive(f.live)
	}
	state := f.shape.state(known, f.view, known.path)
	switch {
	case state == on && known.control == ControlList:
		f.addList(known, v, was)
	case state == on:
		f.add(f.fieldRow(known, known.path, v, was))
	default:
		if state == off && known.offNote != nil {
			f.add(Row{Control: ControlNote, Label: known.offNote(f.view), section: known.section})
		}
		hasForcedValue := known.forced.Exists() && v.Equal(known.forced)
		if state == off && (known.keptOff || hasForcedValue) {
			f.cover(known.path, true)
			return
		}
		v = f.view.Get(known.path...)
		if v.Exists() || state == off && known.forced.Exists() {
			f.misplaced = append(f.misplaced, Row{
				Resource: f.resource,
				Path:     known.path,
				Value:    v,
				field:    known,
				was:      was,
				name:     known.label,
				section:  known.section,
			})
		}
	}
}

func (f *form) fieldRow(known *field, at Path, v, was Value) Row {
	row := Row{
		Path:       at,
		Control:    known.control,
		Label:      known.label,
		Help:       known.help,
		Depth:      known.depth,
		Value:      v,
		Choices:    known.choices,
		Collection: known.collection,
		Changed:    !v.Equal(was) && (was.Exists() || !v.blank()),
		field:      known,
		was:        was,
		section:    known.section,
	}
	if !v.Exists() {
		row.Value = known.ifAbsent()
	}
	row.Shown = describe(known, row.Value, f.options)
	row.Example = cmp.Or(known.example, known.initial.text)
	row.Suggested = row.Changed || row.Value.Equal(known.initial)
	switch known.control {
	case ControlChoice:
		for _, other := range []Value{was, row.Value} {
			listed := slices.ContainsFunc(row.Choices, func(c Choice) bool { return c.Value.Equal(other) })
			if !other.blank() && !listed {
				row.Choices = append(slices.Clone(row.Choices), Choice{other, describe(known, other, nil)})
			}
		}
	case ControlReference:
		row.Choices = f.options.choicesIn(known.collection)
	}
	f.cover(at, true)
	if known.control == ControlHost && len(v.names) > 2 {
		f.cover(at.Child(selectionKey), true)
		f.cover(at.Child(hostValueKey), true)
	}
	return row
}

func (f *form) addList(list *field, v, was Value) {
	items := v.Items()
	from := align(was.Items(), items)
	moved, fields := reordered(from), f.shape.entryFields(list)
	for i, item := range items {
		entry, title := list.path.entry(i), entryTitle(list.label, i)
		for n, known := range fields {
			below := known.path[len(entry):]
			if known.ifPresent && !item.Get(below...).Exists() {
				continue
			}
			row := f.fieldRow(known, entry.Child(below...), item.Get(below...), entryAt(was, from[i]).Get(below...))
			row.Entry, row.name = entry, title+nameSeparator+known.label
			if n == 0 {
				row.Label, row.name = title, title
				row.Changed = row.Changed || from[i] < 0 || moved && from[i] != i
			}
			f.add(row)
		}
	}
	f.cover(list.path, len(items) == 0)
	f.add(Row{
		Path: list.path, Control: ControlList, Label: "Add " + strings.ToLower(list.label), Help: list.help, Value: v,
		Changed: anyRemoved(was, from), field: list, was: was, section: list.section, name: list.label + "s",
	})
}

// nameSeparator joins the labels that lead to a field.
const nameSeparator = " / "

func entryTitle(label string, i int) string { return fmt.Sprintf("%s %d", label, i+1) }

func anyRemoved(before Value, from []int) bool {
	kept := 0
	for _, i := range from {
		if i >= 0 {
			kept++
		}
	}
	return kept < len(before.Items())
}
