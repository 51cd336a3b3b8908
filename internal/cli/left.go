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
		{settings.UnknownField, "The file does not have these fields. spsauth does not know them, so it never " +
			"removes them. Copy them from 'spsauth get --all' into the file, or remove them in the web interface."},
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

// showOmitted names the parts of AAA that the file lacks, so that nobody takes them to be the same.
func (p *program) showOmitted(w io.Writer, parts []string) {
	if len(parts) == 0 {
		return
	}
	theme, width := p.console.Canvas(w)
	note := "Not in the file, and so not compared: " + model.Printable(strings.Join(parts, ", ")) + "."
	p.console.Print(w, append(theme.Paragraph(ui.Muted, "  ", note, width-1), "")...)
}

// differences counts a job's differences by their kind, such as "2 changes, 1 ACL difference".
func (j *job) differences() string {
	counts := map[settings.Reason]int{}
	for _, difference := range j.left {
		counts[difference.Reason]++
	}
	objects := counts[settings.NeedsPrune] + counts[settings.IsAdmin]
	var parts []string
	if len(j.review.Plan.Changes) > 0 {
		parts = append(parts, ui.Count(len(j.review.Plan.Changes), "change"))
	}
	if objects > 0 {
		parts = append(parts, ui.Count(objects, "object")+" only on the appliance")
	}
	if counts[settings.UnknownField] > 0 {
		parts = append(parts, ui.Count(counts[settings.UnknownField], "field")+" only on the appliance")
	}
	if counts[settings.WebInterface] > 0 {
		parts = append(parts, ui.Count(counts[settings.WebInterface], "ACL difference"))
	}
	return strings.Join(parts, ", ")
}
