package workflow

import (
	"slices"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// fieldFailure is a step's failure, with the row that it is about as that was tested.
type fieldFailure struct {
	step    probe.Step
	row     model.Row
	entry   model.Value // of the list that the row is in, if any
	finding model.Finding
}

// NeedsAnotherAnswer reports whether a step failed because of what the test was given, not the settings.
func (t TestResult) NeedsAnotherAnswer(step probe.Step) bool {
	return step.Field == probe.FieldPerson || step.Field == directory.FieldCA && model.UnknownEncryption(t.Document)
}

// RowOf returns the row of the form in which a step's failure can be fixed. If the form lacks the
// step's field, that is the closest row.
func (t TestResult) RowOf(step probe.Step) (model.Row, bool) {
	path := step.PathIn(t.Document)
	if path == nil || t.NeedsAnotherAnswer(step) {
		return model.Row{}, false
	}
	rows := t.draft.Rows(t.Resource)
	for ; len(path) > 0; path = path[:len(path)-1] {
		for _, row := range rows {
			if row.Control > model.ControlNote && row.Path.Within(path) {
				return row, true
			}
		}
	}
	return model.Row{}, false
}

// fieldFailures has at most one failure for a row, as all servers may fail in the same way.
func (t TestResult) fieldFailures() []fieldFailure {
	var failures []fieldFailure
	for _, step := range t.Report.Steps {
		row, ok := t.RowOf(step)
		if !ok {
			continue
		}
		finding := model.Finding{
			Severity: model.Error,
			Resource: row.Resource,
			Path:     row.Path,
			Label:    row.Label,
			Cause:    "Login test: " + step.Detail,
			Fix:      step.Fix,
		}
		if step.Status != probe.Failure {
			finding.Severity = model.Warning
		}
		known := func(f fieldFailure) bool {
			return slices.Equal(f.row.Path, row.Path) && f.finding.Severity >= finding.Severity
		}
		if !slices.ContainsFunc(failures, known) {
			entry := t.Document.Get(row.Entry...)
			failures = append(failures, fieldFailure{step: step, row: row, entry: entry, finding: finding})
		}
	}
	return failures
}

// WithTest returns the change with a later test. If that did not pass, and stopped before a step that had
// failed, the step's failure stays under its field.
func (c Change) WithTest(result TestResult) Change {
	result.failures = slices.Clone(result.failures)
	for _, earlier := range c.Test.failures {
		takenAgain := slices.ContainsFunc(result.Report.Steps, func(step probe.Step) bool {
			return step.Name == earlier.step.Name && step.Entry == earlier.step.Entry
		})
		sameRow := func(f fieldFailure) bool { return slices.Equal(f.row.Path, earlier.row.Path) }
		if result.Report.Status == probe.Failure && !takenAgain && !slices.ContainsFunc(result.failures, sameRow) {
			result.failures = append(result.failures, earlier)
		}
	}
	c.Test = result
	return c
}

// TestFindings returns the failures of the last login test for those rows that are still as they were
// tested. They are only for showing: they block nothing.
func (c Change) TestFindings(rows []model.Row) []model.Finding {
	var findings []model.Finding
	for _, failure := range c.Test.failures {
		tested := failure.row
		unedited := slices.ContainsFunc(rows, func(row model.Row) bool {
			return row.Resource == tested.Resource && slices.Equal(row.Path, tested.Path) &&
				row.Value.Equal(tested.Value)
		})
		// After a move or a removal, another server may be in this place with the same port.
		entry := c.Draft.Document(tested.Resource).Get(tested.Entry...)
		if unedited && (tested.Entry == nil || entry.Equal(failure.entry)) {
			findings = append(findings, failure.finding)
		}
	}
	return findings
}
