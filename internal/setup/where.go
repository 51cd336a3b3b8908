package setup

import (
	"context"

	"github.com/spsauth/spsauth/model"
)

const (
	askWhere = "Accounts are in"

	onAppliance = "local"
	inAD        = "ad"
	inLDAP      = "posix"
)

func whereStep() step {
	return step{
		id: "where", title: "Your administrators", leave: dropUnneeded,
		why: "Where are their accounts, and how do they prove who they are? The rest follows from this, and nothing changes on the appliance before the last step.",
		rows: func(g Guide) []model.Row {
			where := g.choose(askWhere, "With a directory, people use the account that they already have.", model.Text(g.where()),
				option(onAppliance, "The appliance"), option(inAD, "Active Directory"), option(inLDAP, "Other LDAP"))
			return append([]model.Row{where}, g.fields("method.selection")...)
		},
	}
}

// dropUnneeded takes out what the guide added for another kind of login. The answers stay, and bring it back.
func dropUnneeded(_ context.Context, g Guide) Guide {
	if g.login().Method != "x509" {
		g = g.withoutNewList()
	}
	if inDirectory(g) {
		g = g.withoutNewUsers()
	}
	return g
}

func (g Guide) where() string {
	if !inDirectory(g) {
		return onAppliance
	}
	return g.get("backend.schema.selection").Text()
}

func (g Guide) placeAccounts(where string) Guide {
	if where == onAppliance {
		return g.put("backend.selection", model.Text(onAppliance))
	}
	return g.put("backend.selection", model.Text("ldap")).put("backend.schema.selection", model.Text(where))
}
