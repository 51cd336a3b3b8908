package ui

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

const (
	rowIndent     = 4  // the gutter, the mark for a change, and a space
	minLabelWidth = 22 // enough for the whole catalogue, so that values never shift as rows come and go
)

// View draws the part of the form around the cursor.
func (f *Form) View(width, height int) Page {
	labels := f.labelWidth(width)
	// Rows that cannot be in the window are only counted, so a long form costs little more than a short one.
	var lines []string
	first, last := 0, 0
	for i, row := range f.rows {
		if i == f.focus {
			first = len(lines)
		}
		if row.Control == model.ControlHeading && i > 0 {
			lines = append(lines, "")
		}
		if i < f.focus-height || i > f.focus+height {
			lines = append(lines, "")
		} else {
			lines = append(lines, f.drawRow(i, labels, width)...)
		}
		if i == f.focus {
			lines = append(lines, f.drawCandidates(rowIndent+labels, width-1)...)
		}
		lines = append(lines, f.drawFindings(i, rowIndent+labels, width)...)
		if i == f.focus || i == f.focus+1 && row.Control == model.ControlNote {
			last = len(lines) - 1
		}
	}
	// Bring along the heading above the cursor, and the notes that end the form.
	for i := f.focus - 1; i >= 0 && !focusable(f.rows[i]); i-- {
		first--
	}
	if !slices.ContainsFunc(f.rows[min(f.focus+1, len(f.rows)):], focusable) {
		last = len(lines) - 1
	}
	page := f.scroll.Show(lines, max(first, 0), last, height)
	page.Help = f.Focused().Help
	return page
}

// drawFindings draws what is wrong with a row. Before the user has been there, an empty row shows
// nothing, and any other shows no more than a warning.
func (f *Form) drawFindings(i, indent, width int) []string {
	row := f.rows[i]
	if !focusable(row) || len(f.findings) == 0 {
		return nil
	}
	key := rowKey(row.Resource, row.Path)
	visited := f.visited[key] || f.visitedAll
	if isEmpty(row) && !visited {
		return nil
	}
	var lines []string
	for _, finding := range f.findings[key] {
		severity := finding.Severity
		if !visited && i != f.focus {
			severity = model.Warning
		}
		text := strings.TrimSpace(finding.Cause + " " + finding.Fix)
		lines = append(lines, f.theme.findingLines(severity, indent, text, width-1)...)
	}
	return lines
}

// isEmpty reports whether a row has yet to be filled in. A list that the user has emptied is not such a row.
func isEmpty(row model.Row) bool {
	if row.Control == model.ControlList {
		return len(row.Value.Items()) == 0 && !row.Changed
	}
	return row.Shown == ""
}

func (f *Form) labelWidth(width int) int {
	widest := minLabelWidth
	for _, row := range f.rows {
		if focusable(row) && row.Control != model.ControlList && len(row.Label)+2*row.Depth+2 > widest {
			widest = max(widest, ansi.StringWidth(row.Label)+2*row.Depth+2)
		}
	}
	return min(widest, max(minLabelWidth, width*2/5))
}

func (f *Form) drawRow(i, labels, width int) []string {
	t, row := f.theme, f.rows[i]
	focused := i == f.focus && !f.Inactive
	label := Plain
	if focused {
		label = Accent
	}
	mark := " "
	if row.Changed {
		mark = t.Mark(Edited)
	}
	lead := t.Gutter(focused) + mark + " "
	indent := strings.Repeat("  ", row.Depth)
	switch row.Control {
	case model.ControlHeading:
		return []string{"  " + t.Paint(Strong, row.Label)}
	case model.ControlGroup:
		return []string{lead + indent + t.Paint(Strong, row.Label)}
	case model.ControlNote:
		return t.Paragraph(Muted, lead+indent, row.Label, width-1)
	case model.ControlButton:
		if focused {
			label = Selected
		}
		return []string{lead + t.Paint(label, "[ "+row.Label+" ]")}
	case model.ControlList:
		if !focused {
			label = Muted
		}
		return []string{lead + indent + t.Paint(label, "+ "+row.Label)}
	}
	lead += t.Fit(indent+t.Paint(label, row.Label), labels-1) + " "
	room := width - rowIndent - labels - 1
	if row.Control == model.ControlCertificates || row.Control == model.ControlIdentity {
		return f.drawCertificates(row, lead, width)
	}
	return []string{lead + t.cut(f.drawValue(row, focused, room), room)}
}

func (f *Form) drawValue(row model.Row, focused bool, room int) string {
	t := f.theme
	switch {
	case focused && f.choice != nil:
		return f.choice.view(room)
	case isChoice(row):
		return newChoice(t, row).view(room)
	case row.Control == model.ControlSecret && (!focused || f.input == nil || f.input.Text() == ""):
		return f.drawSecret(row, focused && f.input != nil)
	case focused && f.input != nil:
		hint := f.completion.rest(f.input.Text())
		if hint == "" && f.input.Text() == "" {
			hint = f.example(row)
		}
		return f.input.viewBefore(hint, room)
	case row.Value.Kind() == model.KindNull:
		return t.Paint(Muted, "none")
	case row.Shown == "":
		return t.Paint(Muted, f.example(row))
	}
	return row.Shown
}

// example says in a word that it is one, so that it is not taken for a value where there is no colour.
func (f *Form) example(row model.Row) string {
	if row.Example == "" || f.ReadOnly {
		return ""
	}
	return "example: " + row.Example
}

// drawSecret shows whether there is a secret, and never how long it is.
func (f *Form) drawSecret(row model.Row, editable bool) string {
	t := f.theme
	mask := strings.Repeat(t.sym.mask, 8)
	switch {
	case !row.Value.Stored() && row.Value.Secret().Empty() && editable:
		return f.input.View(4)
	case !row.Value.Stored() && row.Value.Secret().Empty():
		return t.Paint(Muted, row.Shown)
	case editable:
		return mask + t.Paint(Muted, "  "+row.Shown+"; type to replace")
	}
	return mask + t.Paint(Muted, "  "+row.Shown)
}

func (f *Form) drawCertificates(row model.Row, lead string, width int) []string {
	if row.Shown == "" {
		return f.theme.Paragraph(Muted, lead, "none yet; press enter to give a file, or paste", width-1)
	}
	var lines []string
	for certificate := range strings.SplitSeq(row.Shown, "; ") {
		lines = append(lines, f.theme.Paragraph(Plain, lead, certificate, width-1)...)
		lead = strings.Repeat(" ", ansi.StringWidth(lead))
	}
	return lines
}
