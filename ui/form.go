package ui

import (
	"maps"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
)

// Form is a scrolling page of rows, of which the focused one is a live field.
//
// It stands in for huh.Form, which cannot hide one field and moves focus asynchronously, so that
// keys arriving in a burst land in the wrong field. Here every call takes effect before it returns.
// The form holds no values: it reports edits, and its owner answers with new rows.
type Form struct {
	ReadOnly bool
	Inactive bool // drawn without the cursor, while something else has the keys

	// Completions returns the whole values that the text typed into a row may be the start of. It may be nil.
	// Those that do not start with it, letter case aside, are left out. The first is shown as the likeliest.
	// It runs on a key press, so it must not wait for a network.
	Completions func(row model.Row, typed string) []string

	// Deprecated: Leaps has no effect. A form scrolls only as far as needed.
	Leaps bool

	theme    *Theme
	rows     []model.Row
	findings map[string][]model.Finding
	focus    int
	scroll   Scroll

	input  *Input  // the focused row's field, if it is typed into
	choice *choice // or if it is chosen from

	completion completion

	// These go by rowKey.
	visited map[string]bool   // rows where the user has been, which may show errors
	typed   map[string]string // what the user last typed into a row, unless that is a secret

	visitedAll bool // until the next key, every row counts as visited
}

// Edit is what the user did to a row: chose Value or, if that is absent, typed Text.
type Edit struct {
	Row   model.Row
	Value model.Value
	Text  string
}

// NewForm returns a form without rows.
func NewForm(t *Theme) *Form {
	return &Form{theme: t, visited: map[string]bool{}, typed: map[string]string{}}
}

func rowKey(resource string, path model.Path) string { return resource + "\x00" + path.String() }

func focusable(row model.Row) bool { return row.Control > model.ControlNote }

// SetRows replaces the rows and their findings. The focus stays on its row, or near where that was.
// Unless keepInput is set, as it is in answer to an Edit, the focused field is reloaded too.
func (f *Form) SetRows(rows []model.Row, findings []model.Finding, keepInput bool) {
	was := f.Focused()
	f.rows = rows
	f.forgetMissingRows()
	f.findings = map[string][]model.Finding{}
	for _, finding := range findings {
		if !finding.Overall || finding.Severity > model.Warning {
			key := rowKey(finding.Resource, finding.Path)
			f.findings[key] = append(f.findings[key], finding)
		}
	}
	i := slices.IndexFunc(rows, func(r model.Row) bool { return focusable(r) && slices.Equal(r.Path, was.Path) })
	sameField := i >= 0 && f.input != nil && rows[i].Control == was.Control
	if i < 0 {
		i = f.nearest(f.focus)
	}
	f.focus = i
	if !sameField || !keepInput {
		before := f.input
		f.load()
		// A refresh between two keys must not select what is being typed.
		if sameField && f.input != nil && before.touched && f.input.Text() == before.Text() {
			f.input.replace(before.Text())
		}
	}
	f.suggest()
}

// forgetMissingRows makes a row that goes and comes back a new one, where the user has not been.
func (f *Form) forgetMissingRows() {
	if len(f.visited) == 0 {
		return
	}
	present := make(map[string]bool, len(f.rows))
	for _, row := range f.rows {
		present[rowKey(row.Resource, row.Path)] = true
	}
	maps.DeleteFunc(f.visited, func(key string, _ bool) bool { return !present[key] })
}

// nearest returns the first row from i on that takes focus, or else the last that does.
func (f *Form) nearest(i int) int {
	found := 0
	for n, row := range f.rows {
		if !focusable(row) {
			continue
		}
		found = n
		if n >= i {
			break
		}
	}
	return found
}

// Focused returns the row with the cursor.
func (f *Form) Focused() model.Row {
	if f.focus >= len(f.rows) {
		return model.Row{}
	}
	return f.rows[f.focus]
}

// Focus puts the cursor on the first row at or below path, or failing that on the closest above it.
func (f *Form) Focus(path model.Path) {
	for ; len(path) > 0; path = path[:len(path)-1] {
		i := slices.IndexFunc(f.rows, func(r model.Row) bool { return focusable(r) && r.Path.Within(path) })
		if i >= 0 {
			f.focus = i
			f.load()
			return
		}
	}
}

