package model

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// addUnknown adds rows, built from the values themselves, for all of v that has none yet. above
// carries the depth, list entry and name that they inherit.
func (f *form) addUnknown(at Path, v, was Value, above Row) {
	whole, partly := f.covered[coverKey(at)]
	if whole {
		return
	}
	if partly || len(at) == 0 && v.kind == KindObject {
		f.addUnknownMembers(at, v, was, above)
		return
	}
	row := f.unknownRow(at, v, was, above)
	if v.kind != KindList && v.kind != KindObject {
		f.add(row)
		return
	}
	f.add(Row{Control: ControlGroup, Label: row.Label, Depth: row.Depth, section: row.section})
	row.Depth++
	row.Label = ""
	f.addUnknownMembers(at, v, was, row)
	if v.kind == KindList {
		row.Control, row.Label = ControlList, "Add entry"
		row.Changed = anyRemoved(was, align(was.Items(), v.items))
		f.add(row)
	}
}

func (f *form) addUnknownMembers(at Path, v, was Value, above Row) {
	var from []int
	if v.kind == KindList {
		from = align(was.Items(), v.items)
	}
	_, known := f.covered[coverKey(at)]
	for _, i := range readingOrder(v) {
		item := v.items[i]
		member := above
		before := was.child(v.step(i))
		label := humanise(v.step(i))
		if v.kind == KindList {
			member.Entry = at.entry(i)
			before = entryAt(was, from[i])
			label = entryTitle("Entry", i)
			if known {
				label = strconv.Itoa(i + 1)
			}
		}
		member.name = joinNames(above.name, label)
		member.Label = label
		if known || len(at) == 0 {
			member.Label = member.name
		}
		f.addUnknown(at.Child(v.step(i)), item, before, member)
	}
}

// readingOrder puts first the keys that say what an object is, as the appliance sorts them by the alphabet.
func readingOrder(v Value) []int {
	order := make([]int, len(v.items))
	for i := range order {
		order[i] = i
	}
	weight := func(i int) int { return slices.Index([]string{selectionKey, "title", nameKey}, v.step(i)) }
	slices.SortStableFunc(order, func(a, b int) int { return weight(b) - weight(a) })
	return order
}

func (f *form) unknownRow(at Path, v, was Value, row Row) Row {
	row.Path = at
	row.Value = v
	row.was = was
	row.Changed = !v.Equal(was)
	row.Shown = describe(nil, v, f.options)
	row.Help = "spsauth has no description of " + at.String() + "; the appliance checks it."
	row.Choices = nil
	row.Collection = v.collection
	if len(f.shape.fields) > 0 {
		row.section = sectionUnknown
	}
	if row.Label == "" {
		row.Label = "Value"
	}
	kind := v.kind
	if kind == KindText && was.kind == KindNumber {
		kind = KindNumber // a number that is being typed
	}
	switch {
	case len(at) > 0 && at.last() == selectionKey, kind == KindNull:
		row.Control = ControlFixed
	case kind == KindBool:
		row.Control, row.Choices = ControlChoice, toggle()
	case kind == KindNumber:
		row.Control = ControlNumber
	case v.collection == X509Collection:
		row.Control = ControlIdentity
	case kind == KindSecret, v.Stored(), kind == KindText && hasSecretName(at):
		row.Control = ControlSecret
	case kind == KindReference:
		row.Control, row.Choices = ControlReference, f.options.choicesIn(v.collection)
	case len(Certificates(v)) > 0:
		row.Control = ControlCertificates
	case strings.ContainsFunc(v.text, isControlOrBidi):
		row.Control = ControlFixed // a one-line input would flatten it
	default:
		row.Control = ControlText
	}
	return row
}

func joinNames(above, label string) string {
	if above == "" {
		return label
	}
	return above + nameSeparator + label
}

// humanise turns an API name into a label: idle_timeout becomes "Idle timeout".
func humanise(name string) string {
	words := []rune(strings.TrimSpace(strings.ReplaceAll(name, "_", " ")))
	if len(words) == 0 {
		return `"` + Printable(name) + `"`
	}
	words[0] = unicode.ToUpper(words[0])
	return Printable(string(words))
}
