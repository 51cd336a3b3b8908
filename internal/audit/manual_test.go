package audit

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite docs/audit-rules.md from the table")

func TestRulesPageIsCurrent(t *testing.T) {
	const path = "../../docs/audit-rules.md"
	want := rulesPage()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r\n", "\n") != want {
		t.Errorf("%s is stale (%v); run go test ./internal/audit -run RulesPage -update", path, err)
	}
}

const pageStart = `# Rules of the audit

<!-- Generated from the table of rules: go test ./internal/audit -run RulesPage -update -->

These are the rules that 'spsauth audit' and the editor's Audit tab apply. Each has one of these results:

| Result | Meaning |
|---|---|
| 'fail' | The audit saw the fault, even if it could not read everything. The result says how to fix it. |
| 'unknown' | The rule could not be judged. The result says what it would need. This never fails the run. |
| 'pass' | The audit read all that the rule needs, and found no fault. |
| 'not applicable' | The settings do not use what the rule is about, or the baseline does not ask for it. |
| 'skipped' | You named the rule's id in '--skip'. |

- '--warn-days' is %d unless you set it. Days are counted by the calendar, in UTC.
- The rules whose ids begin with 'password-' apply only to password login with local users.
- On firmware 7 and 8, the audit judges the LDAP servers that a login method refers to. A rule whose field spsauth
  does not know on that firmware is unknown.

## Baselines

'--baseline' changes some limits, adds some rules, and names the controls that each rule bears on. Where a rule below
does not list a baseline, the default holds and no control is named.

| Baseline | Its controls are from |
|---|---|
| 'pci' | PCI DSS 4.0 |
| 'nist' | NIST SP 800-53 rev. 5 and SP 800-63B-4 |
| 'disa' | DISA's Network Device Management SRG V5R1 and AAA Services SRG V2R1 |

Which setting answers which control is this project's reading, not that of those bodies or of the vendor. The
baselines also contradict each other. So the audit gives no score, and a run without failures certifies nothing.
`

func rulesPage() string {
	var page strings.Builder
	// A raw string cannot hold a backquote, so the start has quotes in their place.
	start := strings.NewReplacer("'s ", "'s ", "'", "`").Replace(pageStart)
	fmt.Fprintf(&page, start, DefaultWarnDays)
	topic := ""
	for _, r := range table() {
		if r.topic != topic {
			topic = r.topic
			fmt.Fprintf(&page, "\n## %s\n", topic)
		}
		fmt.Fprintf(&page, "\n### %s\n\n%s.\n\n- **Fails if:** %s\n", r.id, r.title, r.failsIf)
		if r.needs != "" {
			fmt.Fprintf(&page, "- **Needs:** %s\n", r.needs)
		}
		page.WriteString(baselineLines(r))
	}
	return page.String()
}

func baselineLines(r rule) string {
	var lines strings.Builder
	usual, applies := r.demands[byDefault]
	if !applies {
		usual.inWords = "Not applicable"
	}
	if usual.inWords != "" {
		fmt.Fprintf(&lines, "- **Default:** %s\n", usual.inWords)
	}
	for _, baseline := range Baselines() {
		if asked, ok := r.demands[baseline]; ok {
			fmt.Fprintf(&lines, "- **`%s`:** %s (%s)\n", baseline, cmp.Or(asked.inWords, "Applies"),
				strings.Join(asked.controls, ", "))
		}
	}
	return lines.String()
}
