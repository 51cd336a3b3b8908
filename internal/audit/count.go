package audit

import (
	"cmp"
	"strconv"
	"strings"
)

// Counts says how many rules came to each of the outcomes, such as "2 failed, 1 unknown". Failures are counted
// even if there are none. It is no score: the rules differ in weight.
func Counts(results []Result, outcomes ...Outcome) string {
	counted := map[Outcome]int{}
	for _, result := range results {
		counted[result.Outcome]++
	}
	pastTense := map[Outcome]string{Fail: "failed", Pass: "passed"}
	var parts []string
	for _, outcome := range outcomes {
		if counted[outcome] > 0 || outcome == Fail {
			parts = append(parts, strconv.Itoa(counted[outcome])+" "+cmp.Or(pastTense[outcome], string(outcome)))
		}
	}
	return strings.Join(parts, ", ")
}
