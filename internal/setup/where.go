package setup

import "github.com/spsauth/spsauth/model"

const (
	askWhere = "Accounts are in"

	onAppliance = "local"
	inAD        = "ad"
	inLDAP      = "posix"
)

func whereStep() step {
	return step{
		id: "where", title: "Your administrators",
		why: "Where are their accounts, and how do they prove who they are? The rest follows from this, and nothing changes on the appliance before the last step.",
		rows: func(g Guide) []model.Row {
			where := g.choose(askWhere, "With a directory, people use the account that they already have.", model.Text(g.where()),
				option(onAppliance, "The appliance"), option(inAD, "Active Directory"), option(inLDAP, "Other LDAP"))
			return append([]model.Row{where}, g.fields("method.selection")...)
		},
	}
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
	return g.withoutNewUsers().put("backend.selection", model.Text("ldap")).put("backend.schema.selection", model.Text(where))
}
