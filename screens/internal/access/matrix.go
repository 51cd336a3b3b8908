package access

import (
	"cmp"
	"path"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// The narrowest sizes fit the fifteen stock privileges into 80 columns.
const (
	narrowestNames = 18 // with the gutter and the mark
	widestNames    = 30
	narrowestCell  = 4
	wordCell       = len("[write]") // from this width a cell has a word, and below it a letter
	widestCell     = 10
	overhang       = 2 // what the last heading may take beyond its cell
)

// grid is how the matrix shares out its width.
type grid struct {
	names, cell int
	width       int
}

func newGrid(columns, width int) grid {
	cell := min(max((width-narrowestNames-overhang)/max(1, columns), narrowestCell), widestCell)
	names := min(max(width-overhang-columns*cell, narrowestNames), widestNames)
	return grid{names: names, cell: cell, width: width}
}

// room is how many columns are in view.
func (g grid) room() int { return max(1, (g.width-g.names-overhang)/g.cell) }

// columns returns the privileges that the filter names or, if it names none, all of them.
func (t *tab) columns() []model.Privilege {
	filter := &t.browser.Filter
	if filter.Empty() {
		return t.access.Privileges
	}
	var named []model.Privilege
	for _, p := range t.access.Privileges {
		if filter.Matches(widget.Searchable(p.Object, model.PrivilegeName(p.Object))) {
			named = append(named, p)
		}
	}
	if len(named) == 0 {
		return t.access.Privileges
	}
	return named
}

// matrix draws people and groups against privileges. The names of both stay in place while the cells scroll.
func (t *tab) matrix(width, height int) ui.Page {
	columns := t.columns()
	g := newGrid(len(columns), width)
	first, end := t.column.Span(len(columns), g.room())
	above := append(t.browser.Filter.Lines(width), t.headings(g, columns, first, end)...)
	page := t.browser.Rows(height-len(above), func(i int, current bool) string {
		r := t.rows[i]
		line := t.mark(r) + " " + t.sh.Draw.Theme.Fit(t.matrixName(r), g.names-4)
		for c := first; c < end; c++ {
			line += t.cell(grantOn(r.Holder, columns[c].Object), g.cell, current && c == t.column.Cursor)
		}
		return line
	})
	page.Lines = append(above, page.Lines...)
	if i, ok := t.browser.Current(); ok && len(columns) > 0 {
		page.Help = t.describeCell(t.rows[i], columns[t.column.Cursor].Object)
	}
	return page
}

// matrixName tells a group from a person, once there are both.
func (t *tab) matrixName(r row) string {
	if t.roster != nil && r.person == nil {
		return "@" + model.Printable(r.Name)
	}
	return model.Printable(r.Name)
}

// headings names the columns from first up to end. They take turns on two rows, so that each name has
// the width of two cells. The corner has the legend, and says whether there are more columns.
func (t *tab) headings(g grid, columns []model.Privilege, first, end int) []string {
	theme := t.sh.Draw.Theme
	legend := []string{"", ""}
	if g.cell < wordCell {
		legend[0] = "r read w write"
	}
	if t.roster != nil {
		legend[1] = "@ group"
	}
	more := theme.Sideways(first > 0, false) + theme.Sideways(false, end < len(columns))
	rows := []string{
		"  " + theme.Paint(ui.Muted, legend[0]),
		"  " + theme.Fit(theme.Paint(ui.Muted, legend[1]), g.names-6) + more,
	}
	for c := first; c < end; c++ {
		role := ui.Strong
		if c == t.column.Cursor {
			role = ui.Accent
		}
		left := g.names + (c-first)*g.cell
		used := ansi.StringWidth(rows[c%2])
		start := max(left, used+1) // a name that fills both its cells moves the next along
		room := min(left+2*g.cell, g.width) - start
		name := strings.TrimRight(theme.Fit(heading(columns[c].Object, room), room), " ")
		rows[c%2] += strings.Repeat(" ", start-used) + theme.Paint(role, name)
	}
	return rows
}

// heading returns a privilege's name if it has room, and otherwise its first word or its path's last step.
func heading(object string, room int) string {
	name := model.Printable(model.PrivilegeName(object))
	switch {
	case ansi.StringWidth(name) < room:
		return name
	case accounts.PathOf(object) == "":
		return path.Base(name)
	}
	word, _, _ := strings.Cut(name, " ")
	return word
}

func (t *tab) describeCell(r row, object string) string {
	grant := grantOn(r.Holder, object)
	privilege := strings.TrimSpace(model.PrivilegeName(object) + "  " + accounts.PathOf(object))
	name := r.Name
	if r.person != nil && cannotLogIn(*r.person) {
		name += " (" + stateOf(*r.person) + ")"
	} else if r.person == nil && len(t.roster.notes(r)) > 0 {
		name += " (" + strings.Join(t.roster.notes(r), ", ") + ")"
	}
	text := model.Printable(name + ": " + cmp.Or(grant.Permission, "no access") + " on " + privilege)
	if r.person != nil && grant.Group != "" {
		text += "  through " + chainTo(*r.person, grant.Group)
	}
	return text
}

func grantOn(h model.Holder, object string) model.Grant {
	for _, g := range h.Grants {
		if g.Object == object {
			return g
		}
	}
	return model.Grant{}
}

func (t *tab) cell(g model.Grant, width int, current bool) string {
	letters := 1
	if width >= wordCell {
		letters = width - 2
	}
	text := ansi.Truncate(model.Printable(g.Permission), letters, "")
	role := ui.Plain
	switch {
	case g.Writes():
		role = ui.Warn
	case text == "":
		text, role = "-", ui.Muted
	}
	theme := t.sh.Draw.Theme
	if current {
		return theme.Fit(theme.Paint(ui.Accent, "["+text+"]"), width)
	}
	return theme.Fit(" "+theme.Paint(role, text), width)
}
