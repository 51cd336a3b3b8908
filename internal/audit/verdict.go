package audit

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

func passed(cause string) Result        { return Result{Outcome: Pass, Cause: cause} }
func failed(cause, fix string) Result   { return Result{Outcome: Fail, Cause: cause, Fix: fix} }
func unknown(cause, need string) Result { return Result{Outcome: Unknown, Cause: cause, Fix: need} }
func notApplicable(why string) Result   { return Result{Outcome: NotApplicable, Cause: why} }

// missingEnd marks an unknown result as due to a reading that failed.
func (r Result) missingEnd(failed bool) Result {
	r.MissesEnd = failed
	return r
}

// at says where the result's field or account is.
func (r Result) at(resource string, path ...string) Result {
	r.Resource = resource
	r.Path = model.Path(path)
	return r
}

// worst joins the verdicts on the parts of a rule's subject, of which there is at least one. The first
// part with the worst outcome gives the fix and the place, and the others with it add their causes.
func worst(parts []Result) Result {
	order := []Outcome{Fail, Unknown, Pass, NotApplicable}
	result := slices.MinFunc(parts, func(a, b Result) int {
		return slices.Index(order, a.Outcome) - slices.Index(order, b.Outcome)
	})
	var causes []string
	for _, part := range parts {
		if part.Outcome == result.Outcome && part.MissesEnd {
			result.MissesEnd = true
		}
		if part.Outcome == result.Outcome && !slices.Contains(causes, part.Cause) {
			causes = append(causes, part.Cause)
		}
	}
	result.Cause = strings.Join(causes[:min(len(causes), mostNamed)], " ")
	if len(causes) > mostNamed {
		result.Cause += " The same goes for " + count(len(causes)-mostNamed, "other") + "."
	}
	return result
}
