package ui

import (
	"cmp"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

// Review is findings and changes laid out as lines: the heaviest findings first, then old and new
// values under the form's labels.
type Review struct {
	Lines []string
	Stops []Stop // what the cursor can rest on, in order
}

// Stop is a finding or change in a review.
type Stop struct {
	First, Last int // its lines, with any heading just above it
	Resource    string
	Path        model.Path
}

// findingLines wraps the text of a finding after the symbol for its severity.
func (t *Theme) findingLines(s model.Severity, indent int, text string, width int) []string {
	role := Warn
	switch s {
	case model.Error:
		role = Bad
	case model.Risk:
		role = Risky
	}
	return t.Paragraph(role, strings.Repeat(" ", indent)+t.Mark(role)+" ", text, width)
}

// NoCursor is the cursor of a review that is printed, or that the user cannot move in.
const NoCursor = -1

type reviewer struct {
	*Theme
	Review
	width, cursor int
	heading       string
}

// Review lays findings and changes out at that width, with the cursor on one stop, or on none if
// there is no such stop. With NoCursor nothing is left out.
func (t *Theme) Review(findings []model.Finding, changes []model.Change, width, cursor int) Review {
	r := &reviewer{Theme: t, width: width - 1, cursor: cursor}
	headings := map[model.Severity]string{
		model.Error:   "Errors",
		model.Risk:    "Lock-out risks",
		model.Warning: "Warnings",
	}
	for _, f := range findings {
		r.stop(r.Paint(Strong, headings[f.Severity]), f.Resource, f.Path, r.finding(f))
	}
	labels := 0
	for _, c := range changes {
		labels = min(max(labels, ansi.StringWidth(c.Label)+2), width*2/5)
	}
	for _, c := range changes {
		heading := r.Paint(Strong, cmp.Or(c.Section, model.Printable(c.Resource)))
		if c.Unchecked {
			heading += r.Paint(Muted, "  not checked locally")
		}
		r.stop(heading, c.Resource, c.Path, r.change(c, labels))
	}
	return r.Review
}

func (r *reviewer) stop(heading, resource string, path model.Path, lines []string) {
	first := len(r.Lines)
	if heading != r.heading {
		if first > 0 {
			r.Lines = append(r.Lines, "")
		}
		r.heading = heading
		r.Lines = append(r.Lines, "  "+heading)
	}
	for _, line := range lines {
		r.Lines = append(r.Lines, r.Gutter(len(r.Stops) == r.cursor)+line)
	}
	r.Stops = append(r.Stops, Stop{First: first, Last: len(r.Lines) - 1, Resource: resource, Path: path})
}

func (r *reviewer) finding(f model.Finding) []string {
	lines := r.findingLines(f.Severity, 0, f.Label+": "+f.Cause, r.width-2)
	// Under a cursor, a warning shows its fix only while it has it, to leave room for the changes.
	if f.Fix == "" || f.Severity == model.Warning && r.cursor != NoCursor && r.cursor != len(r.Stops) {
		return lines
	}
	return append(lines, r.Paragraph(Muted, "  ", f.Fix, r.width-2)...)
}

// change takes one line if old and new fit side by side, and wraps them otherwise: a value under
// review is never cut.
func (r *reviewer) change(c model.Change, labels int) []string {
	var lines []string
	sign := r.Sign(c.Action)
	lead := sign + " " + r.Fit(c.Label, labels)
	blank := strings.Repeat(" ", labels+2)
	if ansi.StringWidth(c.Label) >= labels {
		lines = r.Paragraph(Plain, sign+" ", c.Label, r.width-2)
		lead = blank
	}
	arrow := r.sym.arrow + " "
	switch {
	case c.Action == model.Added:
		return append(lines, r.Paragraph(Good, lead, c.New, r.width-2)...)
	case c.Action == model.Removed:
		return append(lines, r.Paragraph(Muted, lead, c.Old, r.width-2)...)
	case ansi.StringWidth(lead+c.Old+" "+arrow+c.New) <= r.width-2:
		return append(lines, lead+r.Paint(Muted, c.Old)+" "+arrow+r.Paint(Good, c.New))
	}
	lines = append(lines, r.Paragraph(Muted, lead, c.Old, r.width-2)...)
	return append(lines, r.Paragraph(Good, blank+arrow, c.New, r.width-2)...)
}
