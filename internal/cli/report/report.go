// Package report holds what the commands print with -o json. Scripts rest on its keys: add to them,
// and change none.
package report

import (
	"io"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// Write prints a report.
func Write(w io.Writer, report any) error {
	_, err := w.Write(ui.JSON(report))
	return err
}

// Change is one value that differs.
type Change struct {
	Resource  string       `json:"resource"`
	Path      string       `json:"path"`
	Action    model.Action `json:"action"`
	Label     string       `json:"label"`
	Old       string       `json:"old"`
	New       string       `json:"new"`
	Unchecked bool         `json:"unchecked,omitempty"`

	NotApplied settings.Reason `json:"not_applied,omitempty"` // why apply leaves this difference
}

// Changes converts changes. The result is never nil.
func Changes(changes []model.Change) []Change {
	reports := make([]Change, len(changes))
	for i, c := range changes {
		reports[i] = Change{
			Resource:  c.Resource,
			Path:      c.Path.String(),
			Action:    c.Action,
			Label:     c.Label,
			Old:       c.Old,
			New:       c.New,
			Unchecked: c.Unchecked,
		}
	}
	return reports
}

// Left converts the differences that apply leaves.
func Left(left []settings.Left) []Change {
	changes := make([]model.Change, len(left))
	for i, difference := range left {
		changes[i] = difference.Change
	}
	reports := Changes(changes)
	for i, difference := range left {
		reports[i].NotApplied = difference.Reason
	}
	return reports
}

// Finding is an error, a risk or a warning, with its place if a file has it.
type Finding struct {
	Severity string `json:"severity"`
	Resource string `json:"resource"`
	Path     string `json:"path"`
	Label    string `json:"label"`
	Cause    string `json:"cause"`
	Fix      string `json:"fix"`
	File     string `json:"file,omitempty"`
	Line     int    `json:"line,omitempty"`
	Column   int    `json:"column,omitempty"`
}

// Findings converts problems. The result is never nil.
func Findings(problems []settings.Problem) []Finding {
	severities := map[model.Severity]string{model.Error: "error", model.Risk: "risk", model.Warning: "warning"}
	reports := make([]Finding, len(problems))
	for i, p := range problems {
		reports[i] = Finding{
			Severity: severities[p.Severity],
			Resource: p.Resource,
			Path:     p.Path.String(),
			Label:    p.Label,
			Cause:    p.Cause,
			Fix:      p.Fix,
			File:     p.File,
			Line:     p.Line,
			Column:   p.Column,
		}
	}
	return reports
}

// Error is why a command did not succeed on one appliance.
type Error struct {
	Cause string `json:"cause"`
	Fix   string `json:"fix"`
}

// ErrorOf converts an error, which may be nil.
func ErrorOf(err error) *Error {
	if err == nil {
		return nil
	}
	cause, fix := workflow.Explain(err)
	return &Error{Cause: cause, Fix: fix}
}

// Validation is the report of validate.
type Validation struct {
	Valid    bool      `json:"valid"`
	Findings []Finding `json:"findings"`
}

// Appliances is the report of diff, apply and revert.
type Appliances struct {
	Appliances []Appliance `json:"appliances"`
}

// Appliance is the plan for one appliance, and what became of it.
type Appliance struct {
	Profile     string    `json:"profile,omitempty"`
	URL         string    `json:"url,omitempty"`
	Name        string    `json:"name,omitempty"`
	Status      string    `json:"status"`
	Proven      *bool     `json:"proven,omitempty"` // of a confirmed commit
	Changes     []Change  `json:"changes"`
	NotCompared []string  `json:"not_compared,omitempty"` // the parts that a file of all of AAA lacks
	Findings    []Finding `json:"findings"`
	Error       *Error    `json:"error,omitempty"`
	Entry       int       `json:"history_entry,omitempty"`
	Differences []Change  `json:"read_back_differences,omitempty"`

	// With --people: who gains and loses access, and what is not known about that.
	Access      []people.Change `json:"access,omitzero"`
	AccessNotes []string        `json:"incomplete,omitempty"`
}

// Profiles is the report of profile list.
type Profiles struct {
	Default  string          `json:"default"`
	Profiles []store.Profile `json:"profiles"`
}