// Move moves the cursor by that many fields, and reports whether it could.
func (f *Form) Move(by int) bool {
	from, step := f.focus, 1
	if by < 0 {
		by, step = -by, -1
	}
	row := f.Focused()
	f.visited[rowKey(row.Resource, row.Path)] = true
	for i := from + step; i >= 0 && i < len(f.rows) && by > 0; i += step {
		if focusable(f.rows[i]) {
			f.focus = i
			by--
		}
	}
	f.load()
	return f.focus != from
}

// Step moves the cursor to the next field, or with -1 to the previous one. It goes round at the ends.
func (f *Form) Step(by int) {
	if !f.Move(by) {
		f.Move(-by * len(f.rows))
	}
}

// PageSize is how many fields Page Up and Page Down move by.
func (f *Form) PageSize() int { return f.scroll.PageSize() }

// ShowAllFindings makes rows that were never visited complain too, or with false stops them.
// Rows that come after the next key start quiet again.
func (f *Form) ShowAllFindings(all bool) {
	f.visitedAll = all
	clear(f.visited)
}

// endShowAll turns ShowAllFindings into a visit to each of the rows that there are now.
func (f *Form) endShowAll() {
	if !f.visitedAll {
		return
	}
	f.visitedAll = false
	for _, row := range f.rows {
		f.visited[rowKey(row.Resource, row.Path)] = true
	}
}

// Typing returns false.
//
// Deprecated: marks and findings follow every key, so there is nothing to wait for.
func (f *Form) Typing() bool { return false }

// load makes the live field for the focused row.
func (f *Form) load() {
	f.input, f.choice = nil, nil
	f.completion = completion{}
	row := f.Focused()
	switch {
	case f.ReadOnly:
	case isChoice(row):
		f.choice = newChoice(f.theme, row)
		f.choice.focus()
	case row.Control == model.ControlSecret:
		typed := ""
		if row.Collection != "" || row.Changed {
			typed = row.Value.Secret().Reveal()
		}
		f.input = newSecretInput(f.theme, typed)
	case row.Control == model.ControlHost:
		f.input = NewInput(f.theme, row.Shown)
	case row.Control == model.ControlText, row.Control == model.ControlNumber, row.Control == model.ControlReference:
		f.input = NewInput(f.theme, model.Printable(row.Value.Text()))
	}
	if f.input != nil {
		f.input.selected = f.startsSelected(row, f.input.Text())
	}
	f.suggest()
}

// startsSelected reports whether typing should replace a row's text. Nobody adds digits to a number.
// Other text is kept if it is live's, the user's own, or there to be corrected.
func (f *Form) startsSelected(row model.Row, text string) bool {
	key := rowKey(row.Resource, row.Path)
	isError := func(finding model.Finding) bool { return finding.Severity == model.Error }
	switch {
	case text == "":
		return false
	case row.Control == model.ControlSecret:
		return row.Suggested && !row.Changed // one that a prompt offers, not one that was typed into a draft
	case row.Control == model.ControlNumber:
		return true
	}
	own := strings.TrimSpace(f.typed[key]) == strings.TrimSpace(text)
	return row.Suggested && !own && !slices.ContainsFunc(f.findings[key], isError)
}

// reportText tells the owner what the focused field holds now.
func (f *Form) reportText(apply func(Edit)) {
	row, text := f.Focused(), f.input.Text()
	if row.Control != model.ControlSecret {
		f.typed[rowKey(row.Resource, row.Path)] = text
	}
	apply(Edit{Row: row, Text: text})
}

func isChoice(row model.Row) bool {
	return row.Control == model.ControlChoice || row.Control == model.ControlReference && len(row.Choices) > 0
}

// Update hands a key or paste to the focused field and reports whether it was for that field. If it
// changed the value, apply is called, and is expected to call SetRows.
func (f *Form) Update(msg tea.Msg, apply func(Edit)) bool {
	f.endShowAll()
	row := f.Focused()
	if f.choice != nil {
		if !f.choice.update(msg) {
			return false
		}
		apply(Edit{Row: row, Value: f.choice.choices[f.choice.picked].Value})
		return true
	}
	if f.input == nil {
		return false
	}
	before := f.input.Text()
	if !f.input.Update(msg) {
		return false
	}
	f.completion = completion{}
	if f.input.Text() != before {
		f.reportText(apply)
	}
	f.suggest()
	return true
}
