package screens

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

const namesWidth = 27 // of the list beside a detail

func searchable(texts ...string) string { return strings.ToLower(strings.Join(texts, "\n")) }

// holderListing lets the filter find a group or user by its notes and privileges too.
func (t *accessTab) holderListing(holders []model.Holder, detail func(h model.Holder, width, limit int) []string, empty string) listing {
	texts := make([]string, len(holders))
	for i, h := range holders {
		words := append(h.Notes(), h.Name)
		for _, g := range h.Grants {
			words = append(words, g.Object, model.PrivilegeName(g.Object))
		}
		texts[i] = searchable(words...)
	}
	return listing{
		size: len(holders), listWidth: namesWidth, empty: empty,
		search: func(i int) string { return texts[i] },
		title:  func(i int) string { return model.Printable(holders[i].Name) },
		line:   func(i, _ int) string { return t.holderMark(holders[i]) + " " + model.Printable(holders[i].Name) },
		detail: func(i, width, limit int) []string { return detail(holders[i], width, limit) },
	}
}

func (a *app) holderMark(h model.Holder) string {
	switch {
	case h.WritesAAA:
		return a.theme.Mark(ui.Risky)
	case h.Missing, len(h.Grants) == 0:
		return a.theme.Mark(ui.Warn)
	}
	return " "
}

// aboutHolder is the name, and the reason for any mark.
func (a *app) aboutHolder(h model.Holder, width int) []string {
	lines := a.text(ui.Strong, model.Printable(h.Name), width)
	if h.WritesAAA {
		lines = append(lines, a.marked(ui.Risky, "Can write AAA, so can grant itself anything.", width)...)
	}
	if h.Missing {
		lines = append(lines, a.marked(ui.Warn, "No local group has this name. Whoever creates one gets these privileges.", width)...)
	}
	if h.Disabled {
		lines = append(lines, a.marked(ui.Warn, "Disabled while the backend is LDAP.", width)...)
	}
	if len(h.Grants) == 0 && !h.WritesAAA && a.appliance.Situation().ACLs != nil {
		lines = append(lines, a.marked(ui.Warn, "Has no privilege.", width)...)
	}
	return lines
}

// grantLines lists grants as permission, privilege and whatever beside returns.
func (a *app) grantLines(grants []model.Grant, limit int, beside func(model.Grant) string) []string {
	lines := []string{""}
	for _, g := range grants[:min(len(grants), limit)] {
		name := model.Printable(model.PrivilegeName(g.Object))
		name += strings.Repeat(" ", max(2, 16-ansi.StringWidth(name)))
		lines = append(lines, "  "+a.permission(g)+name+a.theme.Paint(ui.Muted, model.Printable(beside(g))))
	}
	return lines
}

func (a *app) permission(g model.Grant) string {
	role := ui.Plain
	if g.Writes() {
		role = ui.Warn
	}
	return a.theme.Paint(role, fmt.Sprintf("%-5s", model.Printable(g.Permission))) + "  "
}

func pathOf(g model.Grant) string {
	if model.PrivilegeName(g.Object) == g.Object {
		return ""
	}
	return g.Object
}

// linkLines is a labelled list of names, cut short unless the whole detail is asked for.
func (a *app) linkLines(label string, names []string, width, limit int) []string {
	const most = 12
	if len(names) == 0 {
		names = []string{"none"}
	} else if len(names) > most && limit < far {
		names = append(slices.Clone(names[:most]), fmt.Sprintf("and %d more", len(names)-most))
	}
	return a.theme.Paragraph(ui.Plain, "  "+a.theme.Paint(ui.Muted, label+": "), model.Printable(strings.Join(names, ", ")), width-2)
}

func (a *app) groupDetail(h model.Holder, width, limit int) []string {
	lines := a.aboutHolder(h, width)
	if h.Links != nil {
		lines = append(lines, a.linkLines("Members", h.Links, width, limit)...)
	}
	return append(lines, a.grantLines(h.Grants, limit, pathOf)...)
}

func (a *app) userDetail(h model.Holder, width, limit int) []string {
	lines := a.aboutHolder(h, width)
	if h.Name == model.Admin {
		return append(append(lines, ""), a.text(ui.Plain, "The built-in administrator has every privilege, whatever its groups.", width)...)
	}
	return slices.Concat(lines, a.linkLines("Groups", h.Links, width, limit), a.grantLines(h.Grants, limit, func(g model.Grant) string {
		if width >= 70 {
			return fmt.Sprintf("%-22s through %s", pathOf(g), g.Group)
		}
		return "through " + g.Group
	}))
}

func (t *accessTab) privilegeListing() listing {
	privileges := t.access.Privileges
	name := func(i int) string { return model.Printable(model.PrivilegeName(privileges[i].Object)) }
	texts := make([]string, len(privileges))
	for i, p := range privileges {
		texts[i] = searchable(name(i), p.Object)
	}
	return listing{
		size: len(privileges), listWidth: namesWidth, empty: "The ACLs have no rows.", title: name,
		search: func(i int) string { return texts[i] },
		line:   func(i, _ int) string { return "  " + name(i) },
		detail: func(i, width, limit int) []string { return t.privilegeDetail(privileges[i], width, limit) },
	}
}

func (t *accessTab) privilegeDetail(p model.Privilege, width, limit int) []string {
	lines := t.text(ui.Strong, model.Printable(model.PrivilegeName(p.Object)), width)
	if path := pathOf(p.Grants[0]); path != "" {
		lines[0] += "  " + t.theme.Paint(ui.Muted, model.Printable(path))
	}
	lines = append(lines, "")
	for _, g := range p.Grants[:min(len(p.Grants), limit)] {
		lines = append(lines, "  "+t.permission(g)+model.Printable(g.Group))
		if members := t.access.Group(g.Group).Links; len(members) > 0 {
			lines = append(lines, t.linkLines("       members", members, width, limit)...)
		}
	}
	return append(lines, "", "  "+t.theme.Paint(ui.Muted, "admin has every privilege."))
}
