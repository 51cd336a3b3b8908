package setup

import (
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
)

// Summary is the login test in few lines, whatever the number of servers: first the steps about the person,
// then the other problems, then a count of the rest. Where servers disagree, it shows the worst result.
func (p Page) Summary() []probe.Step {
	var person, problems []probe.Step
	passed := 0
	for _, s := range p.Checked {
		switch {
		case aboutThePerson(s):
			person = withWorst(person, s)
		case s.Status == probe.Pass:
			passed++
		default:
			problems = withWorst(problems, s)
		}
	}
	summary := slices.Concat(person, problems)
	for i, s := range summary {
		if s.Status != probe.Pass && s.Server != "" {
			summary[i].Detail = s.Server + ": " + s.Detail
		}
		summary[i].Server = ""
	}
	if passed > 0 {
		rest := probe.Step{Name: "Other steps", Status: probe.Pass, Detail: fmt.Sprintf("%d passed.", passed)}
		summary = append(summary, rest)
	}
	return summary
}

func aboutThePerson(s probe.Step) bool {
	return slices.Contains([]string{"User", probe.GroupsStep, "Account", "Password", "Name", "Local user"}, s.Name)
}

// withWorst adds a step, unless one of that name is there with a result that is at least as bad.
func withWorst(steps []probe.Step, s probe.Step) []probe.Step {
	i := slices.IndexFunc(steps, func(other probe.Step) bool { return other.Name == s.Name })
	if i < 0 {
		return append(steps, s)
	}
	if s.Status > steps[i].Status {
		steps[i] = s
	}
	return steps
}
