package ui

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

const maxDialogWidth = 78

// Dialog draws a titled box over the middle of a page. content draws its inside in the room that
// there is; the box is only as tall as that needs.
func (t *Theme) Dialog(under Page, title string, width, height int, content func(width, height int) Page) Page {
	inner := min(width-2, maxDialogWidth) - 2
	page := content(inner, height-2)
	b := t.sym.border
	edge := func(left, text, right string, more bool, arrow string) string {
		tail := ""
		if more {
			tail = " " + arrow + " more " + b.Top
		}
		fill := strings.Repeat(b.Top, max(0, inner-ansi.StringWidth(text+tail)))
		return t.Paint(Accent, left+text+fill+tail+right)
	}
	box := []string{edge(b.TopLeft, b.Top+" "+t.cut(title, inner-14)+" ", b.TopRight, page.Above, t.sym.up)}
	for _, line := range page.Lines {
		box = append(box, t.Paint(Accent, b.Left)+t.Fit(line, inner)+t.Paint(Accent, b.Right))
	}
	box = append(box, edge(b.BottomLeft, "", b.BottomRight, page.Below, t.sym.down))

	lines := make([]string, height)
	for i := range lines {
		lines[i] = t.Paint(Muted, ansi.Strip(lineAt(under.Lines, i)))
	}
	top := max(0, (height-len(box))/2)
	margin := strings.Repeat(" ", (width-inner-2)/2)
	for i, line := range box[:min(len(box), height)] {
		lines[top+i] = margin + line
	}
	return Page{Lines: lines, Help: page.Help}
}

// Buttons draws the answers to a question, of which one is picked.
func (t *Theme) Buttons(labels []string, picked int) string {
	line := " "
	for i, label := range labels {
		if i == picked {
			line += " " + t.Paint(Selected, "[ "+label+" ]") + " "
		} else {
			line += "   " + label + "   "
		}
	}
	return line
}
