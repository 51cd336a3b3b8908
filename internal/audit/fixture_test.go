package audit

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"math/big"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

const (
	settings = model.SettingsResource
	caList   = model.TrustedCACollection + "/l1"
	server   = model.LDAPServersCollection + "/s1"
	spare    = model.LDAPServersCollection + "/s2"
	method   = model.LoginMethodsCollection + "/m1"
	dana     = model.UsersCollection + "/u1"
	writers  = model.GroupsCollection + "/g1"
	readers  = model.GroupsCollection + "/g2"

	caField     = "backend.encryption.server_certificate_check.server_certificate_ca"
	mutualField = "backend.encryption.client_authentication"
)

func today() time.Time          { return time.Date(2026, 12, 24, 12, 0, 0, 0, time.UTC) }
func inDays(days int) time.Time { return today().AddDate(0, 0, days) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func parse(text string) model.Value { return must(model.ParseDocument(settings, []byte(text))) }

func reference(resource string) model.Value {
	return model.Reference(path.Dir(resource), path.Base(resource))
}

// certificate is self-signed, and has the same key as every other.
func certificate(name string, daysLeft int) *x509.Certificate {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	template := &x509.Certificate{
		SerialNumber:          big.NewInt(1),
		Subject:               pkix.Name{CommonName: name},
		NotBefore:             inDays(-1000),
		NotAfter:              inDays(daysLeft),
		IsCA:                  true,
		BasicConstraintsValid: true,
	}
	return must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))))
}

func pemOf(certificates ...*x509.Certificate) model.Value {
	return model.Text(model.CertificatePEM(certificates...))
}

func servers(hostKey string, hosts ...string) model.Value {
	var items []model.Value
	for _, host := range hosts {
		items = append(items, parse(`{"port": 636}`).With(model.Path{hostKey}, model.Host(host)))
	}
	return model.List(items...)
}

// change is one step from sound facts to those of a test.
type change func(*Facts)

func (f Facts) with(changes ...change) Facts {
	for _, apply := range changes {
		apply(&f)
	}
	return f
}

func setIn(resource, field string, v model.Value) change {
	return func(f *Facts) {
		f.Draft = f.Draft.Replace(resource, f.Draft.Document(resource).With(strings.Split(field, "."), v))
	}
}

func set(field string, v model.Value) change { return setIn(settings, field, v) }
func setJSON(field, text string) change {
	return set(field, parse(`{"v": `+text+`}`).Get("v"))
}

func untrack(resource string) change {
	return func(f *Facts) { f.Draft = f.Draft.Track(resource, model.Value{}) }
}

func edit(apply func(model.Draft) model.Draft) change {
	return func(f *Facts) { f.Draft = apply(f.Draft) }
}

// seen changes what was seen of the one directory.
func seen(apply func(*Directory)) change {
	return func(f *Facts) {
		for resource, d := range f.Directories {
			apply(&d)
			f.Directories[resource] = d
		}
	}
}

func notRead(f *Facts) { f.Directories = nil }
func noACLs(f *Facts)  { f.ACLs = nil }

func readAgain(f *Facts) {
	seen(func(d *Directory) { d.ReadUnder = f.Draft.Document(settings) })(f)
}

func cutShort(f *Facts) {
	seen(func(d *Directory) { d.People.Gaps = []string{"The server's size limit cut a result short."} })(f)
}

func refused(f *Facts) {
	seen(func(d *Directory) {
		d.Failure = "The server refused the bind."
		d.People = nil
		d.Account = ServiceAccount{}
	})(f)
}

// erin changes the directory's one administrator.
func erin(state directory.State, lastLogin time.Time) change {
	return seen(func(d *Directory) {
		d.People.People[1].State = state
		d.People.People[1].LastLogin = lastLogin
	})
}

func onLocal() Facts {
	named := func(name string) model.Value { return model.Object().With(model.Path{"name"}, model.Text(name)) }
	group := func(name string, members ...model.Value) model.Value {
		return named(name).With(model.Path{"members"}, model.List(members...))
	}
	draft := model.Draft{}.
		Track(settings, parse(`{"method": {"selection": "passwd"}, "require_commitlog": true,
			"backend": {"selection": "local", "minimum_password_strength": "strong", "cracklib_enabled": true,
				"expiration_days": 60, "remember_previous_passwords": 4}}`)).
		TrackAll(model.UsersCollection, []string{model.UsersCollection + "/u0", dana},
			[]model.Value{named(model.Admin), named("dana")}).
		TrackAll(model.GroupsCollection, []string{writers, readers},
			[]model.Value{group("auth-write", reference(dana)), group("search")})
	return Facts{
		Now:   today(),
		Draft: draft,
		ACLs: []model.ACL{
			{Group: "auth-write", Objects: []string{"/special/auth"}, Permission: "write"},
			{Group: "search", Objects: []string{"/special/searchmenu"}, Permission: "read"},
		},
		WebInterface: parse(`{"timeout": 10}`),
		HistoryKnown: true,
	}
}

