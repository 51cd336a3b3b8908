package commit

import (
	"slices"

	"github.com/spsauth/spsauth/internal/outline"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// density is how much the review gives way so that its first screen reaches what the user did.
type density uint8

const (
	roomy        density = iota
	briefAccess          // most changes of access are only counted
	warningsLast         // and the warnings come after the changes
)

// contents is what the review lists, in its order. The cursor stops on each item.
type contents struct {
	findings []model.Finding
	access   *workflow.AccessResult // nil if the review does not say who is affected
	rows     []outline.Row
	warnings []model.Finding // those that come last
}

func (p *reviewPage) contents(isOpen func(resource string) bool) contents {
	review := p.review()
	c := contents{findings: review.Findings(), access: review.Affected()}
	c.rows = outline.Rows(review.Plan.Changes, c.findings, isOpen)
	first := slices.IndexFunc(c.findings, func(f model.Finding) bool { return f.Severity == model.Warning })
	if p.density == warningsLast && first >= 0 {
		c.warnings = c.findings[first:]
		c.findings = c.findings[:first]
	}
	return c
}

func (p *reviewPage) isOpen(resource string) bool { return p.opened[resource] }

// item is what the cursor is on. Exactly one field is set.
type item struct {
	finding *model.Finding
	access  *workflow.AccessResult
	row     *outline.Row
}

func (c contents) items() []item {
	var items []item
	for i := range c.findings {
		items = append(items, item{finding: &c.findings[i]})
	}
	if c.access != nil {
		items = append(items, item{access: c.access})
	}
	for i := range c.rows {
		items = append(items, item{row: &c.rows[i]})
	}
	for i := range c.warnings {
		items = append(items, item{finding: &c.warnings[i]})
	}
	return items
}

// fitTo picks the density. It goes by closed folds and no cursor, so that nothing changes places while the
// user moves about. Warnings give way only if they would leave no room for the first few changes.
func (p *reviewPage) fitTo(width, height int) {
	const firstFew = 5
	p.density = roomy
	all := p.contents(nil)
	if len(p.layOut(all, width, shell.Far).Lines) <= height {
		return
	}
	p.density = briefAccess
	all.rows = all.rows[:min(len(all.rows), firstFew)]
	if len(p.layOut(all, width, shell.Far).Lines) > height {
		p.density = warningsLast
	}
}

func (p *reviewPage) layOut(c contents, width, cursor int) ui.Review {
	draw := p.sh.Draw
	var all ui.Review
	// within is the cursor as the next block counts it.
	within := func() int {
		if cursor < len(all.Stops) {
			return shell.Far
		}
		return cursor - len(all.Stops)
	}
	all = joined(all, draw.Theme.Review(c.findings, nil, width, within()))
	if c.access != nil {
		all = joined(all, p.accessBlock(c.access, width, within() == 0))
	}
	all = joined(all, draw.Outline(c.rows, width, within()))
	return joined(all, draw.Theme.Review(c.warnings, nil, width, within()))
}

// joined puts a block below another, with an empty line between them.
func joined(above, below ui.Review) ui.Review {
	if len(above.Lines) > 0 && len(below.Lines) > 0 {
		above.Lines = append(above.Lines, "")
	}
	for _, stop := range below.Stops {
		stop.First += len(above.Lines)
		stop.Last += len(above.Lines)
		above.Stops = append(above.Stops, stop)
	}
	above.Lines = append(above.Lines, below.Lines...)
	return above
}

func (p *reviewPage) accessBlock(access *workflow.AccessResult, width int, focused bool) ui.Review {
	theme := p.sh.Draw.Theme
	more := p.openKey().Label() + " here lists them"
	if focused {
		more = p.openKey().Label() + " lists them"
	}
	draw := p.affected.Lines
	if p.density >= briefAccess {
		draw = p.affected.Brief
	}
	lines := draw(theme, access, more, width-3)
	for i, line := range lines {
		lines[i] = theme.Gutter(focused) + line
	}
	return ui.Review{Lines: lines, Stops: []ui.Stop{{Last: len(lines) - 1}}}
}
