package access

import (
	"cmp"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

const (
	nameWidth = 20
	cellWidth = 10
)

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

// matrix draws groups against privileges. The names of both stay in place while the cells scroll.
func (t *tab) matrix(width, height int) ui.Page {
	columns := t.columns()
	first, end := t.column.Span(len(columns), max(1, (width-nameWidth-5)/cellWidth))
	above := append(t.browser.Filter.Lines(width), t.headings(columns, first, end)...)
	page := t.browser.Rows(height-len(above), func(i int, current bool) string {
		group := t.access.Groups[i]
		line := t.mark(group) + " " + t.sh.Draw.Theme.Fit(model.Printable(group.Name), nameWidth-3) + " "
		for c := first; c < end; c++ {
			line += t.cell(grantOn(group, columns[c].Object), current && c == t.column.Cursor)
		}
		return line
	})
	page.Lines = append(above, page.Lines...)
	if i, ok := t.browser.Current(); ok && len(columns) > 0 {
		page.Help = describeCell(t.access.Groups[i], columns[t.column.Cursor].Object)
	}
	return page
}

// headings draws the two rows that name the columns from first up to end.
func (t *tab) headings(columns []model.Privilege, first, end int) []string {
	theme := t.sh.Draw.Theme
	margin := strings.Repeat(" ", nameWidth)
	rows := []string{margin + "  ", margin + theme.Sideways(first > 0, false)}
	for c := first; c < end; c++ {
		role := ui.Strong
		if c == t.column.Cursor {
			role = ui.Accent
		}
		for n, word := range lastTwoWords(columns[c].Object) {
			rows[n] += theme.Paint(role, theme.Fit(word, cellWidth-2)) + "  "
		}
	}
	rows[1] += theme.Sideways(false, end < len(columns))
	return rows
}

// lastTwoWords returns the end of a privilege's name, or the last two steps of its path.
func lastTwoWords(object string) []string {
	name := model.Printable(model.PrivilegeName(object))
	words := strings.FieldsFunc(name, func(r rune) bool { return r == ' ' || r == '/' })
	words = append([]string{"", ""}, words...)
	return words[len(words)-2:]
}

func describeCell(group model.Holder, object string) string {
	permission := cmp.Or(grantOn(group, object).Permission, "no access")
	privilege := strings.TrimSpace(model.PrivilegeName(object) + "  " + accounts.PathOf(object))
	return model.Printable(group.Name + ": " + permission + " on " + privilege)
}

func grantOn(h model.Holder, object string) model.Grant {
	for _, g := range h.Grants {
		if g.Object == object {
			return g
		}
	}
	return model.Grant{}
}

func (t *tab) cell(g model.Grant, current bool) string {
	text := ansi.Truncate(model.Printable(g.Permission), cellWidth-3, "")
	role := ui.Plain
	switch {
	case g.Writes():
		role = ui.Warn
	case text == "":
		text, role = "-", ui.Muted
	}
	if current {
		text, role = "["+text+"]", ui.Accent
	}
	theme := t.sh.Draw.Theme
	return theme.Fit(theme.Paint(role, text), cellWidth)
}
