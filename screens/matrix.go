package screens

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

const (
	matrixNames = 20
	matrixCell  = 10
)

// columns are the privileges that the filter names or, if it names none, all of them.
func (t *accessTab) columns() []model.Privilege {
	if t.query == "" {
		return t.access.Privileges
	}
	var named []model.Privilege
	for _, p := range t.access.Privileges {
		if t.matches(strings.ToLower(p.Object)) || t.matches(strings.ToLower(model.PrivilegeName(p.Object))) {
			named = append(named, p)
		}
	}
	if len(named) == 0 {
		return t.access.Privileges
	}
	return named
}

// matrix draws groups against privileges. The names of both stay in place while the cells scroll.
func (t *accessTab) matrix(width, height int) ui.Page {
	th, columns, above := t.theme, t.columns(), t.lines(width)
	first, end := t.column.Span(len(columns), max(1, (width-matrixNames-5)/matrixCell))
	header := [2]string{strings.Repeat(" ", matrixNames+2), th.Fit("", matrixNames) + th.Sideways(first > 0, false)}
	for c := first; c < end; c++ {
		role := ui.Strong
		if c == t.column.Cursor {
			role = ui.Accent
		}
		for n, words := range heading(columns[c].Object) {
			header[n] += th.Paint(role, th.Fit(words, matrixCell-2)) + "  "
		}
	}
	header[1] += th.Sideways(false, end < len(columns))
	page := t.list.Draw(len(t.visible), height-len(above)-len(header), func(n int, focused bool) string {
		group := t.access.Groups[t.visible[n]]
		line := th.Gutter(focused && !t.onTabs) + t.holderMark(group) + " " + th.Fit(model.Printable(group.Name), matrixNames-3) + " "
		for c := first; c < end; c++ {
			line += t.cell(grantOn(group, columns[c].Object), focused && c == t.column.Cursor)
		}
		return line
	})
	page.Lines = slices.Concat(above, header[:], page.Lines)
	if i, _ := t.current(); len(columns) > 0 {
		group, object := t.access.Groups[i], columns[t.column.Cursor].Object
		permission := grantOn(group, object).Permission
		if permission == "" {
			permission = "no access"
		}
		page.Help = model.Printable(group.Name + ": " + permission + " on " + strings.TrimSpace(model.PrivilegeName(object)+"  "+pathOf(model.Grant{Object: object})))
	}
	return page
}

// heading splits a privilege's name over two rows. A path keeps its last two steps.
func heading(object string) [2]string {
	words := strings.FieldsFunc(model.Printable(model.PrivilegeName(object)), func(r rune) bool { return r == ' ' || r == '/' })
	words = append([]string{"", ""}, words...)
	return [2]string(words[len(words)-2:])
}

func grantOn(h model.Holder, object string) model.Grant {
	if i := slices.IndexFunc(h.Grants, func(g model.Grant) bool { return g.Object == object }); i >= 0 {
		return h.Grants[i]
	}
	return model.Grant{}
}

func (t *accessTab) cell(g model.Grant, focused bool) string {
	text, role := ansi.Truncate(model.Printable(g.Permission), matrixCell-3, ""), ui.Plain
	switch {
	case g.Writes():
		role = ui.Warn
	case text == "":
		text, role = "-", ui.Muted
	}
	if focused {
		text, role = "["+text+"]", ui.Accent
	}
	return t.theme.Fit(t.theme.Paint(role, text), matrixCell)
}
