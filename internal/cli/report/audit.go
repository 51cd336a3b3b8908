package report

import (
	"time"

	"github.com/spsauth/spsauth/internal/audit"
)

// Audits is the report of audit with several profiles.
type Audits struct {
	Appliances []Audit `json:"appliances"`
}

// Audit is the report of audit for one appliance or file.
type Audit struct {
	About  AuditAbout `json:"about"`
	Rules  []Rule     `json:"rules"`            // empty if nothing could be judged
	Errors []Error    `json:"errors,omitempty"` // what could not be read

	Findings []Finding `json:"findings,omitempty"` // the errors of a file that could not be judged
}

// AuditAbout says what was judged, when, and by which thresholds.
type AuditAbout struct {
	Profile   string `json:"profile,omitempty"`
	URL       string `json:"url,omitempty"`
	Appliance string `json:"appliance,omitempty"`
	Firmware  string `json:"firmware,omitempty"`
	Account   string `json:"account,omitempty"`
	File      string `json:"file,omitempty"`

	Baseline string `json:"baseline,omitempty"`
	Note     string `json:"note,omitempty"` // on what a baseline's controls mean
	WarnDays int    `json:"warn_days"`
	People   bool   `json:"people"` // the directory was asked for

	Time    time.Time `json:"time"`
	Version string    `json:"version"`
}

// Rule is what one rule came to.
type Rule struct {
	ID       string        `json:"id"`
	Result   audit.Outcome `json:"result"`
	Cause    string        `json:"cause"`
	Fix      string        `json:"fix"`
	Controls []string      `json:"controls"`
}

// Rules converts results. No list in them is nil.
func Rules(results []audit.Result) []Rule {
	rules := make([]Rule, len(results))
	for i, r := range results {
		rules[i] = Rule{
			ID:       r.ID,
			Result:   r.Outcome,
			Cause:    r.Cause,
			Fix:      r.Fix,
			Controls: append([]string{}, r.Controls...),
		}
	}
	return rules
}
