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
		id:    "administrators",
		title: "The first administrators",
		why: "Give each person an account of their own, " +
			"so that the log shows who did what and admin is kept for emergencies.",
		applies: func(g Guide) bool { return !g.usesDirectory() && len(g.Draft.Accounts().Users) > 0 },
		notes:   administratorNotes,
		rows:    administratorRows,
		onLeave: addAdministrators,
	}
}

func administratorNotes(g Guide) []Note {
	notes := []Note{plainNote("The group " + g.administratorsGroup() + " manages logins and privileges.")}
	switch {
	case g.usesRADIUS():
		const reminder = "RADIUS only checks passwords, so everyone also needs an account here, with the same name."
		notes = append(notes, plainNote(reminder))
	case g.usesCertificates() && len(g.sampleCertificate) > 0:
		name := probe.NameIn(g.settings(), g.sampleCertificate[0])
		users := g.Draft.Accounts().Users
		hasAccount := slices.ContainsFunc(users, func(a model.Account) bool { return a.Name == name })
		if name != "" && !hasAccount {
			reminder := "The sample certificate belongs to " + name + ", who needs an account here to log in."
			notes = append(notes, plainNote(reminder))
		}
	}
	return notes
}

// administratorKeys are the keys of the answers about one person.
type administratorKeys struct{ name, password, passwordAgain, groups string }

func administratorAt(i int) administratorKeys {
	name := fmt.Sprintf("Administrator %d", i+1)
	return administratorKeys{
		name:          name,
		password:      name + " Password",
		passwordAgain: name + " Password again",
		groups:        name + " Groups",
	}
}

// administratorCount counts up to the last name that is filled in. Names before it may be empty.
func (g Guide) administratorCount() int {
	count := 0
	for i := 0; g.answers[administratorAt(i).name].Exists(); i++ {
		if g.answerText(administratorAt(i).name) != "" {
			count = i + 1
		}
	}
	return count
}

// administratorRows always end with an empty name, for one more person.
func administratorRows(g Guide) []model.Row {
	const help = "Type the person's login name, or leave it empty to add nobody."
	var rows []model.Row
	for i := range g.administratorCount() + 1 {
		keys := administratorAt(i)
		rows = append(rows, g.textQuestion(keys.name, "jsmith", help))
		if g.answerText(keys.name) != "" {
			rows = append(rows, g.rowsBelowName(keys)...)
		}
	}
	return rows
}

func (g Guide) rowsBelowName(keys administratorKeys) []model.Row {
	const (
		passwordHelp = "Use at most 150 characters. The appliance checks the password's strength."
		againHelp    = "Type the password again, to catch a typing mistake."
	)
	var rows []model.Row
	if g.usesPasswords() {
		rows = append(rows,
			g.question(model.ControlSecret, keys.password, passwordHelp),
			g.question(model.ControlSecret, keys.passwordAgain, againHelp))
	}
	rows = append(rows, g.groupsRow(keys))
	for i := range rows {
		rows[i].Label = strings.TrimPrefix(rows[i].Label, keys.name+" ")
		rows[i].Depth = 1
	}
	return rows
}

// passwordWarnings returns the warnings about the new passwords among the rows, such as that one is weak.
func (g Guide) passwordWarnings(rows []model.Row) []model.Finding {
	var warnings []model.Finding
	for i := range g.administratorCount() {
		keys := administratorAt(i)
		at := model.Path{keys.password}
		if !slices.ContainsFunc(rows, func(row model.Row) bool { return slices.Equal(row.Path, at) }) {
			continue
		}
		draft, user := g.Draft.AddUser(g.answerText(keys.name), g.answers[keys.password].Secret(), g.Situation.Now)
		for _, f := range draft.Findings(user, g.Situation) {
			if f.Severity == model.Warning && f.Path[0] == "password" {
				warnings = append(warnings, model.Finding{Severity: f.Severity, Path: at, Cause: f.Cause, Fix: f.Fix})
			}
		}
	}
	return warnings
}

// addAdministrators replaces the users that an earlier visit to the step added.
func addAdministrators(_ context.Context, g Guide) Guide {
	g = g.withoutAddedUsers()
	for i := range g.administratorCount() {
		keys := administratorAt(i)
		if g.answerText(keys.name) != "" {
			g = g.withAdministrator(keys)
		}
	}
	return g
}

func (g Guide) withoutAddedUsers() Guide {
	for _, user := range g.addedUsers {
		g.Draft = g.Draft.RemoveAccount(user)
	}
	g.addedUsers = nil
	return g
}

// withAdministrator adds one person to the draft, or else reports the first error in the answers about them.
func (g Guide) withAdministrator(keys administratorKeys) Guide {
	password := g.answers[keys.password].Secret()
	switch {
	case !g.usesPasswords():
		password = model.UnknownPassword()
	case password.Empty():
		return g.withMissingAnswer(keys.password, "Enter a password.")
	case password.Reveal() != g.answers[keys.passwordAgain].Secret().Reveal():
		return g.withAnswerError(keys.passwordAgain, "The two passwords differ.", "Type them again.")
	}

	draft, user := g.Draft.AddUser(g.answerText(keys.name), password, g.Situation.Now)
	for _, f := range draft.Findings(user, g.Situation) {
		if f.Severity != model.Error {
			continue
		}
		if f.Path[0] == "password" {
			return g.withAnswerError(keys.password, f.Cause, f.Fix)
		}
		return g.withAnswerError(keys.name, f.Cause, f.Fix)
	}

	for _, name := range g.groupsOf(keys).Items() {
		group, ok := g.localGroup(name.Text())
		if !ok {
			cause := "The group " + name.Text() + " no longer exists."
			return g.withAnswerError(keys.groups, cause, "Choose the groups again.")
		}
		draft = draft.SetMember(group.Resource, user, true)
	}
	g.Draft = draft
	g.addedUsers = append(slices.Clip(g.addedUsers), user)
	return g
}
