package audit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// IDs returns the ids of the rules, in the table's order.
func IDs() []string {
	var ids []string
	for _, r := range table() {
		ids = append(ids, r.id)
	}
	return ids
}

// Baselines returns the names of the baselines besides the default.
func Baselines() []string { return []string{pci, nist, disa} }

// Check returns an error, which is safe to print, unless the options can be used.
func (o Options) Check() error {
	if o.Baseline != byDefault && !slices.Contains(Baselines(), o.Baseline) {
		return fmt.Errorf("there is no baseline called %q: the baselines are %s",
			o.Baseline, strings.Join(Baselines(), ", "))
	}
	ids := IDs()
	for _, id := range o.Skip {
		if !slices.Contains(ids, id) {
			return fmt.Errorf("there is no rule called %q: the rules are %s", id, strings.Join(ids, ", "))
		}
	}
	if o.WarnDays < 0 {
		return errors.New("the number of days to warn ahead cannot be negative: give 0 or more")
	}
	return nil
}

// Judge returns one result for every rule, in the order of the outcomes and then of the table.
// The options must have passed Check.
func Judge(f Facts, o Options) []Result {
	s := subjectOf(f, o.WarnDays)
	var results []Result
	for _, r := range table() {
		results = append(results, r.judge(s, o))
	}
	order := []Outcome{Fail, Unknown, Pass, NotApplicable, Skipped}
	slices.SortStableFunc(results, func(a, b Result) int {
		return slices.Index(order, a.Outcome) - slices.Index(order, b.Outcome)
	})
	return results
}

func (r rule) judge(s *subject, o Options) Result {
	asked, applies := r.demandOf(o.Baseline)
	var result Result
	switch {
	case slices.Contains(o.Skip, r.id):
		result = Result{Outcome: Skipped, Cause: "It was skipped at your request."}
	case !applies:
		result = notApplicable(r.whoAsks())
	default:
		result = r.check(s, asked)
	}
	result.MissesEnd = result.MissesEnd && r.onExpiry
	result.ID = r.id
	result.Title = r.title
	result.Controls = asked.controls
	result.Cause = model.Printable(result.Cause)
	result.Fix = model.Printable(result.Fix)
	return result
}
