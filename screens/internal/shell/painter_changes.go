package shell

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/internal/outline"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// Changes lists changes as the review does, with its folds closed.
func (p *Painter) Changes(changes []model.Change, width int) []string {
	return p.Outline(outline.Rows(changes, nil, nil), width, ui.NoCursor).Lines
}

// Preview lists the findings and changes of a plan, for the pane beside a form.
func (p *Painter) Preview(plan model.Plan, width int) []string {
	lines := p.Theme.Review(plan.Findings, nil, width, Far).Lines
	if len(lines) > 0 {
		lines = append(lines, "")
	}
	rows := outline.Rows(plan.Changes, plan.Findings, nil)
	return append(lines, p.Outline(rows, width, ui.NoCursor).Lines...)
}

// Outline draws rows under their headings, with one stop for each row and the cursor on one of them.
func (p *Painter) Outline(rows []outline.Row, width, cursor int) ui.Review {
	var drawn ui.Review
	heading := ""
	labels := labelWidth(rows, false, width)
	foldedLabels := labelWidth(rows, true, width)
	for i, row := range rows {
		first := len(drawn.Lines)
		own := p.heading(row.Change)
		if own != heading && !row.Inside {
			if first > 0 {
				drawn.Lines = append(drawn.Lines, "")
			}
			heading = own
			drawn.Lines = append(drawn.Lines, "  "+heading)
		}
		for _, line := range p.row(row, labels, foldedLabels, width-3) {
			drawn.Lines = append(drawn.Lines, p.Theme.Gutter(i == cursor)+line)
		}
		stop := ui.Stop{First: first, Last: len(drawn.Lines) - 1, Resource: row.Change.Resource, Path: row.Change.Path}
		drawn.Stops = append(drawn.Stops, stop)
	}
	return drawn
}

func (p *Painter) heading(c model.Change) string {
	heading := p.Theme.Paint(ui.Strong, cmp.Or(c.Section, model.Printable(c.Resource)))
	if c.Unchecked {
		heading += p.Theme.Paint(ui.Muted, "  not checked locally")
	}
	return heading
}

// labelWidth measures the rows inside folds apart from the rest, so that opening a fold moves nothing else.
func labelWidth(rows []outline.Row, inside bool, width int) int {
	widest := 0
	for _, row := range rows {
		if row.Fold == nil && row.Inside == inside {
			widest = max(widest, ansi.StringWidth(row.Change.Label)+2)
		}
	}
	return min(widest, width*2/5)
}

func (p *Painter) row(row outline.Row, labels, foldedLabels, width int) []string {
	switch {
	case row.Fold != nil:
		sign := p.signs.closed
		if row.Fold.Open {
			sign = p.signs.open
		}
		return p.Theme.Paragraph(ui.Muted, p.Theme.Paint(ui.Accent, sign)+" ", foldText(*row.Fold), width)
	case row.Inside:
		return p.change(row.Change, "  ", foldedLabels, width)
	}
	return p.change(row.Change, "", labels, width)
}

// foldText says what a fold holds.
func foldText(fold outline.Fold) string {
	counts := map[model.Action]int{}
	for _, c := range fold.Changes {
		counts[c.Action]++
	}
	var parts []string
	add := func(n int, what string) {
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, what))
		}
	}
	add(counts[model.Removed], "removed")
	add(counts[model.Added], "set to the default")
	add(len(fold.Changes)-counts[model.Removed]-counts[model.Added], "adjusted")
	return fmt.Sprintf("%d values follow from this: %s", len(fold.Changes), strings.Join(parts, ", "))
}

// change takes one line if old and new fit side by side, and wraps them otherwise: a value under
// review is never cut.
func (p *Painter) change(c model.Change, indent string, labels, width int) []string {
	theme := p.Theme
	var lines []string
	sign := indent + theme.Sign(c.Action) + " "
	lead := sign + theme.Fit(c.Label, labels)
	blank := strings.Repeat(" ", ansi.StringWidth(lead))
	if ansi.StringWidth(c.Label) >= labels {
		lines = theme.Paragraph(ui.Plain, sign, c.Label, width)
		lead = blank
	}
	switch c.Action {
	case model.Added:
		return append(lines, theme.Paragraph(ui.Good, lead, c.New, width)...)
	case model.Removed:
		return append(lines, theme.Paragraph(ui.Muted, lead, c.Old, width)...)
	}

	arrow := p.signs.arrow + " "
	fits := ansi.StringWidth(lead+c.Old+" "+arrow+c.New) <= width
	was, is, alike := outline.Highlight(c.Old, c.New)
	switch {
	case alike && fits:
		line := markedLine{}.with(lead).withValue(theme, ui.Muted, was).with(" " + arrow)
		return append(lines, line.withValue(theme, ui.Good, is).lines(theme)...)
	case alike:
		return slices.Concat(lines, p.marked(ui.Muted, lead, was, width), p.marked(ui.Good, blank+arrow, is, width))
	case fits:
		return append(lines, lead+theme.Paint(ui.Muted, c.Old)+" "+arrow+theme.Paint(ui.Good, c.New))
	}
	lines = append(lines, theme.Paragraph(ui.Muted, lead, c.Old, width)...)
	return append(lines, theme.Paragraph(ui.Good, blank+arrow, c.New, width)...)
}
