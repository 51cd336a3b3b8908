package report

import (
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/ui"
)

// Check is the report of check.
type Check struct {
	Status    string         `json:"status"`
	Verdict   string         `json:"verdict"`
	Known     bool           `json:"known"`
	User      string         `json:"user"`
	Groups    []Group        `json:"groups"`
	WritesAAA bool           `json:"writes_aaa"`
	Steps     []ui.CheckStep `json:"steps"`
	Caveat    string         `json:"caveat"`
}

// Group is a group of the user, with the rule that found it.
type Group struct {
	Name string `json:"name"`
	Rule string `json:"rule"`
}

// CheckOf converts the report of a login test.
func CheckOf(r probe.Report) Check {
	groups := make([]Group, len(r.Groups))
	for i, g := range r.Groups {
		groups[i] = Group{Name: g.Name, Rule: g.Rule}
	}
	return Check{
		Status:    r.Status.String(),
		Verdict:   r.Verdict,
		Known:     r.Known,
		User:      r.User,
		Groups:    groups,
		WritesAAA: r.WritesAAA,
		Steps:     Steps(r.Steps),
		Caveat:    r.Caveat,
	}
}

// Steps converts the steps of a login test. The result is never nil.
func Steps(steps []probe.Step) []ui.CheckStep {
	reports := make([]ui.CheckStep, len(steps))
	for i, s := range steps {
		reports[i] = ui.CheckStep{
			Server: s.Server,
			Name:   s.Name,
			Status: s.Status.String(),
			Detail: s.Detail,
			Fix:    s.Fix,
		}
	}
	return reports
}
