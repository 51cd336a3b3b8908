package cli

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/ui"
)

// auditText draws an audit as blocks of lines, which a blank line will separate.
type auditText struct {
	theme *ui.Theme
	width int
}

const detailIndent = "    "

func (t auditText) heading(title, note string) []string {
	return append(t.theme.Paragraph(ui.Strong, "", title, t.width), t.paragraph(ui.Muted, "", note)...)
}

// paragraph has no lines for an empty text.
func (t auditText) paragraph(role ui.Role, lead, text string) []string {
	if text == "" {
		return nil
	}
	return t.theme.Paragraph(role, lead, text, t.width)
}

func (t auditText) results(a *oneAudit) [][]string {
	counts := audit.Counts(a.results, audit.Fail, audit.Unknown, audit.Pass, audit.NotApplicable, audit.Skipped)
	blocks := slices.Concat(t.failures(a.with(audit.Fail)), t.unknowns(a.with(audit.Unknown)), [][]string{
		t.passes(a.with(audit.Pass)),
		t.named("Not applicable: ", a.with(audit.NotApplicable)),
		t.named("Skipped: ", a.with(audit.Skipped)),
		t.paragraph(ui.Strong, "", "Rules: "+counts+"."),
	})
	return slices.DeleteFunc(blocks, func(block []string) bool { return len(block) == 0 })
}

func (t auditText) failures(results []audit.Result) [][]string {
	var blocks [][]string
	for _, r := range results {
		blocks = append(blocks, slices.Concat(
			t.paragraph(ui.Strong, t.lead(ui.Bad, audit.Fail), r.ID),
			t.paragraph(ui.Plain, detailIndent, r.Cause),
			t.paragraph(ui.Plain, detailIndent+"Fix: ", r.Fix),
			t.controls(r),
		))
	}
	return blocks
}

// unknowns gives one block to the rules that are unknown for the same reason.
func (t auditText) unknowns(results []audit.Result) [][]string {
	var blocks [][]string
	for len(results) > 0 {
		first := results[0]
		alike := func(r audit.Result) bool { return r.Cause == first.Cause && r.Fix == first.Fix }
		var block []string
		for _, r := range results {
			if alike(r) {
				block = append(block, t.paragraph(ui.Plain, t.lead(ui.Warn, audit.Unknown), withControls(r))...)
			}
		}
		blocks = append(blocks, slices.Concat(
			block, t.paragraph(ui.Plain, detailIndent, first.Cause), t.paragraph(ui.Plain, detailIndent, first.Fix),
		))
		results = slices.DeleteFunc(results, alike)
	}
	return blocks
}

func (t auditText) passes(results []audit.Result) []string {
	var lines []string
	for _, r := range results {
		lines = append(lines, t.paragraph(ui.Plain, t.lead(ui.Good, audit.Pass), withControls(r))...)
		lines = append(lines, t.paragraph(ui.Muted, detailIndent, r.Cause)...)
	}
	return lines
}

// named lists rules by their ids alone.
func (t auditText) named(lead string, results []audit.Result) []string {
	ids := make([]string, len(results))
	for i, r := range results {
		ids[i] = r.ID
	}
	return t.paragraph(ui.Muted, lead, strings.Join(ids, ", "))
}

func (t auditText) lead(role ui.Role, outcome audit.Outcome) string {
	return t.theme.Mark(role) + " " + t.theme.Paint(role, string(outcome)) + "  "
}

func (t auditText) controls(r audit.Result) []string {
	return t.paragraph(ui.Plain, detailIndent+"Controls: ", strings.Join(r.Controls, "; "))
}

func withControls(r audit.Result) string {
	if len(r.Controls) == 0 {
		return r.ID
	}
	return r.ID + " (" + strings.Join(r.Controls, "; ") + ")"
}
