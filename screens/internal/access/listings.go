package access

import (
	"slices"
	"strconv"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

const noRows = "The ACLs have no rows."

// viewRows returns the rows of the current view. The view by privilege has none.
func (t *tab) viewRows() []row {
	switch {
	case t.view == byPrivilege:
		return nil
	case t.view == byUser && t.roster == nil:
		return rowsOf(t.access.Users)
	case t.view == byUser:
		return t.roster.rows
	case t.view == asMatrix && t.roster != nil:
		return slices.Concat(t.roster.rows, rowsOf(t.access.Groups))
	}
	return rowsOf(t.access.Groups)
}

func (t *tab) listing() widget.Listing {
	if t.view == byPrivilege {
		return t.privilegeListing()
	}
	rows := t.rows
	texts := make([]string, len(rows))
	for i, r := range rows {
		texts[i] = t.searchable(r)
	}
	empty := noRows
	if t.view == byUser {
		empty = "No local user could be read."
	}
	return widget.Listing{
		Size:      len(rows),
		ListWidth: accounts.NamesWidth,
		Empty:     empty,
		Search:    func(i int) string { return texts[i] },
		Title:     func(i int) string { return model.Printable(rows[i].Name) },
		Line:      func(i int) string { return t.line(rows[i]) },
		Detail:    func(i, width, limit int) []string { return t.detail(rows[i], width, limit) },
	}
}

// searchable lets the filter find a row by its notes and privileges too, a person by their groups, and
// a group by its people.
func (t *tab) searchable(r row) string {
	words := slices.Concat([]string{r.Name}, r.Notes(), t.roster.notes(r))
	for _, g := range r.Grants {
		words = append(words, g.Object, model.PrivilegeName(g.Object))
	}
	if r.person == nil {
		return widget.Searchable(append(words, t.roster.namesIn(r.Name)...)...)
	}
	for group, via := range r.person.Groups {
		words = append(append(words, group), via...)
	}
	return widget.Searchable(words...)
}

func (t *tab) line(r row) string {
	line := t.mark(r) + " " + model.Printable(r.Name)
	muted := func(text string) string { return line + "  " + t.sh.Draw.Theme.Paint(ui.Muted, text) }
	switch {
	case t.roster == nil:
	case r.person != nil && cannotLogIn(*r.person):
		return muted(stateOf(*r.person))
	case r.person != nil:
	case slices.Contains(t.roster.Missing, r.Name):
		return muted("missing")
	case slices.Contains(t.roster.Twice, r.Name):
		return muted("twice")
	case len(t.roster.members[r.Name]) > 0:
		count := strconv.Itoa(len(t.roster.members[r.Name]))
		if t.roster.cutShort() {
			count += "+"
		}
		return muted(count)
	}
	return line
}

func (t *tab) detail(r row, width, limit int) []string {
	switch {
	case r.person != nil:
		return t.personDetail(r, width, limit)
	case t.view == byUser:
		return t.details.User(r.Holder, width, limit)
	case t.roster != nil:
		return t.groupDetail(r.Holder, width, limit)
	}
	return t.details.Group(r.Holder, width, limit)
}

func (t *tab) mark(r row) string {
	odd := r.Missing || len(r.Grants) == 0
	if r.person != nil {
		odd = odd || cannotLogIn(*r.person)
	} else {
		odd = odd || len(t.roster.notes(r)) > 0
	}
	switch {
	case r.WritesAAA:
		return t.sh.Draw.Theme.Mark(ui.Risky)
	case odd:
		return t.sh.Draw.Theme.Mark(ui.Warn)
	}
	return " "
}

func (t *tab) privilegeListing() widget.Listing {
	privileges := t.access.Privileges
	name := func(i int) string { return model.Printable(model.PrivilegeName(privileges[i].Object)) }
	texts := make([]string, len(privileges))
	for i, p := range privileges {
		words := []string{name(i), p.Object}
		for _, g := range p.Grants {
			words = append(words, t.roster.namesIn(g.Group)...)
		}
		texts[i] = widget.Searchable(words...)
	}
	return widget.Listing{
		Size:      len(privileges),
		ListWidth: accounts.NamesWidth,
		Empty:     noRows,
		Search:    func(i int) string { return texts[i] },
		Title:     name,
		Line:      func(i int) string { return "  " + name(i) },
		Detail:    func(i, width, limit int) []string { return t.privilegeDetail(privileges[i], width, limit) },
	}
}

func (t *tab) privilegeDetail(p model.Privilege, width, limit int) []string {
	theme := t.sh.Draw.Theme
	lines := t.sh.Draw.Text(ui.Strong, model.Printable(model.PrivilegeName(p.Object)), width)
	path := accounts.PathOf(p.Object)
	if path != "" {
		lines[0] += "  " + theme.Paint(ui.Muted, model.Printable(path))
	}
	lines = append(lines, "")
	for _, g := range p.Grants {
		if len(lines) > limit {
			break
		}
		lines = append(lines, "  "+t.details.Permission(g)+model.Printable(g.Group))
		members := t.access.Group(g.Group).Links
		if t.roster != nil {
			lines = append(lines, t.peopleUnder(g.Group, width, limit)...)
		} else if len(members) > 0 {
			lines = append(lines, t.details.Names("       members", members, width, limit)...)
		}
	}
	return append(lines, "", "  "+theme.Paint(ui.Muted, "admin has every privilege."))
}
