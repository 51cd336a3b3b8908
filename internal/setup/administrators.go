package setup

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

func administratorsStep() step {
	return step{
		id: "administrators", title: "The first administrators", rows: administratorRows, leave: addAdministrators,
		why:     "Give each person an account of their own, so that the log shows who did what and admin is kept for emergencies.",
		applies: func(g Guide) bool { return !inDirectory(g) && len(g.Draft.Accounts().Users) > 0 },
		notes:   administratorNotes,
	}
}

func administratorNotes(g Guide) []Note {
	notes := []Note{{Text: "The group " + g.administratorsGroup() + " manages logins and privileges. 'spsauth acls' explains the others."}}
	switch method := g.login().Method; {
	case method == "radius":
		notes = append(notes, Note{Text: "RADIUS only checks passwords: everyone also needs an account here, with the same name."})
	case method == "x509" && len(g.sample) > 0:
		name := probe.NameIn(g.Draft.Document(settings), g.sample[0])
		if name != "" && !slices.ContainsFunc(g.Draft.Accounts().Users, func(a model.Account) bool { return a.Name == name }) {
			notes = append(notes, Note{Text: "The sample certificate is of " + name + ", who needs an account here to log in."})
		}
	}
	return notes
}

// administrator has the keys of the answers about one person.
type administrator struct{ name, password, again, groups string }

func administratorAt(i int) administrator {
	name := fmt.Sprintf("Administrator %d", i+1)
	return administrator{name, name + " Password", name + " Password again", name + " Groups"}
}

// administrators counts the people who have been asked about, without the empty row that follows.
func (g Guide) administrators() int {
	n := 0
	for i := 0; g.answers[administratorAt(i).name].Exists(); i++ {
		if g.text(administratorAt(i).name) != "" {
			n = i + 1
		}
	}
	return n
}

func (g Guide) groupsOf(a administrator) model.Value {
	if typed := g.answers[a.groups]; typed.Exists() {
		return typed
	}
	return model.Text(g.administratorsGroup())
}

func administratorRows(g Guide) []model.Row {
	var rows []model.Row
	for i := range g.administrators() + 1 {
		a := administratorAt(i)
		rows = append(rows, g.ask(model.ControlText, a.name, "Their login name. Leave it empty to add nobody."))
		if g.text(a.name) == "" {
			continue
		}
		below := func(control model.Control, key, help string) {
			row := g.ask(control, key, help)
			row.Label, row.Depth = strings.TrimPrefix(key, a.name+" "), 1
			rows = append(rows, row)
		}
		if g.login().Method == "passwd" {
			below(model.ControlSecret, a.password, "At most 150 characters. The appliance checks its strength.")
			below(model.ControlSecret, a.again, "The same once more, to catch a typo.")
		}
		g = g.answer(a.groups, g.groupsOf(a))
		below(model.ControlText, a.groups, "With commas between, such as auth-write, basic-write, policies-write.")
	}
	return rows
}

func (g Guide) withoutNewUsers() Guide {
	for _, user := range g.created {
		g.Draft = g.Draft.RemoveAccount(user)
	}
	g.created = nil
	return g
}

func addAdministrators(_ context.Context, g Guide) Guide {
	g = g.withoutNewUsers()
	for i := range g.administrators() {
		if a := administratorAt(i); g.text(a.name) != "" {
			g = g.addAdministrator(a)
		}
	}
	return g
}

func (g Guide) addAdministrator(a administrator) Guide {
	password := g.answers[a.password].Secret()
	switch {
	case g.login().Method != "passwd":
		password = model.UnknownPassword()
	case password.Empty():
		return g.fault(a.password, "This is required.", "Enter a password.")
	case password.Reveal() != g.answers[a.again].Secret().Reveal():
		return g.fault(a.again, "The two passwords differ.", "Type them again.")
	}
	draft, user := g.Draft.AddUser(g.text(a.name), password, g.Situation.Now)
	for _, f := range draft.Findings(user, g.Situation) {
		if f.Severity == model.Error {
			return g.fault(map[bool]string{true: a.password, false: a.name}[f.Path[0] == "password"], f.Cause, f.Fix)
		}
	}
	groups := draft.Accounts().Groups
	for name := range strings.SplitSeq(g.groupsOf(a).Text(), ",") {
		i := slices.IndexFunc(groups, func(group model.Account) bool { return strings.EqualFold(group.Name, strings.TrimSpace(name)) })
		if i >= 0 {
			draft = draft.SetMember(groups[i].Resource, user, true)
		} else if name = strings.TrimSpace(name); name != "" {
			return g.fault(a.groups, "There is no group called "+name+".", "Check its spelling.")
		}
	}
	g.Draft, g.created = draft, append(slices.Clip(g.created), user)
	return g
}
