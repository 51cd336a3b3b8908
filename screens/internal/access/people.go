package access

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

func lacksAccount(p people.Person) bool { return p.State == directory.Missing }

// cannotLogIn reports whether the directory says that something stands in the way of a login.
func cannotLogIn(p people.Person) bool {
	return p.State != directory.Enabled && p.State != directory.UnknownState
}

func stateOf(p people.Person) string {
	switch p.State {
	case directory.Missing:
		return "no account"
	case directory.UnknownState:
		return "state not known"
	}
	return string(p.State)
}

func chain(groups []string) string { return model.Printable(strings.Join(groups, " > ")) }

// chainTo names the groups from the one that a person is in up to an ACL's.
func chainTo(p people.Person, group string) string {
	return chain(slices.Concat(p.Groups[group], []string{group}))
}

// personDetail draws a person's account, each chain of groups from them to an ACL, and their grants.
func (t *tab) personDetail(r row, width, limit int) []string {
	p := *r.person
	if p.Source == people.Local {
		lines := t.details.User(r.Holder, width, limit)
		return append(lines, "", "  "+t.sh.Draw.Theme.Paint(ui.Muted, "A local account."))
	}
	draw := t.sh.Draw
	lines := t.details.About(r.Holder, width)
	fact := func(label, text string) {
		lead := "  " + draw.Theme.Paint(ui.Muted, fmt.Sprintf("%-12s", label))
		lines = append(lines, draw.Theme.Paragraph(ui.Plain, lead, text, width-2)...)
	}
	if lacksAccount(p) {
		lines = append(lines, draw.Marked(ui.Warn, "This member has no account that SPS could use.", width)...)
		lines = append(lines, draw.Indented(ui.Plain, model.Printable(p.Remark), width)...)
	} else {
		if cannotLogIn(p) {
			lines = append(lines, draw.Marked(ui.Warn, "Cannot log in while the account is "+stateOf(p)+".", width)...)
		}
		fact("State", string(p.State))
		fact("Last login", lastLogin(p, t.roster.readAt))
	}
	label := "Groups"
	for _, group := range r.Links {
		fact(label, chainTo(p, group))
		label = ""
	}
	return append(lines, t.details.Through(r.Grants, width, limit)...)
}

func lastLogin(p people.Person, now time.Time) string {
	if p.LastLogin.IsZero() {
		return "not known"
	}
	text := p.LastLogin.Format(time.DateOnly)
	days := int(now.Sub(p.LastLogin) / (24 * time.Hour))
	if days > 0 {
		text += ", " + ui.Count(days, "day") + " ago"
	}
	return text + " (to the directory, not to SPS)"
}

// groupDetail draws a group's grants before its members, who may be thousands.
func (t *tab) groupDetail(group model.Holder, width, limit int) []string {
	draw := t.sh.Draw
	lines := t.details.About(group, width)
	switch {
	case slices.Contains(t.roster.Twice, group.Name):
		const text = "More than one group in the directory has this name. The members of each get these privileges."
		lines = append(lines, draw.Marked(ui.Warn, text, width)...)
	case slices.Contains(t.roster.Missing, group.Name):
		text := "No group in the directory has this name."
		if t.roster.cutShort() {
			text = "No group of this name was seen in the directory."
		}
		lines = append(lines, draw.Marked(ui.Warn, text+" Whoever creates one gets these privileges.", width)...)
	}
	lines = append(lines, t.details.Grants(group.Grants, limit)...)
	if len(group.Grants) == 0 {
		return append(lines, t.details.Names("Members", group.Links, width, limit)...)
	}
	count := len(t.roster.members[group.Name])
	heading := ui.Count(count, "member")
	switch {
	case t.roster.cutShort():
		heading += " seen; there may be more"
	case count == 0:
		heading = "No members"
	}
	lines = append(lines, "", "  "+draw.Theme.Paint(ui.Muted, heading))
	return append(lines, t.memberLines(group.Name, "  ", width, limit)...)
}

// memberLines draws no more than most members of a group, first those whom the filter names.
func (t *tab) memberLines(group, indent string, width, most int) []string {
	var named, others []row
	members := t.roster.members[group]
	for _, member := range members {
		switch {
		case len(named) == most:
		case t.browser.Filter.Matches(member.lowerName):
			named = append(named, member)
		case len(others) < most:
			others = append(others, member)
		}
	}
	theme := t.sh.Draw.Theme
	var lines []string
	for _, member := range slices.Concat(named, others)[:min(most, len(members))] {
		p := *member.person
		facts := stateOf(p)
		if p.Source == people.Local {
			facts = "local account"
		} else if !p.LastLogin.IsZero() {
			facts += ", last login " + p.LastLogin.Format(time.DateOnly)
		}
		mark := " "
		if cannotLogIn(p) {
			mark = theme.Mark(ui.Warn)
		}
		name := fmt.Sprintf("%-10s", model.Printable(p.Name))
		lines = append(lines, theme.Fit(indent+mark+" "+name+" "+theme.Paint(ui.Muted, facts), width-1))
		if len(p.Groups[group]) > 0 {
			lines = append(lines, theme.Paragraph(ui.Muted, indent+"    ", "via "+chain(p.Groups[group]), width-2)...)
		}
	}
	if len(members) > most {
		lines = append(lines, indent+"  "+theme.Paint(ui.Muted, fmt.Sprintf("and %d more", len(members)-most)))
	}
	return lines
}

// peopleUnder draws what goes under a group in the detail of a privilege, leaving room for the other groups.
func (t *tab) peopleUnder(group string, width, limit int) []string {
	const indent = "   "
	most := limit
	if limit < shell.Far {
		most = max(3, limit/3)
	}
	var lines []string
	theme := t.sh.Draw.Theme
	for _, note := range t.roster.groupNotes[group] {
		lines = append(lines, indent+theme.Mark(ui.Warn)+" "+theme.Paint(ui.Warn, note))
	}
	return append(lines, t.memberLines(group, indent, width, most)...)
}
