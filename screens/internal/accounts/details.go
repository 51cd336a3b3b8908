package accounts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// NamesWidth is the width of a list of names beside a detail.
const NamesWidth = 27

// Details draws what a user or group may do. A method may stop once it has more than limit lines.
type Details struct {
	Draw  *shell.Painter
	Draft *workspace.Draft
}

// Group draws a group with its members and grants.
func (d Details) Group(group model.Holder, width, limit int) []string {
	lines := d.About(group, width)
	if group.Links != nil {
		lines = append(lines, d.Names("Members", group.Links, width, limit)...)
	}
	return append(lines, d.Grants(group.Grants, limit)...)
}

// Grants draws a group's grants, after an empty line.
func (d Details) Grants(grants []model.Grant, limit int) []string {
	return d.grants(grants, limit, func(g model.Grant) string { return PathOf(g.Object) })
}

// User draws a user with their groups and grants.
func (d Details) User(user model.Holder, width, limit int) []string {
	lines := d.About(user, width)
	if user.Name == model.Admin {
		const text = "The built-in administrator has every privilege, whichever groups it is in."
		return slices.Concat(lines, []string{""}, d.Draw.Text(ui.Plain, text, width))
	}
	return slices.Concat(lines, d.Names("Groups", user.Links, width, limit), d.Through(user.Grants, width, limit))
}

// Through draws a user's grants with the group that each comes through, after an empty line.
func (d Details) Through(grants []model.Grant, width, limit int) []string {
	return d.grants(grants, limit, func(g model.Grant) string {
		if width >= 70 {
			return fmt.Sprintf("%-22s through %s", PathOf(g.Object), g.Group)
		}
		return "through " + g.Group
	})
}

// About draws the name, and whatever deserves attention.
func (d Details) About(h model.Holder, width int) []string {
	lines := d.Draw.Text(ui.Strong, model.Printable(h.Name), width)
	note := func(role ui.Role, text string) { lines = append(lines, d.Draw.Marked(role, text, width)...) }
	if h.WritesAAA {
		note(ui.Risky, "With write on AAA, it can give itself any access.")
	}
	if h.Missing {
		note(ui.Warn, "No local group has this name. Whoever creates one gets these privileges.")
	}
	if h.Disabled {
		note(ui.Warn, "This user is disabled while the backend is LDAP.")
	}
	if len(h.Grants) == 0 && !h.WritesAAA && d.Draft.Situation().ACLs != nil {
		note(ui.Warn, "Has no privilege.")
	}
	return lines
}

// grants lists grants as permission, privilege and whatever beside returns.
func (d Details) grants(grants []model.Grant, limit int, beside func(model.Grant) string) []string {
	lines := []string{""}
	for _, g := range grants[:min(len(grants), limit)] {
		name := model.Printable(model.PrivilegeName(g.Object))
		name += strings.Repeat(" ", max(2, 16-ansi.StringWidth(name)))
		lines = append(lines, "  "+d.Permission(g)+name+d.Draw.Theme.Paint(ui.Muted, model.Printable(beside(g))))
	}
	return lines
}

// Permission draws the column that says read or write.
func (d Details) Permission(g model.Grant) string {
	role := ui.Plain
	if g.Writes() {
		role = ui.Warn
	}
	return d.Draw.Theme.Paint(role, fmt.Sprintf("%-5s", model.Printable(g.Permission))) + "  "
}

// Names draws a labelled list of names, cut short unless the limit is shell.Far.
func (d Details) Names(label string, names []string, width, limit int) []string {
	const most = 12
	if len(names) == 0 {
		names = []string{"none"}
	} else if len(names) > most && limit < shell.Far {
		names = append(slices.Clone(names[:most]), fmt.Sprintf("and %d more", len(names)-most))
	}
	theme := d.Draw.Theme
	lead := "  " + theme.Paint(ui.Muted, label+": ")
	return theme.Paragraph(ui.Plain, lead, model.Printable(strings.Join(names, ", ")), width-2)
}

// PathOf returns the path of a privilege, or "" if that is its name too.
func PathOf(object string) string {
	if model.PrivilegeName(object) == object {
		return ""
	}
	return object
}
