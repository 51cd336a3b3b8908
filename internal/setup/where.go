package setup

import (
	"context"

	"github.com/spsauth/spsauth/model"
)

const (
	stepWhere = "where"
	askWhere  = "Accounts are in"
)

// Where the accounts are, as the settings spell it.
const (
	onAppliance = "local"
	inAD        = "ad"
	inLDAP      = "posix"
)

func whereStep() step {
	return step{
		id:    stepWhere,
		title: "Your administrators",
		why: "Where are their accounts, and how do they prove who they are? " +
			"Your answers decide which steps follow. Nothing changes on the appliance before the last step.",
		notes:   whereNotes,
		rows:    whereRows,
		onLeave: dropUnneeded,
	}
}

func whereNotes(g Guide) []Note {
	if !g.startedOver {
		return nil
	}
	return []Note{warningNote("The kind of login was changed outside the set-up, so other steps apply. " +
		"The set-up starts again here, and your answers are kept.")}
}

func whereRows(g Guide) []model.Row {
	const help = "With a directory, people use the account that they already have."
	where := g.choiceQuestion(askWhere, help, model.Text(g.accountsIn()),
		textChoice(onAppliance, "The appliance"),
		textChoice(inAD, "Active Directory"),
		textChoice(inLDAP, "Other LDAP"))
	return append([]model.Row{where}, g.fieldRows("method.selection")...)
}

// dropUnneeded removes what the guide added for another kind of login. The answers are kept, so it is
// added again if the user returns to that kind.
func dropUnneeded(_ context.Context, g Guide) Guide {
	if !g.usesCertificates() {
		g = g.withoutAddedCAList()
	}
	if g.usesDirectory() {
		g = g.withoutAddedUsers()
	}
	return g
}

func (g Guide) accountsIn() string {
	if !g.usesDirectory() {
		return onAppliance
	}
	return g.field(schemaKindField).Text()
}

func (g Guide) withAccountsIn(where string) Guide {
	if where == onAppliance {
		return g.withField("backend.selection", model.Text(onAppliance))
	}
	g = g.withField("backend.selection", model.Text("ldap"))
	return g.withField(schemaKindField, model.Text(where))
}
