// Package outline arranges changes for a screen. It counts what the user did, puts servers and DNs first,
// folds what only follows from the rest, and finds the characters that differ. It does no I/O.
package outline

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Count returns how many things the user did. A new or deleted object is one, and what only follows from
// another change is none. It is 0 only if there are no changes.
func Count(changes []model.Change) int {
	n := 0
	objects := map[string]bool{}
	for _, c := range changes {
		switch {
		case c.PartOf != "":
			objects[c.PartOf] = true
		case !c.Follows:
			n++
		}
	}
	return max(n+len(objects), min(1, len(changes)))
}

// Row is one change, or a fold of several.
type Row struct {
	// Change is, for a fold, the one whose heading it stands under.
	Change model.Change
	Fold   *Fold
	Inside bool // it is a change of the open fold above it
}

// Fold is the changes that follow from what was done to one resource.
type Fold struct {
	Resource string
	Changes  []model.Change
	Open     bool
}

// Rows arranges the changes. A change with a risk or an error among the findings is never folded. isOpen says
// whether the fold of a resource is open, and may be nil. With every fold open, each change has one row.
func Rows(changes []model.Change, findings []model.Finding, isOpen func(resource string) bool) []Row {
	heavy := map[string][]model.Finding{} // by resource
	for _, f := range findings {
		if f.Severity >= model.Risk && len(f.Path) > 0 {
			heavy[f.Resource] = append(heavy[f.Resource], f)
		}
	}
	folds := foldsOf(changes, heavy)
	var rows []Row
	for _, own := range runs(changes, func(c model.Change) string { return c.Resource }) {
		shown := slices.DeleteFunc(slices.Clone(own), func(c model.Change) bool {
			return folds[owner(c)] != nil && foldable(c, heavy[c.Resource])
		})
		for _, section := range runs(shown, func(c model.Change) string { return c.Section }) {
			slices.SortStableFunc(section, func(a, b model.Change) int { return rank(a) - rank(b) })
		}
		last := own[0]
		for _, c := range shown {
			rows = append(rows, Row{Change: c})
			last = c
		}
		fold := folds[last.Resource]
		if fold == nil {
			continue
		}
		fold.Open = isOpen != nil && isOpen(fold.Resource)
		rows = append(rows, Row{Change: last, Fold: fold})
		if fold.Open {
			for _, c := range fold.Changes {
				rows = append(rows, Row{Change: c, Inside: true})
			}
		}
	}
	return rows
}

// foldsOf returns the folds by resource. One change alone is not folded, since that would save no line.
func foldsOf(changes []model.Change, heavy map[string][]model.Finding) map[string]*Fold {
	folded := map[string][]model.Change{}
	for _, c := range changes {
		if foldable(c, heavy[c.Resource]) {
			folded[owner(c)] = append(folded[owner(c)], c)
		}
	}
	folds := map[string]*Fold{}
	for _, c := range changes {
		if len(folded[c.Resource]) > 1 && folds[c.Resource] == nil {
			folds[c.Resource] = &Fold{Resource: c.Resource, Changes: folded[c.Resource]}
		}
	}
	return folds
}

func owner(c model.Change) string { return cmp.Or(c.PartOf, c.Resource) }

func foldable(c model.Change, findings []model.Finding) bool {
	return c.Follows && !slices.ContainsFunc(findings, func(f model.Finding) bool {
		return f.Path.Within(c.Path) || c.Path.Within(f.Path)
	})
}

// runs cuts changes wherever their key differs from the one before. The pieces share their memory.
func runs(changes []model.Change, key func(model.Change) string) [][]model.Change {
	var pieces [][]model.Change
	start := 0
	for i := range changes {
		if i+1 == len(changes) || key(changes[i+1]) != key(changes[i]) {
			pieces = append(pieces, changes[start:i+1])
			start = i + 1
		}
	}
	return pieces
}

// rank orders a section: what says which thing it is, then servers, DNs and the rest.
func rank(c model.Change) int {
	at := strings.Join(c.Path, ".")
	switch {
	case at == "method.selection", at == "backend.selection", at == "name":
		return 0
	case slices.Contains(c.Path, "servers"):
		return 1
	case strings.HasSuffix(at, "_dn"):
		return 2
	}
	return 3
}
