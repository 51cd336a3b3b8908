package cli

import (
	"io"
	"strings"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// showLeft prints the differences that apply leaves as they are, under the reason for each.
func (p *program) showLeft(w io.Writer, left []settings.Left) {
	theme, width := p.console.Canvas(w)
	for _, kind := range []struct {
		reason settings.Reason
		note   string
	}{
		{settings.NeedsPrune, "The file does not have these. They stay, unless you apply it with --prune."},
		{settings.IsAdmin, "The file does not have admin, who is never deleted."},
		{settings.WebInterface, "The ACLs differ from the file's. Only the web interface can change them, " +
			"under AAA > Access Control."},
	} {
		var changes []model.Change
		for _, difference := range left {
			if difference.Reason == kind.reason {
				changes = append(changes, difference.Change)
			}
		}
		if len(changes) > 0 {
			p.console.Review(w, nil, changes)
			p.console.Print(w, theme.Paragraph(ui.Warn, "  "+theme.Mark(ui.Warn)+" ", kind.note, width-1)...)
			p.console.Print(w, "")
		}
	}
}

// differences counts a job's differences by their kind, such as "2 changes, 1 ACL difference".
func (j *job) differences() string {
	acls := 0
	for _, difference := range j.left {
		if difference.Reason == settings.WebInterface {
			acls++
		}
	}
	var parts []string
	if len(j.review.Plan.Changes) > 0 {
		parts = append(parts, ui.Count(len(j.review.Plan.Changes), "change"))
	}
	if len(j.left) > acls {
		parts = append(parts, ui.Count(len(j.left)-acls, "object")+" only on the appliance")
	}
	if acls > 0 {
		parts = append(parts, ui.Count(acls, "ACL difference"))
	}
	return strings.Join(parts, ", ")
}
