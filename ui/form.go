package ui

import (
	"slices"

	tea "charm.land/bubbletea/v2"
	"charm.land/huh/v2"

	"github.com/spsauth/spsauth/model"
)

// Form is a scrolling page of rows, of which the focused one is a live Huh field.
//
// It stands in for huh.Form, which cannot hide one field and moves focus asynchronously, so that
// keys arriving in a burst land in the wrong field. Here every call takes effect before it returns.
// The form holds no values: it reports edits, and its owner answers with new rows.
type Form struct {
	ReadOnly bool
	Leaps    bool // scroll by half a window, where something beside the form makes each scroll a redraw
	Inactive bool // drawn without the cursor, while something else has the keys

	theme    *Theme
	rows     []model.Row
	findings map[string][]model.Finding
	focus    int
	scroll   Scroll

	input  *Input  // the focused row's field, if it is typed into
	choice *choice // or if it is chosen from

	visited    map[string]bool // rows that may complain of being empty
	visitedAll bool
	held       map[string]standing // what the rows show while one is typed into; nil otherwise
}

// Edit is what the user did to a row: chose Value or, if that is absent, typed Text.
type Edit struct {
	Row   model.Row
	Value model.Value
	Text  string
}

// NewForm returns a form without rows.
func NewForm(t *Theme) *Form { return &Form{theme: t, visited: map[string]bool{}} }

func rowKey(resource string, path model.Path) string { return resource + "\x00" + path.String() }

func focusable(row model.Row) bool { return row.Control > model.ControlNote }

// SetRows replaces the rows and their findings. The focus stays on its row, or near where that was.
// Unless keepInput is set, as it is in answer to an Edit, the focused field is reloaded too.
func (f *Form) SetRows(rows []model.Row, findings []model.Finding, keepInput bool) {
	was := f.Focused()
	f.rows, f.findings = rows, map[string][]model.Finding{}
	for _, finding := range findings {
		if !finding.Overall || finding.Severity > model.Warning {
			key := rowKey(finding.Resource, finding.Path)
			f.findings[key] = append(f.findings[key], finding)
		}
	}
	i := slices.IndexFunc(rows, func(r model.Row) bool { return focusable(r) && slices.Equal(r.Path, was.Path) })
	if i < 0 {
		i, keepInput = f.nearest(f.focus), false
	}
	if f.focus = i; !keepInput || f.input == nil || f.Focused().Control != was.Control {
		f.load()
	}
	f.noteMended()
}

// nearest returns the first row from i on that takes focus, or else the last that does.
func (f *Form) nearest(i int) int {
	found := 0
	for n, row := range f.rows {
		if focusable(row) {
			if found = n; n >= i {
				break
			}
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
		if i := slices.IndexFunc(f.rows, func(r model.Row) bool { return focusable(r) && r.Path.Within(path) }); i >= 0 {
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
	if row := f.Focused(); row.Control != model.ControlList {
		f.visited[rowKey(row.Resource, row.Path)] = true
	}
	for i := from + step; i >= 0 && i < len(f.rows) && by > 0; i += step {
		if focusable(f.rows[i]) {
			f.focus, by = i, by-1
		}
	}
	f.load()
	return f.focus != from
}

// shortForm is the most rows that fit a window of 80x24, with the gaps between their sections.
const shortForm = 15

// Step moves the cursor to the next field, or with -1 to the previous one. A short form goes round at
// its ends. A long one stops there, since going round would replace the whole page.
func (f *Form) Step(by int) {
	if !f.Move(by) && len(f.rows) <= shortForm {
		f.Move(-by * len(f.rows))
	}
}

// PageSize is how many fields Page Up and Page Down move by.
func (f *Form) PageSize() int { return f.scroll.PageSize() }

// ShowAllFindings makes rows that were never visited complain too, or with false stops them.
func (f *Form) ShowAllFindings(all bool) {
	f.visitedAll, f.held = all, nil
	clear(f.visited)
}

func (f *Form) load() {
	f.input, f.choice, f.held = nil, nil, nil
	switch row := f.Focused(); {
	case f.ReadOnly:
	case isChoice(row):
		f.choice = newChoice(f.theme, row)
		f.choice.Focus()
	case row.Control == model.ControlSecret:
		typed := ""
		if row.Collection != "" || row.Changed {
			typed = row.Value.Secret().Reveal()
		}
		f.input = NewInput(f.theme, typed)
		f.input.masked = true
		f.input.field.EchoMode(huh.EchoModePassword)
	case row.Control == model.ControlHost:
		f.input = NewInput(f.theme, row.Shown)
	case row.Control == model.ControlText, row.Control == model.ControlNumber, row.Control == model.ControlReference:
		f.input = NewInput(f.theme, model.Printable(row.Value.Text()))
	}
}

func isChoice(row model.Row) bool {
	return row.Control == model.ControlChoice || row.Control == model.ControlReference && len(row.Choices) > 0
}

// Update hands a key or paste to the focused field and reports whether it was for that field. If it
// changed the value, apply is called, and is expected to call SetRows.
func (f *Form) Update(msg tea.Msg, apply func(Edit)) bool {
	row := f.Focused()
	if f.choice != nil {
		before := f.choice.picked
		if f.choice.Update(msg); f.choice.picked == before {
			return false
		}
		apply(Edit{Row: row, Value: f.choice.value()})
		return true
	}
	if f.input == nil {
		return false
	}
	before := f.input.Text()
	_, pasted := msg.(tea.PasteMsg)
	taken := f.input.Update(msg)
	if pasted || !taken {
		f.held = nil
	}
	if f.input.Text() != before {
		if !pasted {
			f.hold()
		}
		apply(Edit{Row: row, Text: f.input.Text()})
	}
	return taken
}
