package access

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/export"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

// export saves what the filter leaves of the current view.
func (t *tab) export() {
	report := t.report()
	ask := widget.PathPrompt{
		Title: "Export",
		Intro: "Saves what the list shows, " + ui.Count(len(report.Grants), "line") +
			": CSV or JSON by the name's ending, otherwise a table.",
		Suggested: "access.csv",
	}
	widget.SaveFile(t.sh, ask, func(path string) []byte {
		return export.AccessFile(report, strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	})
}

func (t *tab) report() people.Report {
	scope := t.scope()
	if t.roster == nil {
		about := &people.About{Appliance: t.session.Appliance.Name(), Filters: scope}
		return people.Report{About: about, Grants: t.visibleGrants(), Incomplete: t.source.Gaps()}
	}
	report := t.session.PeopleReport(t.roster.List, scope, t.version)
	report.About.Time = t.roster.readAt.Truncate(time.Second)
	if scope.Text != "" {
		report.Grants = t.visibleGrantsOfPeople()
	}
	return report
}

// scope says what the list shows: in the terms of the command's flags, so that a later review can read
// the same again, or else as text.
func (t *tab) scope() people.Filter {
	visible := t.browser.Visible()
	size := len(t.rows)
	if t.view == byPrivilege {
		size = len(t.access.Privileges)
	}
	localUsers := t.view == byUser && t.roster == nil
	text := people.Filter{Text: t.browser.Filter.Text()}
	switch {
	case len(visible) == size && localUsers:
		return people.Filter{Text: "local users"}
	case len(visible) == size:
		return people.Filter{}
	case len(visible) != 1:
		return text
	case t.view == byPrivilege:
		return people.Filter{Object: t.access.Privileges[visible[0]].Object}
	}
	only := t.rows[visible[0]]
	switch {
	case only.Name == "", only.person != nil && lacksAccount(*only.person):
		return text
	case only.person != nil, localUsers:
		return people.Filter{Member: only.Name}
	}
	return people.Filter{Group: only.Name}
}

func (t *tab) visibleGrants() []people.Grant {
	if t.view == byPrivilege {
		return t.onVisiblePrivileges(people.OfGroups(t.access, people.Filter{}))
	}
	grants := []people.Grant{}
	for _, i := range t.browser.Visible() {
		grants = append(grants, people.OfHolder(t.rows[i].Holder, t.view == byUser)...)
	}
	return grants
}

func (t *tab) onVisiblePrivileges(grants []people.Grant) []people.Grant {
	shown := map[string]bool{}
	for _, i := range t.browser.Visible() {
		shown[t.access.Privileges[i].Object] = true
	}
	return slices.DeleteFunc(grants, func(g people.Grant) bool { return !shown[g.Object] })
}

// visibleGrantsOfPeople returns all that the visible people have, and what anyone has through a visible group.
func (t *tab) visibleGrantsOfPeople() []people.Grant {
	if t.view == byPrivilege {
		return t.onVisiblePrivileges(t.roster.Grants())
	}
	persons := map[*people.Person]bool{}
	groups := map[string]bool{}
	for _, i := range t.browser.Visible() {
		if t.rows[i].person != nil {
			persons[t.rows[i].person] = true
		} else {
			groups[t.rows[i].Name] = true
		}
	}
	list := t.roster.List
	list.People = nil
	for _, r := range t.roster.rows {
		p := *r.person
		if !persons[r.person] {
			p.Groups = maps.Clone(p.Groups)
			maps.DeleteFunc(p.Groups, func(name string, _ []string) bool { return !groups[name] })
		}
		if persons[r.person] || len(p.Groups) > 0 {
			list.People = append(list.People, p)
		}
	}
	return slices.DeleteFunc(list.Grants(), func(g people.Grant) bool { return g.User == "" && !groups[g.Group] })
}
