package access

import (
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

const noRows = "The ACLs have no rows."

func (t *tab) listing() widget.Listing {
	switch t.view {
	case byPrivilege:
		return t.privilegeListing()
	case byUser:
		return t.holderListing(t.access.Users, t.details.User, "No local user could be read.")
	}
	return t.holderListing(t.access.Groups, t.details.Group, noRows)
}

// holderListing lets the filter find a group or user by its notes and privileges too.
func (t *tab) holderListing(
	holders []model.Holder, detail func(h model.Holder, width, limit int) []string, empty string,
) widget.Listing {
	texts := make([]string, len(holders))
	for i, h := range holders {
		words := append(h.Notes(), h.Name)
		for _, g := range h.Grants {
			words = append(words, g.Object, model.PrivilegeName(g.Object))
		}
		texts[i] = widget.Searchable(words...)
	}
	return widget.Listing{
		Size:      len(holders),
		ListWidth: accounts.NamesWidth,
		Empty:     empty,
		Search:    func(i int) string { return texts[i] },
		Title:     func(i int) string { return model.Printable(holders[i].Name) },
		Line:      func(i int) string { return t.mark(holders[i]) + " " + model.Printable(holders[i].Name) },
		Detail:    func(i, width, limit int) []string { return detail(holders[i], width, limit) },
	}
}

func (t *tab) mark(h model.Holder) string {
	switch {
	case h.WritesAAA:
		return t.sh.Draw.Theme.Mark(ui.Risky)
	case h.Missing, len(h.Grants) == 0:
		return t.sh.Draw.Theme.Mark(ui.Warn)
	}
	return " "
}

func (t *tab) privilegeListing() widget.Listing {
	privileges := t.access.Privileges
	name := func(i int) string { return model.Printable(model.PrivilegeName(privileges[i].Object)) }
	texts := make([]string, len(privileges))
	for i, p := range privileges {
		texts[i] = widget.Searchable(name(i), p.Object)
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
	for _, g := range p.Grants[:min(len(p.Grants), limit)] {
		lines = append(lines, "  "+t.details.Permission(g)+model.Printable(g.Group))
		members := t.access.Group(g.Group).Links
		if len(members) > 0 {
			lines = append(lines, t.details.Names("       members", members, width, limit)...)
		}
	}
	return append(lines, "", "  "+theme.Paint(ui.Muted, "admin has every privilege."))
}
