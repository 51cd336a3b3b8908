// Package audit judges login settings by a table of rules: what will break logins, who can get in, and
// what a baseline asks for. It does no I/O, and gives no score.
package audit

import "github.com/spsauth/spsauth/model"

// Outcome is what a rule came to. Reports spell it so.
type Outcome string

// The outcomes, in the order in which they are shown.
const (
	Fail          Outcome = "fail"
	Unknown       Outcome = "unknown"
	Pass          Outcome = "pass"
	NotApplicable Outcome = "not applicable"
	Skipped       Outcome = "skipped"
)

// Result is one rule's verdict. Its texts are whole sentences, and safe to print.
type Result struct {
	ID      string
	Title   string // what holds if the rule passes, in a few words
	Outcome Outcome
	Cause   string
	Fix     string // for an unknown result, what the rule would need

	Controls []string // of the chosen baseline

	// NeedsDirectory marks an unknown result that reading the directory would settle. Its Fix then names
	// --people, which the editor replaces by its own key.
	NeedsDirectory bool
	// MissesEnd marks an unknown result of a rule on expiry that is due to a failed or refused reading.
	// What no appliance, directory or file shows in the first place does not count.
	MissesEnd bool

	// Where to mend it, if anywhere: a field or local account, or else a directory's person or an ACL's group.
	Resource      string
	Path          model.Path
	Person, Group string
	Entry         int // of the history, if that is the place
}

// DefaultWarnDays is how many days ahead an end counts as a failure, unless the options say otherwise.
const DefaultWarnDays = 30

// Options choose the rules and their thresholds.
type Options struct {
	Baseline string // empty for the default
	WarnDays int
	Skip     []string // the ids of rules
}
