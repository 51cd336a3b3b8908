package workflow_test

import (
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strconv"
	"time"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

func pick[T any](t *rapid.T, label string, from ...T) T {
	return rapid.SampledFrom(from).Draw(t, label)
}

// addresses are few, so that both administrators often mean the same server. They are never dialled.
func addresses() []string {
	return []string{"a.example.com", "b.example.com", "c.example.com", "d.example.com", "e.example.com"}
}

// unique returns a number that no other value of this sequence has.
func (m *machine) unique() int { return int(m.issued.Add(1)) }

func (m *machine) secretFor(address string) string {
	return fmt.Sprint(address, "/secret-", m.unique())
}
func (m *machine) newPassword() string { return fmt.Sprint("Long-enough-Passw0rd-", m.unique()) }

// bannerField is the simulator's made-up field, the only free text that every login method has.
const bannerField = "made_up_banner"

// settingsEdit is an edit that either administrator can make, to whatever the settings are by then.
type settingsEdit struct {
	Kind            string
	Server, Address int // positions, counted round the list
}

func drawSettingsEdit(t *rapid.T) settingsEdit {
	kind := pick(t, "kind", "new secret", "expiry", "replace server", "add server", "remove server",
		"move server", "port", "banner", "method")
	return settingsEdit{kind, pick(t, "server", 0, 1, 2), pick(t, "address", 0, 1, 2)}
}

// editOf returns the field that an edit sets. store makes a plain secret into the value of its field.
func (m *machine) editOf(e settingsEdit, doc model.Value, store func(string) model.Value) edit {
	servers := field(doc, "method.servers").Items()
	unused := slices.DeleteFunc(addresses(), func(address string) bool {
		return slices.ContainsFunc(servers, func(s model.Value) bool { return addressOf(s) == address })
	})
	newServer := func() model.Value {
		address := unused[e.Address%len(unused)]
		return model.Object().
			With(model.Path{"address"}, model.Host(address)).
			With(model.Path{"port"}, model.Number("1812")).
			With(model.Path{"shared_secret"}, store(m.secretFor(address)))
	}
	method := model.Object().With(model.Path{"selection"}, model.Text("passwd"))
	switch {
	case e.Kind == "expiry" && len(servers) == 0:
		return expiry(strconv.Itoa(m.unique()))
	case e.Kind == "banner":
		return edit{bannerField, model.Text(fmt.Sprint("Banner ", m.unique()))}
	case len(servers) == 0:
		method = method.With(model.Path{"selection"}, model.Text("radius"))
		return edit{"method", method.With(model.Path{"servers"}, model.List(newServer()))}
	case e.Kind == "method":
		return edit{"method", method}
	}
	i := e.Server % len(servers)
	switch {
	case e.Kind == "new secret":
		servers[i] = servers[i].With(model.Path{"shared_secret"}, store(m.secretFor(addressOf(servers[i]))))
	case e.Kind == "replace server" && len(unused) > 0:
		servers[i] = newServer()
	case e.Kind == "add server" && len(unused) > 0:
		servers = slices.Insert(servers, e.Server%(len(servers)+1), newServer())
	case e.Kind == "remove server" && len(servers) > 1:
		servers = slices.Delete(servers, i, i+1)
	case e.Kind == "move server":
		next := (i + 1) % len(servers)
		servers[i], servers[next] = servers[next], servers[i]
	default:
		servers[i] = servers[i].With(model.Path{"port"}, model.Number(strconv.Itoa(2000+m.unique())))
	}
	return edit{"method.servers", model.List(servers...)}
}

// rewritten returns settings with an edit. Under RADIUS the password rules are off, as the appliance demands.
func rewritten(doc model.Value, e edit) model.Value {
	doc = doc.With(e.path(), e.value)
	if field(doc, "method.selection").Text() == "passwd" {
		return doc
	}
	return doc.
		With(model.Path{"backend", "expiration_days"}, model.Number("0")).
		With(model.Path{"backend", "remember_previous_passwords"}, model.Number("0")).
		With(model.Path{"backend", "minimum_password_strength"}, model.Text("disabled"))
}

func typedSecret(plain string) model.Value { return model.Password(model.NewSecret(plain)) }

func (m *machine) editSettings(t *rapid.T) {
	doc := m.change.Draft.Document(resource)
	m.change = edited(m.change, m.editOf(drawSettingsEdit(t), doc, typedSecret))
}

// loadFile starts afresh from a settings file that lists other servers, each with {keep: true}.
func (m *machine) loadFile(t *rapid.T) {
	m.connect(t)
	keep := func(string) model.Value { return model.Object().With(model.Path{"keep"}, model.Bool(true)) }
	doc := bodyAt(m.server, resource).Map(func(at model.Path, v model.Value) model.Value {
		if at[len(at)-1] == "shared_secret" {
			return keep("")
		}
		return v
	})
	doc = rewritten(doc, m.editOf(drawSettingsEdit(t), doc, keep))
	file := settings.ParseFile("login.json", []byte(doc.String()))
	review, _, err := m.session.PlanFile(t.Context(), workflow.FileRequest{File: file, Resource: resource})
	if err != nil {
		m.count("file: refused")
		return
	}
	m.count("file: loaded")
	m.change = review.Change
}

func (m *machine) editUsers(t *rapid.T) {
	draft := m.change.Draft
	if !slices.Contains(draft.Collections(), model.GroupsCollection) || len(draft.Accounts().Users) == 0 {
		m.connect(t)
		listing, err := m.session.Appliance.ReadAccess(t.Context(), nil)
		noError(t, err)
		draft = listing.Into(draft)
	}
	accounts := draft.Accounts()
	users := slices.DeleteFunc(accounts.Users, func(a model.Account) bool { return a.Action == model.Removed })
	user := users[rapid.IntRange(0, len(users)-1).Draw(t, "user")]
	switch pick(t, "kind", "add", "join", "leave", "remove", "password") {
	case "add":
		draft, _ = draft.AddUser(fmt.Sprint("user", m.unique()), model.NewSecret(m.newPassword()), time.Now())
	case "join":
		writers := slices.IndexFunc(accounts.Groups, func(a model.Account) bool { return a.Name == "auth-write" })
		draft = draft.SetMember(accounts.Groups[writers].Resource, user.Resource, true)
	case "leave":
		for _, group := range user.Links {
			draft = draft.SetMember(accounts.Groups[group].Resource, user.Resource, false)
		}
	case "remove":
		if user.Name != model.Admin {
			draft = draft.RemoveAccount(user.Resource)
		}
	case "password":
		draft = draft.SetPassword(user.Resource, model.NewSecret(m.newPassword()), time.Now())
	}
	m.change = m.change.With(draft)
}

// drawColleague returns a change by the second administrator, who keeps to the appliance's locking.
func (m *machine) drawColleague(t *rapid.T) func() {
	e := drawSettingsEdit(t)
	user := pick(t, "whose password", "", "", "", "guest", "auditor")
	return func() {
		switch {
		case m.server.Locked() && (!m.concurrent || m.lateCommits.Load() > 0):
		case user != "":
			m.oracle.colleague(func() { m.colleagueSetsPassword(user) })
		default:
			m.oracle.colleague(func() { m.colleagueEdits(e) })
		}
	}
}

func (m *machine) colleagueEdits(e settingsEdit) {
	doc := bodyAt(m.server, resource)
	change := m.editOf(e, doc, func(plain string) model.Value { return model.Text(m.server.StoreSecret(plain)) })
	m.replaceBody(resource, rewritten(doc, change))
}

func (m *machine) colleagueSetsPassword(name string) {
	for _, key := range m.server.Keys(model.UsersCollection) {
		user := path.Join(model.UsersCollection, key)
		doc := bodyAt(m.server, user)
		if doc.Name() == name {
			m.replaceBody(user, doc.With(model.Path{"password"}, model.Text(m.server.StoreSecret(m.newPassword()))))
		}
	}
}

func (m *machine) replaceBody(path string, doc model.Value) {
	err := m.server.Change(path, func(body map[string]any) {
		clear(body)
		if err := json.Unmarshal([]byte(doc.String()), &body); err != nil {
			panic(err)
		}
	})
	if err != nil {
		panic(err)
	}
}
