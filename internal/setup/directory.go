package setup

import (
	"cmp"
	"context"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"slices"
	"strconv"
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

	caField = "backend.encryption.server_certificate_check.server_certificate_ca"
)

// found is what the directory has told.
type found struct {
	asked     string // what was typed to find it
	directory probe.Discovery
	surveyed  model.Value // the settings and user that the rules were found with
	rules     probe.Rules
	groups    []string // the ACLs' groups that it has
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
			id: stepAccount, title: "The service account", applies: inDirectory, doing: "Trying the service account", leave: tryServers,
			why: "The appliance looks people up with an account of its own, which only needs to read. The base DNs say where in the directory it looks; the top is fine.",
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

func suggestServer(_ context.Context, g Guide) Guide {
	if host := g.get("backend.servers.0.host.value").Text(); host != "" && g.found.asked == "" {
		g.found.asked = host // what the draft has stays, unless another is typed
		return g.suggest(askServer, host)
	}
	return g
}

func discover(ctx context.Context, g Guide) Guide {
	typed := g.text(askServer)
	switch typed {
	case "":
		return g.fault(askServer, "This is required.", "Enter your domain, or the name of a directory server.")
	case g.found.asked:
		return g
	}
	d := probe.Discover(ctx, g.Network, typed)
	g.found = found{asked: typed, directory: d}
	g = g.answer(askTrust, model.Bool(false)).put("backend.encryption.selection", model.Text("ssl"))
	if len(d.Servers) == 0 {
		g = g.put("backend.servers", model.List(server(typed, 636)))
		g.Draft, _ = g.Draft.Split(g.fields("backend.servers.0.host")[0])
		g.found.asked = "" // so that Back and on again tries again
		return g
	}
	servers := make([]model.Value, len(d.Servers))
	for i, s := range d.Servers {
		servers[i] = server(s.Host, s.Port)
	}
	if d.Encryption != "ssl" {
		g = g.put("backend.encryption.selection", model.Text("starttls")) // doing without is for the user to choose
	}
	g = g.put("backend.servers", model.List(servers...)).put("backend.schema.selection", model.Text(map[bool]string{true: inAD, false: inLDAP}[d.AD]))
	if d.BaseDN != "" {
		g = g.put("backend.user_base_dn", model.Text(d.BaseDN)).put("backend.group_base_dn", model.Text(d.BaseDN))
	}
	return g.trust(false)
}

func server(host string, port int) model.Value {
	return model.Object().With(path("host"), model.Host(host)).With(path("port"), model.Number(strconv.Itoa(port)))
}

// offered returns the CAs among what the server presented or, if there are none, its own certificate.
func (g Guide) offered() []*x509.Certificate {
	chain := g.found.directory.Chain
	if authorities := slices.DeleteFunc(slices.Clone(chain), func(c *x509.Certificate) bool { return !c.IsCA }); len(authorities) > 0 {
		return authorities
	}
	return chain
}

func (g Guide) offeredPEM() model.Value {
	var text strings.Builder
	for _, c := range g.offered() {
		text.Write(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw}))
	}
	return model.Text(text.String())
}

func (g Guide) trust(yes bool) Guide {
	if yes {
		return g.put(caField, g.offeredPEM())
	}
	return g.put(caField, model.Text(""))
}

func (g Guide) offersCA() bool { return len(g.offered()) > 0 && g.get(caField).Exists() }

func connectionNotes(g Guide) []Note {
	d := g.found.directory
	if len(d.Servers) == 0 {
		if len(d.Steps) == 0 {
			return nil
		}
		return append([]Note{{probe.Warning, "No directory answered from this machine. Go back to try another name, or type the values."}}, troubles(d.Steps)[:min(1, len(troubles(d.Steps)))]...)
	}
	kind := map[bool]string{true: "Active Directory", false: "an LDAP directory"}[d.AD]
	notes := []Note{{probe.Pass, fmt.Sprintf("Found %s, %s.", kind, cmp.Or(d.BaseDN, "which names no base DN"))}}
	if d.Encryption == "disabled" {
		notes = append(notes, Note{probe.Warning, "It offers neither TLS nor STARTTLS. Give it a certificate first, or choose None."})
	}
	if g.offersCA() {
		top := g.offered()[len(g.offered())-1]
		notes = append(notes, Note{Text: "It presents " + model.DescribeCertificates(g.offeredPEM()) + ". Trust that only if the directory's administrator knows this SHA-256:"})
		for _, half := range model.Fingerprint(top) {
			notes = append(notes, Note{Text: half})
		}
	}
	return notes
}

func connectionRows(g Guide) []model.Row {
	rows := g.fields("backend.servers", "backend.encryption.selection", "backend.encryption.server_certificate_check")
	if !g.offersCA() {
		return rows
	}
	trusted := g.get(caField).Equal(g.offeredPEM())
	question := g.choose(askTrust, "Yes puts it into the settings. With No, give the CA from a file below.", model.Bool(trusted),
		model.Choice{Value: model.Bool(false), Label: "No"}, model.Choice{Value: model.Bool(true), Label: "Yes"})
	question.Depth = 1
	if trusted {
		return append(rows[:len(rows)-1], question)
	}
	return slices.Insert(rows, len(rows)-1, question)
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

func survey(ctx context.Context, g Guide) Guide {
	user := g.text(askUser)
	basis := model.List(model.Text(user), g.triable().With(path("backend.schema"), model.Value{}))
	if user == "" || basis.Equal(g.found.surveyed) {
		return g // rules that were edited since stay
	}
	rules := probe.Survey(ctx, g.Network, g.triable(), user, g.aclGroups())
	if g.found.rules = rules; !rules.Found {
		g.stuck = &probe.Report{Steps: rules.Steps}
		return g
	}
	g.found.surveyed = basis
	var types []model.Value
	for _, t := range rules.GroupTypes {
		types = append(types, model.Object().With(path("object_class"), model.Text(t[0])).With(path("attribute"), model.Text(t[1])))
	}
	g = g.put("backend.schema.membership_check.enabled", model.Bool(rules.MemberLists)).
		put("backend.schema.memberof_check.enabled", model.Bool(rules.MemberOf)).
		put("backend.schema.user_dn_in_groups", model.List(types...))
	for field, v := range map[string]model.Value{
		"username_attribute":                        model.Text(rules.NameAttribute),
		"membership_check.nested_groups":            model.Bool(rules.Nested),
		"memberof_check.memberof_group_objectclass": model.Text(rules.GroupClass),
	} {
		if field = "backend.schema." + field; v.Text() != "" && g.get(field).Exists() {
			g = g.put(field, v)
		}
	}
	return g
}

func membershipNotes(g Guide) []Note {
	rules := g.found.rules
	switch {
	case !rules.Found:
		return []Note{{probe.Warning, "No user was looked up, so these are only the usual rules."}}
	case len(rules.Groups) == 0:
		return []Note{{probe.Warning, g.text(askUser) + " is in no group, so these are only the usual rules."}}
	}
	names := make([]string, len(rules.Groups))
	for i, group := range rules.Groups {
		names[i] = group.Name
	}
	return []Note{{probe.Pass, "The rules below find the groups of " + g.text(askUser) + ": " + some(names) + "."}}
}

// some joins a list that may be long.
func some(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
