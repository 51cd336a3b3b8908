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
	askServer   = "Domain or server"
	askTrust    = "Trust this CA"
	askUser     = "Test user"
	askPassword = "Their password"

	stepServer  = "server"
	stepAccount = "account"
	stepUser    = "user"

	checkField = "backend.encryption.server_certificate_check.enabled"
	caField    = "backend.encryption.server_certificate_check.server_certificate_ca"
)

// found is what the directory has told.
type found struct {
	asked     string // what was typed to find it
	directory probe.Discovery
	surveyed  model.Value // the settings and user that the rules were found with
	rules     probe.Rules
	suggested model.Value // the schema as those rules left it
	groups    []string    // the ACLs' groups that it has
	groupsErr error
}

func directorySteps() []step {
	return []step{
		{
			id: stepServer, title: "The directory", applies: inDirectory, doing: "Looking for the directory",
			why:    "From a domain or one server, the rest can usually be found. No password is sent in this step.",
			arrive: suggestServer, leave: discover,
			rows: func(g Guide) []model.Row {
				return []model.Row{g.ask(model.ControlText, askServer, "Such as corp.example, dc1.corp.example, or ldap.corp.example:1636.")}
			},
		},
		{
			id: "connection", title: "The connection", applies: inDirectory, notes: connectionNotes, rows: connectionRows,
			why: "Passwords will cross this connection, so it should be encrypted and the server's certificate checked.",
		},
		{
			id: stepAccount, title: "The service account", applies: inDirectory, doing: "Trying the service account", notes: accountNotes, leave: tryServers,
			why: "The appliance looks people up with an account of its own, which only needs to read. A base DN is the folder of the directory in which it looks; the top is fine.",
			rows: func(g Guide) []model.Row {
				rows := g.fields("backend.~bind", "backend.bind_dn", "backend.bind_password")
				return slices.Concat(rows, g.storedRows(rows), g.fields("backend.user_base_dn", "backend.group_base_dn"))
			},
		},
		{
			id: stepUser, title: "A test user", applies: inDirectory, doing: "Looking the user up", leave: survey, rows: personRows,
			why: "Directories record groups in different ways. One real administrator shows which way yours does, and is the test of the login.",
		},
		{
			id: "membership", title: "Group membership", applies: inDirectory, notes: membershipNotes, doing: "Looking for the groups",
			why: "Privileges come from groups, and these rules are how the appliance finds a person's groups.",
			rows: func(g Guide) []model.Row {
				return slices.DeleteFunc(g.fields("backend.schema"), func(r model.Row) bool { return slices.Equal(r.Path, path("backend.schema.selection")) })
			},
		},
	}
}

// accountNotes show how the account's name is written, which a newcomer cannot guess.
func accountNotes(g Guide) []Note {
	base := g.found.directory.BaseDN
	if g.where() != inAD {
		return []Note{{Text: "The bind name is its full DN, such as cn=NAME," + cmp.Or(base, "dc=corp,dc=example") + "."}}
	}
	domain := strings.NewReplacer(",dc=", ".", "dc=", "").Replace(strings.ToLower(base))
	if domain == "" {
		return []Note{{Text: "Write the bind name as NAME@DOMAIN. The base DN of corp.example is dc=corp,dc=example."}}
	}
	return []Note{{Text: "Write the bind name as NAME@" + domain + "."}}
}

// tryServers checks what the step has set, without a user.
func tryServers(ctx context.Context, g Guide) Guide {
	doc := g.triable()
	if steps()[g.at].id == stepAccount {
		doc = doc.With(path("method"), model.Object().With(path("selection"), model.Text("passwd"))) // its own step comes later
	}
	if report := probe.Check(ctx, probe.Request{Network: g.Network, Settings: doc, Now: g.Situation.Now}, nil); report.Status == probe.Failure {
		g.stuck = &report
	}
	return g
}

func personRows(g Guide) []model.Row {
	rows := []model.Row{g.ask(model.ControlText, askUser, "The login name of someone who will administer the appliance.")}
	if g.login().Method == "x509" {
		return rows
	}
	return append(rows, g.ask(model.ControlSecret, askPassword, "It is used for the test and the confirmation, and never saved."))
}
