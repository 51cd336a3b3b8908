package commit

import (
	"slices"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// accessStops is 1 if the review says who is affected. The cursor stops there between findings and changes.
func (p *reviewPage) accessStops() int {
	if p.review().Affected() == nil {
		return 0
	}
	return 1
}

// openAction lists the people from the Access lines, and goes to the field from anywhere else.
func (p *reviewPage) openAction() ui.Action {
	p.move(0)
	review := p.review()
	if review.Affected() == nil || p.cursor != len(review.Findings()) {
		return ui.Action{Key: p.openKey(), Hint: "go to field", Do: p.goToField}
	}
	action := ui.Action{Key: p.openKey(), Hint: "list people", Unavailable: review.Affected().Unknown}
	action.Do = func() { p.sh.Nav.Open(widget.AffectedPage(p.sh, *review.Access())) }
	return action
}

// layOut returns the findings, who is affected, and the changes.
func (p *reviewPage) layOut(width, cursor int) ui.Review {
	theme := p.sh.Draw.Theme
	review := p.review()
	findings := review.Findings()
	affected := review.Affected()
	at := len(findings)
	if affected == nil {
		return theme.Review(findings, review.Plan.Changes, width, cursor)
	}

	focused := cursor == at
	more := p.openKey().Label() + " here lists them"
	if focused {
		more = p.openKey().Label() + " lists them"
	}
	access := p.affected.Lines(theme, affected, more, width-3)
	for i, line := range access {
		access[i] = theme.Gutter(focused) + line
	}

	above := theme.Review(findings, nil, width, cursor)
	if at > 0 {
		above.Lines = append(above.Lines, "")
	}
	above.Stops = append(above.Stops, ui.Stop{First: len(above.Lines), Last: len(above.Lines) + len(access) - 1})
	above.Lines = slices.Concat(above.Lines, access, []string{""})

	amongChanges := shell.Far
	if cursor > at {
		amongChanges = cursor - at - 1
	}
	changes := theme.Review(nil, review.Plan.Changes, width, amongChanges)
	for i := range changes.Stops {
		changes.Stops[i].First += len(above.Lines)
		changes.Stops[i].Last += len(above.Lines)
	}
	return ui.Review{Lines: slices.Concat(above.Lines, changes.Lines), Stops: slices.Concat(above.Stops, changes.Stops)}
}
