package appliance

import "strings"

// Remarks are the sentences that go with the outcome, safe to print. Any Differences belong after them.
func (r Result) Remarks() []string {
	var remarks []string
	if r.Err != nil {
		cause, fix := Explain(r.Err)
		switch {
		case r.Outcome == Applied:
			cause = "The result could not be read back. " + cause
			fix = ""
		case r.Outcome == Unknown:
			fix = "Read live again before anything else; do not simply repeat the commit."
		case r.Mend != nil:
			fix = r.Mend.Label + ": " + r.Mend.Cause + " " + r.Mend.Fix
		}
		remarks = append(remarks, strings.TrimSpace(cause+" "+fix))
	}
	if r.StillLocked {
		remarks = append(remarks,
			"The rollback did not get through, so the configuration may stay locked until the login session expires.")
	}
	if r.Unrecorded != nil {
		remarks = append(remarks,
			"The history has the previous settings, but not this outcome. "+sentence(r.Unrecorded))
	}
	if len(r.Differences) > 0 {
		remarks = append(remarks, "But the appliance does not hold what was sent. Sent, and found:")
	}
	return remarks
}
