package impact_test

import (
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
)

const (
	settings  = model.SettingsResource
	local     = model.LoginMethodsCollection + "/local"
	directory = model.LoginMethodsCollection + "/m2"
	server    = model.LDAPServersCollection + "/s1"
	spare     = model.LDAPServersCollection + "/s2"
	list      = model.TrustedCACollection + "/l1"
	dana      = model.UsersCollection + "/u1"
	erin      = model.UsersCollection + "/u2"
	group     = model.GroupsCollection + "/g1"
)

func reference(resource string) model.Value {
	return model.Reference(path.Dir(resource), path.Base(resource))
}

// object has a name, and refers to resources from a field of no appliance.
func object(name string, refersTo ...string) model.Value {
	var references []model.Value
	for _, resource := range refersTo {
		references = append(references, reference(resource))
	}
	return model.Object().With(model.Path{"name"}, model.Text(name)).With(model.Path{"x"}, model.List(references...))
}

func later() model.Draft {
	methods := []model.Value{object("Local"), object("Directory", server)}
	return model.Draft{}.Track(settings, object("")).
		TrackAll(model.LoginMethodsCollection, []string{local, directory}, methods).
		Track(server, object("corp", list, server)).Track(spare, object("spare")).Track(list, object("cas"))
}

func touched(d model.Draft, resources ...string) model.Draft {
	for _, resource := range resources {
		d = d.Replace(resource, d.Document(resource).With(model.Path{"y"}, model.Bool(true)))
	}
	return d
}

func TestChangesLogin(t *testing.T) {
	onlyList := model.Draft{}.Track(list, object("cas"))
	added, _ := later().Create(model.LDAPServersCollection, object("new"))
	unreadLink := later().Track(server, object("corp", "stores/a"))
	for name, c := range map[string]struct {
		draft model.Draft
		want  bool
	}{
		"nothing":                        {later(), false},
		"a server in use":                {touched(later(), server), true},
		"its CA list":                    {touched(later(), list), true},
		"a spare server":                 {touched(later(), spare), false},
		"a spare server is deleted":      {later().Replace(spare, model.Value{}), false},
		"a new server":                   {added, false},
		"the settings were not read":     {touched(onlyList, list), true},
		"the methods were not read":      {touched(onlyList.Track(settings, object("")), list), true},
		"an object on the way is unread": {touched(unreadLink, spare), true},
	} {
		if impact.Of(c.draft).ChangesLogin() != c.want {
			t.Errorf("%s: want %v", name, c.want)
		}
	}
	unread := impact.Unread(unreadLink)
	if !impact.NeedsLogins(touched(unreadLink, spare)) || !slices.Equal(unread, []string{"stores/a"}) {
		t.Errorf("the unread objects are %q", unread)
	}
}

func TestReferencesCountBeforeAndAfterTheChange(t *testing.T) {
	moved := touched(later().Replace(directory, object("Directory", spare)), list, spare)
	i := impact.Of(moved)
	if !i.Alters(list) || !i.Alters(spare) {
		t.Errorf("the old list: %v; the new server: %v", i.Alters(list), i.Alters(spare))
	}
}

func TestShutsOutAdmin(t *testing.T) {
	localUsesList := later().Track(local, object("Local", list))
	if impact.Of(touched(later(), list)).ShutsOutAdmin() || !impact.Of(touched(localUsesList, list)).ShutsOutAdmin() {
		t.Error("only what the local method refers to should shut admin out")
	}
}

func parsed(t *testing.T, body string) model.Draft {
	t.Helper()
	doc, err := model.ParseDocument(settings, []byte(body))
	if err != nil {
		t.Fatal(err)
	}
	return model.Draft{}.Track(settings, doc)
}

func TestMisses(t *testing.T) {
	x509 := parsed(t, `{"method": {"selection": "x509", "admin_fallback": false, "trusted_ca": "l1"},
		"backend": {"selection": "local"}}`).Track(list, object("cas"))
	fallback := x509.Set(settings, model.Path{"method", "admin_fallback"}, model.Bool(true))
	withUsers := func(method string) model.Draft {
		return parsed(t, `{"method": {"selection": "`+method+`"}, "backend": {"selection": "local"}}`).
			Track(dana, object("dana")).Track(erin, object("erin")).
			Track(group, object("ops").With(model.Path{"members"}, model.List(reference(erin))))
	}
	newPassword := func(d model.Draft) model.Draft { return d.SetPassword(dana, model.NewSecret("new"), time.Now()) }
	admin := impact.Login{Account: model.Admin}
	through := func(id string) impact.Login { return impact.Login{Account: "dana", Method: id} }

	for name, c := range map[string]struct {
		draft model.Draft
		login impact.Login
		want  string
	}{
		"by the method's key":       {touched(later(), list), through("m2"), ""},
		"by its name":               {touched(later(), list), through("directory"), ""},
		"by its title":              {touched(later(), list), impact.Login{Method: "7", MethodTitle: "Directory"}, ""},
		"by another method":         {touched(later(), server), through("local"), "used by Login method Directory"},
		"by an unknown method":      {touched(later(), server), through("other"), "not known"},
		"admin":                     {touched(later(), server), admin, "proves nothing"},
		"only a part of the change": {touched(later(), settings, server), admin, "proves nothing"},
		"no login is affected":      {touched(later(), spare), admin, ""},
		"a CA list, by certificate": {touched(x509, list), impact.Login{ByCertificate: true}, ""},
		"a CA list, as admin":       {touched(x509, list), admin, "proves nothing"},
		"the fallback, as admin":    {fallback, admin, ""},
		"one's own password":        {newPassword(withUsers("passwd")), through(""), ""},
		"another's password":        {newPassword(withUsers("passwd")), admin, "what changes for dana"},
		"a password that is unused": {newPassword(withUsers("radius")), admin, ""},
		"another's groups":          {withUsers("passwd").SetMember(group, dana, true), admin, "what changes for dana."},
		"a group is deleted":        {withUsers("passwd").RemoveAccount(group), admin, "what changes for erin."},
		"a user is deleted":         {withUsers("passwd").RemoveAccount(erin), admin, ""},
	} {
		got := impact.Of(c.draft).Misses(c.login)
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestATestOutlivesOnlyEditsThatItDidNotTry(t *testing.T) {
	for resource, same := range map[string]bool{server: false, list: false, spare: true} {
		if impact.SameLogin(server, later(), touched(later(), resource)) != same {
			t.Errorf("after an edit of %s: want %v", resource, same)
		}
	}
}

func TestAChangeOfMembersIsNotCalledTheWholeChange(t *testing.T) {
	draft := parsed(t, `{"method": {"selection": "passwd"}, "backend": {"selection": "local", "expiration_days": 0}}`).
		Track(dana, object("dana")).
		Track(group, object("ops").With(model.Path{"members"}, model.List())).
		SetMember(group, dana, true).
		Set(settings, model.Path{"backend", "expiration_days"}, model.Number("30"))
	for account, want := range map[string]string{
		model.Admin: "A login as admin proves nothing about what changes for dana.",
		"":          "Only their own login proves what changes for dana.",
		"dana":      "",
	} {
		got := impact.Of(draft).Misses(impact.Login{Account: account})
		if got != want {
			t.Errorf("as %q: got %q, want %q", account, got, want)
		}
	}
}
