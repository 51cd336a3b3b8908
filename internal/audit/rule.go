package audit

import "strings"

// The baselines.
const (
	byDefault = ""
	pci       = "pci"
	nist      = "nist"
	disa      = "disa"
)

// rule is one entry of the table, from which both the audit and its page of the manual are made.
type rule struct {
	id, title string
	topic     string // the heading that it is under in the manual
	failsIf   string // for the manual, in Markdown
	needs     string // what must be read besides the login settings; for the manual, in Markdown
	onExpiry  bool   // it warns of something that ends

	// demands are by baseline. One that is not listed asks what the default does, and names no control.
	// Where the default is not listed either, the rule does not apply.
	demands demands
	check   func(*subject, demand) Result
}

type demands map[string]demand

// demand is what one baseline asks of a rule.
type demand struct {
	limit    int
	inWords  string // the limit, for the manual
	controls []string
}

func (r rule) demandOf(baseline string) (asked demand, applies bool) {
	if own, ok := r.demands[baseline]; ok {
		return own, true
	}
	usual, applies := r.demands[byDefault]
	return demand{limit: usual.limit, inWords: usual.inWords}, applies
}

// whoAsks names the baselines under which a rule applies that the default does not have.
func (r rule) whoAsks() string {
	var names []string
	for _, name := range Baselines() {
		if _, ok := r.demands[name]; ok {
			names = append(names, name)
		}
	}
	if len(names) == 1 {
		return "Only the baseline " + names[0] + " asks for this."
	}
	last := len(names) - 1
	return "Only the baselines " + strings.Join(names[:last], ", ") + " and " + names[last] + " ask for this."
}