func onLDAP() Facts {
	f := onLocal().with(
		setJSON("backend", `{"selection": "ldap", "bind_dn": "cn=sps", "user_base_dn": "dc=a", "group_base_dn": "dc=a",
			"schema": {"selection": "posix", "membership_check": {"enabled": true},
				"memberof_check": {"enabled": false}, "user_dn_in_groups": []},
			"encryption": {"selection": "ssl", "server_certificate_check": {"enabled": true},
				"client_authentication": {"enabled": false}}}`),
		set("backend.bind_password", reference("passwords/p1")),
		set("backend.servers", servers("host", "a.example.com", "b.example.com")),
		set(caField, pemOf(certificate("Root", 400))))
	doc := f.Draft.Document(settings)
	f.Draft = f.Draft.Track(settings, doc)
	list := people.OfAppliance(f.ACLs, model.Accounts{}, model.LoginOf(doc)).With(directory.Roster{
		Members: []directory.Member{{
			Name:      "erin",
			State:     directory.Enabled,
			LastLogin: inDays(-1),
			Groups:    map[string][]string{"auth-write": nil},
		}},
	}, people.Origin{})
	f.Directories = map[string]Directory{settings: {
		ReadUnder: doc,
		Servers: []Server{
			{Address: "a.example.com:636", Certificates: []*x509.Certificate{certificate("a", 200)}},
			{Address: "b.example.com:636", Certificates: []*x509.Certificate{certificate("b", 100)}},
		},
		People: &list,
		Account: ServiceAccount{
			Found:        true,
			PasswordEnds: End{Known: true},
			AccountEnds:  End{Known: true},
			GroupsKnown:  true,
		},
	}}
	return f
}

func onRADIUS() Facts {
	return onLocal().with(set("method.selection", model.Text("radius")),
		set("method.servers", servers("address", "a.example.com", "b.example.com")))
}

func onX509() Facts {
	return onLocal().with(
		setJSON("method", `{"selection": "x509", "admin_fallback": true, "username_attribute": "commonName"}`),
		set("method.trusted_ca", reference(caList)),
		setIn(caList, "authorities", parse(`{"v": [{"crl": "http://crl.example.com/a"}]}`).Get("v")),
		setIn(caList, "authorities.0.certificate", pemOf(certificate("Staff", 400))))
}

// onObjects has a directory that a login method refers to, by a field of no appliance, and an unsafe spare one.
func onObjects() Facts {
	f := onLDAP()
	body := f.Draft.Document(settings).Get("backend").
		With(model.Path{"selection"}, model.Value{}).With(model.Path{"name"}, model.Text("corp"))
	unsafe := body.With(model.Path{"encryption"}, parse(`{"selection": "disabled"}`))
	f.HasObjects = true
	f.Draft = f.Draft.Track(settings, model.Object()).
		TrackAll(model.LoginMethodsCollection, []string{model.LoginMethodsCollection + "/local", method},
			[]model.Value{model.Object(), parse(`{"name": "Staff"}`).With(model.Path{"x"}, reference(server))}).
		TrackAll(model.LDAPServersCollection, []string{server, spare}, []model.Value{body, unsafe})
	d := f.Directories[settings]
	d.ReadUnder = body
	f.Directories = map[string]Directory{server: d}
	return f
}

// fileOf has one resource alone, as a file gives it.
func fileOf(f Facts, resource string) Facts {
	return Facts{Now: f.Now, Offline: true, Draft: model.Draft{}.Replace(resource, f.Draft.Document(resource))}
}

// crowded adds local users and as many people of the directory, who all write AAA.
func crowded(n int) change {
	return func(f *Facts) {
		users := map[string]model.Value{}
		var members []model.Value
		for i := range n {
			resource := model.UsersCollection + "/n" + strconv.Itoa(i)
			users[resource] = model.Object().With(model.Path{"name"}, model.Text("user"+strconv.Itoa(i)))
			members = append(members, reference(resource))
		}
		f.Draft = f.Draft.TrackEach(users)
		setIn(writers, "members", model.List(members...))(f)
		seen(func(d *Directory) {
			d.People.People = slices.Grow(d.People.People, n)
			for i := range n {
				p := d.People.People[1]
				p.Name = "person" + strconv.Itoa(i)
				d.People.People = append(d.People.People, p)
			}
		})(f)
	}
}
