package outline

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/model"
)

const (
	settings = model.SettingsResource

	local = `{"selection":"local","cracklib_enabled":true,"expiration_days":0,
		"minimum_password_strength":"strong","remember_previous_passwords":5}`
	directory = `{"selection":"ldap","servers":[{"host":{"selection":"fqdn","value":"dc1.example.com"},"port":389}],
		"user_base_dn":"ou=People,dc=example","group_base_dn":"ou=Groups,dc=example","bind_dn":"cn=sps,dc=example",
		"bind_password":{"key":"key-3","meta":{"href":"/api/configuration/passwords#key-3"}},"timeout":5,
		"schema":{"selection":"ad","membership_check":{"enabled":true,"nested_groups":false},
			"memberof_check":{"enabled":true,"memberof_user_attribute":"memberOf"},"user_dn_in_groups":[]},
		"encryption":{"selection":"starttls","server_certificate_check":{"enabled":false},
			"client_authentication":{"enabled":false}}}`
)

func parse(t testing.TB, resource, body string) model.Value {
	t.Helper()
	doc, err := model.ParseDocument(resource, []byte(body))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func live(t testing.TB, backend string) model.Draft {
	t.Helper()
	body := `{"method":{"selection":"passwd"},"require_commitlog":false,"backend":` + backend + `}`
	return model.Draft{}.Track(settings, parse(t, settings, body))
}

func set(d model.Draft, at, text string) model.Draft {
	return d.Set(settings, strings.Split(at, "."), model.Text(text))
}

// labels names the rows, and a fold as "...".
func labels(rows []Row) string {
	var all []string
	for _, row := range rows {
		if row.Fold != nil {
			all = append(all, "...")
		} else {
			all = append(all, row.Change.Label)
		}
	}
	return strings.Join(all, "|")
}

func expect(t *testing.T, d model.Draft, count int, shown string) {
	t.Helper()
	changes := d.Changes()
	got := labels(Rows(changes, nil, nil))
	if Count(changes) != count || got != shown {
		t.Errorf("%d changes as %q, want %d as %q", Count(changes), got, count, shown)
	}
	opened := Rows(changes, nil, func(string) bool { return true })
	opened = slices.DeleteFunc(opened, func(r Row) bool { return r.Fold != nil })
	if len(opened) != len(changes) {
		t.Errorf("opened, %d of %d changes show", len(opened), len(changes))
	}
}

func TestWhatTheUserDidIsCountedHoweverTheDraftCameAbout(t *testing.T) {
	toLDAP := set(live(t, local), "backend.selection", "ldap")
	cases := map[string]struct {
		draft model.Draft
		count int
		shown string
	}{
		"nothing":   {live(t, local), 0, ""},
		"to LDAP":   {toLDAP, 1, "Backend|..."},
		"to local":  {set(live(t, directory), "backend.selection", "local"), 1, "Backend|..."},
		"to RADIUS": {set(live(t, local), "method.selection", "radius"), 1, "Method|..."},
		"to POSIX":  {set(live(t, directory), "backend.schema.selection", "posix"), 1, "Directory type|..."},
		"to TLS":    {set(live(t, directory), "backend.encryption.selection", "ssl"), 1, "Server 1 / Port|Encryption"},
		"anonymous": {set(live(t, directory), "backend.~bind", "anonymous"), 1, "Bind name|Bind password"},
		"DNs first": {
			set(set(toLDAP, "backend.schema.selection", "posix"), "backend.user_base_dn", "dc=x"),
			3, "Backend|User base DN|Directory type|...",
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			expect(t, c.draft, c.count, c.shown)
			expect(t, model.Draft{}.Replay(c.draft.Writes()), c.count, c.shown)
		})
	}
}

func TestAFoldHidesNoErrorOrRisk(t *testing.T) {
	plan := set(live(t, local), "backend.selection", "ldap").Plan(model.Situation{})
	risk := model.Finding{Severity: model.Risk, Resource: settings, Path: model.Path{"backend", "expiration_days"}}
	got := labels(Rows(plan.Changes, append(plan.Findings, risk), nil))
	for _, want := range []string{"Server 1", "User base DN", "Bind password", "CA certificate", "Expiry in days"} {
		if !strings.Contains(got, want) {
			t.Errorf("%s is not in %s", want, got)
		}
	}
}

func TestANewOrDeletedObjectIsOneChange(t *testing.T) {
	group := func(name string) string { return model.GroupsCollection + "/" + name }
	const admin = model.UsersCollection + "/1"
	empty := model.Draft{}.Track(admin, parse(t, admin, `{"name":"admin","password":"key-1"}`))
	for _, name := range []string{"a", "b"} {
		empty = empty.Track(group(name), parse(t, group(name), `{"name":"`+name+`","members":[]}`))
	}
	added, user := empty.AddUser("ann", model.NewSecret("x"), time.Time{})
	added = added.SetMember(group("a"), user, true).SetMember(group("b"), user, true)
	expect(t, added, 1, "ann|a|b")

	var committed model.Draft
	for _, resource := range added.Resources() {
		committed = committed.Track(resource, added.Document(resource))
	}
	expect(t, committed.RemoveAccount(user), 1, "ann|...")

	server, resource := model.Draft{}.AddLDAPServer()
	expect(t, server, 1, "Encryption|...")
	expect(t, model.Draft{}.Track(resource, server.Document(resource)).Replace(resource, model.Value{}), 1, "...")
}

func TestACAListHasOurLabelsAndKeepsUnknownFields(t *testing.T) {
	list := parse(t, model.TrustedCACollection+"/x", `{"name":"corp","authorities":[{"certificate":"x","crl":null}],
		"dn_check":{"enabled":false},"dns_lookup":false,"strict_hostcheck":true,"grace_days":3}`)
	d, _ := model.Draft{}.Create(model.TrustedCACollection, list)
	expect(t, d, 1, "Name|CA 1|Strict host check|Grace days|...")
	if got := d.Changes()[1].New; got != "x, revocation list (none)" {
		t.Errorf("the CA reads %q", got)
	}
}

func TestTheCharactersThatDifferAreMarked(t *testing.T) {
	spell := func(value []Character) string {
		var text strings.Builder
		for _, c := range value {
			if c.Differs {
				text.WriteString("[" + c.Text + "]")
			} else {
				text.WriteString(c.Text)
			}
		}
		return text.String()
	}
	for _, c := range [][3]string{
		{"ou=Stuff,dc=corp", "ou=Staff,dc=corps", "ou=St[u]ff,dc=corp ou=St[a]ff,dc=corp[s]"},
		{"ou=営業部", "ou=営業課", "ou=営業[部] ou=営業[課]"},
		{"cn=Rene", "cn=Rene\u0301", "cn=Ren[e] cn=Ren[e\u0301]"},
		{"Local", "LDAP", " "},
		{"10", "1", " "},
		{"(stored secret)", "(new secret)", " "},
	} {
		was, is, _ := Highlight(c[0], c[1])
		if got := spell(was) + " " + spell(is); got != c[2] {
			t.Errorf("got %q, want %q", got, c[2])
		}
	}
}

func BenchmarkRowsOfABackendSwitch(b *testing.B) {
	d := set(live(b, local), "backend.selection", "ldap")
	for b.Loop() {
		Rows(d.Changes(), nil, nil)
	}
}
