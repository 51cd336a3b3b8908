package model

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// Action is what a change does.
type Action string

// The actions.
const (
	Changed   Action = "changed"
	Added     Action = "added"
	Removed   Action = "removed"
	Reordered Action = "reordered"
)

// Change is one difference between two documents, under the labels of the form. Its texts are safe
// to print and never hold a secret. Old is empty for what is added, New for what is removed.
type Change struct {
	Resource string
	Path     Path
	Action   Action
	Section  string
	Label    string
	Old, New string

	// Unchecked marks a change in a plan that the catalogue has no rules for, so only the appliance can check it.
	Unchecked bool

	// Follows marks a change that only follows from another: a field of a variant or object that is gone, or an
	// untouched default of a new one.
	Follows bool
	// PartOf is the resource of the new or deleted object that this change is a detail of, if there is one.
	PartOf string
}

// Changes compares each resource of the draft with live, by field. It is empty exactly when the
// documents are equal.
func (d Draft) Changes() []Change {
	var changes []Change
	for _, s := range d.changedSheets() {
		changes = append(changes, d.diff(s, s.live, s.doc)...)
	}
	return changes
}

// changedSheets returns the edited resources in the order of a review: the settings, users, then groups.
// The result is shared, and must not be changed.
func (d Draft) changedSheets() []sheet { return d.pending().sheets }

func (d Draft) sortChanged() []sheet {
	// Sheets are large and titles slow to find, so it is their keys that are sorted.
	type key struct {
		rank, position int
		title          string
	}
	ranks := map[string]int{"user": 1, "group": 2}
	var keys []key
	for i := range d.sheets {
		s := &d.sheets[i]
		if s.changed() {
			keys = append(keys, key{rank: ranks[s.shape.noun], position: i, title: strings.ToLower(s.title())})
		}
	}
	slices.SortFunc(keys, func(a, b key) int {
		return cmp.Or(a.rank-b.rank, strings.Compare(a.title, b.title), a.position-b.position)
	})
	changed := make([]sheet, len(keys))
	for i, k := range keys {
		changed[i] = d.sheets[k.position]
	}
	return changed
}

// differ collects the changes of one resource.
type differ struct {
	sheet
	draft   Draft
	options *naming
	changes []Change
}

func (d Draft) diff(s sheet, before, after Value) []Change {
	w := &differ{sheet: s.labelled(), draft: d, options: d.named()}
	if s.shape.noun != "" {
		before, after = w.accountChanges(before, after)
	}
	accountLines := len(w.changes)
	heading := d.heading(s)
	w.compare(nil, "", before, after)
	for i := accountLines; i < len(w.changes) && s.shape.noun != ""; i++ {
		w.changes[i].Label = joinNames(Printable(s.title()), w.changes[i].Label)
		w.changes[i].Section = s.shape.fields[0].section
	}
	for i := range w.changes {
		c := &w.changes[i]
		c.Section = cmp.Or(heading, c.Section)
		c.Follows = c.Follows || w.follows(*c)
		if !s.live.Exists() || !s.doc.Exists() {
			c.PartOf = s.resource
		}
	}
	slices.SortStableFunc(w.changes, func(a, b Change) int { return w.shape.rank(a.Path) - w.shape.rank(b.Path) })
	return w.changes
}

// rank is the position on the form of the field or list that a path leads into.
func (s *shape) rank(at Path) int {
	for i := range s.fields {
		f := &s.fields[i]
		if at.Within(f.path) {
			return i
		}
	}
	return len(s.fields)
}

func (s *shape) sectionOf(at Path) string {
	i := s.rank(at)
	if i < len(s.fields) {
		return s.fields[i].section
	}
	if len(s.fields) > 0 {
		return sectionUnknown
	}
	return ""
}

func (w *differ) record(at Path, label string, action Action, before, after string) {
	if label == "" {
		label = "Value"
	}
	w.changes = append(w.changes, Change{
		Resource: w.resource,
		Path:     at,
		Action:   action,
		Section:  w.shape.sectionOf(at),
		Label:    label,
		Old:      before,
		New:      after,
	})
}

// compare records how two values differ. name is their label on the form.
func (w *differ) compare(at Path, name string, before, after Value) {
	if before.Equal(after) {
		return
	}
	f, recorded := w.shape.fieldAt(at), len(w.changes)
	both := func(kind Kind) bool {
		return (before.kind == kind || !before.Exists()) && (after.kind == kind || !after.Exists())
	}
	switch {
	case both(KindList):
		w.compareLists(at, name, f, before.items, after.items)
	case both(KindObject) && (f == nil || w.words(f, before) == w.words(f, after)):
		for _, key := range allNames(after, before) {
			w.compare(at.Child(key), w.memberName(at.Child(key), name), before.child(key), after.child(key))
		}
	}
	// An empty list that comes or goes with its variant is not worth a line: the selection has one.
	if len(w.changes) == recorded && (f == nil || !both(KindList) || w.shape.sameConditions(f, w.live, w.doc)) {
		w.compareLeaves(at, name, f, before, after)
	}
}

func (w *differ) memberName(at Path, above string) string {
	f := w.shape.fieldAt(at)
	switch {
	case f == nil:
		return joinNames(above, humanise(at.last()))
	case !f.inList():
		return f.label
	case w.shape.entryFields(w.shape.fieldAt(at[:len(at)-2]))[0] == f:
		return above
	}
	return joinNames(above, f.label)
}

// words returns a value as a review shows it.
func (w *differ) words(f *field, v Value) string {
	words := describe(f, v, w.options)
	switch {
	case !v.Exists():
		return ""
	case v.Stored(), v.kind == KindSecret && v.collection != X509Collection:
		return "(" + words + " secret)"
	case v.kind == KindNull && f != nil && f.forced.kind == KindNull:
		return "(anonymous)"
	case v.kind == KindNull:
		return "(none)"
	case words == "":
		return "(empty)"
	}
	return words
}

func (w *differ) compareLeaves(at Path, name string, f *field, before, after Value) {
	was, is := w.words(f, before), w.words(f, after)
	hadDefault := f != nil && !before.Exists() && f.ifAbsent().Exists() && w.shape.sameConditions(f, w.live, w.doc)
	if hadDefault && !after.Equal(f.ifAbsent()) {
		before = f.ifAbsent()
		was = w.words(f, before)
	}
	if was == is {
		was, is = was+distinction(before, "old"), is+distinction(after, "new")
	}
	action := Changed
	if !before.Exists() {
		action = Added
	} else if !after.Exists() {
		action = Removed
	}
	w.record(at, name, action, was, is)
}

// distinction adds what distinguishes two values that read the same.
func distinction(v Value, age string) string {
	certificates := Certificates(v)
	switch {
	case v.kind == KindSecret:
		return " [" + age + "]"
	case len(certificates) > 0:
		return fmt.Sprintf(" [SHA-256 %.4X, %d bytes]", sha256.Sum256(certificates[0].Raw), len(embeddedPEM(v)))
	}
	return " [" + Printable(v.String()) + "]"
}
