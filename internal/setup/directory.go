package setup

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const (
	stepServer     = "server"
	stepConnection = "connection"
	stepAccount    = "account"
	stepUser       = "user"
)

// directoryFacts is what the guide has learned from one directory.
type directoryFacts struct {
	address   string // as it was typed
	discovery probe.Discovery

	rules           probe.Rules
	rulesInput      model.Value // the settings and user that the rules were found with
	suggestedSchema model.Value // the schema's fields as those rules filled them in

	aclGroups    probe.FoundGroups // the groups of the ACLs that exist in the directory
	aclGroupsErr error
}

func directorySteps() []step {
	return []step{
		{
			id:    stepServer,
			title: "The directory",
			why: "Give your domain or one server, and spsauth looks for the other settings. " +
				"No password is sent in this step.",
			doing:   "Looking for the directory",
			applies: Guide.usesDirectory,
			notes:   issuerNotes,
			rows:    serverRows,
			onEnter: suggestServer,
			onLeave: discover,
		},
		{
			id:    stepConnection,
			title: "The connection",
			why: "Passwords will cross this connection, " +
				"so it should be encrypted and the server's certificate checked.",
			applies: Guide.usesDirectory,
			notes:   connectionNotes,
			rows:    connectionRows,
		},
		{
			id:    stepAccount,
			title: "The service account",
			why: "The appliance looks people up with an account of its own, which only needs to read. " +
				"A base DN is the folder of the directory in which it looks. The top folder works.",
			doing:   "Testing the service account",
			applies: Guide.usesDirectory,
			notes:   serviceAccountNotes,
			rows:    serviceAccountRows,
			onLeave: testServiceAccount,
		},
		{
			id:    stepUser,
			title: "A test user",
			why: "Directories record groups in different ways. " +
				"Name one real administrator, so that spsauth can see how yours does and test the login.",
			doing:   "Looking up the user",
			applies: Guide.usesDirectory,
			rows:    testUserRows,
			onLeave: findMembershipRules,
		},
		{
			id:      "membership",
			title:   "Group membership",
			why:     "Privileges come from groups. The appliance uses these rules to find a person's groups.",
			doing:   "Looking for the groups",
			applies: Guide.usesDirectory,
			notes:   membershipNotes,
			rows:    membershipRows,
		},
	}
}

func serviceAccountRows(g Guide) []model.Row {
	account := g.fieldRows("backend.~bind", "backend.bind_dn", "backend.bind_password")
	return slices.Concat(account, g.testSecretRows(account), g.fieldRows(userBaseField, groupBaseField))
}

// foundBases returns the base DNs that are still as the directory gave them.
func (g Guide) foundBases() []model.Path {
	var found []model.Path
	base := g.directory.discovery.BaseDN
	for _, field := range []string{userBaseField, groupBaseField} {
		if base != "" && g.field(field).Text() == base {
			found = append(found, path(field))
		}
	}
	return found
}

// serviceAccountNotes show how the account's name is written, which a newcomer cannot guess.
func serviceAccountNotes(g Guide) []Note {
	base := g.directory.discovery.BaseDN
	if g.accountsIn() != inAD {
		example := "cn=NAME," + cmp.Or(base, "dc=corp,dc=example")
		return []Note{plainNote("Write the bind name as a full DN, such as " + example + ".")}
	}
	domain := strings.NewReplacer(",dc=", ".", "dc=", "").Replace(strings.ToLower(base))
	if domain == "" {
		const general = "Write the bind name as NAME@DOMAIN. The base DN of corp.example is dc=corp,dc=example."
		return []Note{plainNote(general)}
	}
	return []Note{plainNote("Write the bind name as NAME@" + domain + ".")}
}

// testServiceAccount leaves the login method out, since that is filled in at a later step.
func testServiceAccount(ctx context.Context, g Guide) Guide {
	password := model.Object().With(path("selection"), model.Text(methodPassword))
	return g.testServers(ctx, g.settingsToTest().With(path("method"), password))
}
