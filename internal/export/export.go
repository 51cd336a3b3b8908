// Package export spells reports about people, for the editor and the commands alike.
package export

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// Access spells a report as "json", "csv" or else a table.
func Access(report people.Report, format string) []byte {
	if format == "json" {
		return ui.JSON(report)
	}
	if report.About == nil || !report.About.People {
		records := make([]ui.Record, len(report.Grants))
		for i, g := range report.Grants {
			records[i] = ui.Record{
				User:       g.User,
				Group:      g.Group,
				Privilege:  g.Privilege,
				Object:     g.Object,
				Permission: g.Permission,
				Notes:      g.Notes,
			}
		}
		return ui.Export(records, nil, format)
	}

	rows := [][]string{
		{"user", "group", "privilege", "object", "permission", "source", "via", "state", "last_login", "notes"},
	}
	for _, g := range report.Grants {
		lastLogin := ""
		if !g.LastLogin.IsZero() {
			lastLogin = g.LastLogin.Format(time.DateOnly)
		}
		rows = append(rows, []string{
			g.User, g.Group, g.Privilege, g.Object, g.Permission,
			string(g.Source), strings.Join(g.Via, " > "), string(g.State), lastLogin, strings.Join(g.Notes, ", "),
		})
	}
	// A file must say for itself what it covers. In CSV the only place for that is the notes.
	if format == "csv" {
		for _, remark := range remarks(report) {
			rows = append(rows, append(make([]string, len(rows[0])-1), remark))
		}
	}
	return ui.ExportRows(rows, format)
}

// AccessFile is [Access] for a file that has no standard error beside it: a table of people ends with
// what it covers and what is missing.
func AccessFile(report people.Report, format string) []byte {
	text := Access(report, format)
	if format == "json" || format == "csv" || report.About == nil || !report.About.People {
		return text
	}
	return append(text, "\n"+strings.Join(remarks(report), "\n")+"\n"...)
}

func remarks(report people.Report) []string {
	lines := []string{report.About.Sentence()}
	for _, gap := range report.Incomplete {
		lines = append(lines, "Incomplete: "+model.Printable(gap))
	}
	return lines
}

// Since spells the changes since an earlier report, likewise.
func Since(since people.Since, format string) []byte {
	if format == "json" {
		return ui.JSON(since)
	}
	rows := [][]string{{"user", "group", "privilege", "object", "old", "new"}}
	for _, c := range since.Changes {
		rows = append(rows, []string{c.User, c.Group, c.Privilege, c.Object, c.Old, c.New})
	}
	return ui.ExportRows(rows, format)
}

// mostNamed is how many people a line of a review names before it counts them.
const mostNamed = 4

// Shift draws one line of who gains or loses, wrapped to a width. lead goes before its sign. If there are
// too many people to name, more says how to see them; without it they are all named.
func Shift(theme *ui.Theme, effect people.Effect, shift people.Shift, lead, more string, width int) []string {
	sign := theme.Sign(model.Removed)
	if shift.Gain {
		sign = theme.Sign(model.Added)
	}
	who := strings.Join(shift.People, ", ")
	text := effect.Verb(shift) + " " + shift.What
	if shift.Through != "" {
		text += " (" + shift.Through + ")"
	}
	if len(shift.People) > mostNamed {
		text += ": " + cmp.Or(more, who)
		who = strconv.Itoa(len(shift.People)) + " people"
	}
	return theme.Paragraph(ui.Plain, lead+sign+" ", who+" "+text, width)
}

const effectLabel = "  Access   "

// Effect draws who is affected by a change, with everyone named.
func Effect(theme *ui.Theme, effect people.Effect, width int) []string {
	const indent = "         "
	lines := theme.Paragraph(ui.Plain, theme.Paint(ui.Strong, effectLabel), effect.Headline(), width)
	for _, shift := range effect.Shifts() {
		lines = append(lines, Shift(theme, effect, shift, indent, "", width)...)
	}
	for _, note := range effect.Caveats() {
		lines = append(lines, theme.Paragraph(ui.Warn, indent+theme.Mark(ui.Warn)+" ", model.Printable(note), width)...)
	}
	return lines
}

// UnknownEffect draws why it is not known who is affected. The reason must be safe to print.
func UnknownEffect(theme *ui.Theme, why string, width int) []string {
	return theme.Paragraph(ui.Warn, theme.Paint(ui.Strong, effectLabel)+theme.Mark(ui.Warn)+" ", why, width)
}
