package settings

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/model"
)

const (
	firstHost = "{selection: fqdn, value: dc1.corp.example}"
	bindKey   = `"-20100"`
	bindName  = "cn=sps,dc=corp,dc=example"
	userBase  = "ou=Büro,dc=corp,dc=example"
	oneServer = "\n    - host: " + firstHost + "\n      port: 389"
)

func TestOnlyThePortChanges(t *testing.T) {
	for _, secret := range []string{bindKey, "{keep: true}"} {
		l := directory(t).load(edited("389", "3268", bindKey, secret))
		l.wantProblems(t)
		l.wantValue(t, "backend.bind_password", stored("-20100"))
		changes := l.draft.Changes()
		if len(changes) != 1 {
			t.Errorf("changes %v, want the port alone", changes)
		}
	}
}

func TestValuesThatAreAccepted(t *testing.T) {
	const srv = "_ldap._tcp.hq._sites.dc._msdcs.corp.example"
	for _, c := range []struct {
		from, to, path string
		want           model.Value
	}{
		{firstHost, srv, "servers.0.host", model.Host(srv)},
		{firstHost, `" DC2.Corp.Example. "`, "servers.0.host", model.Host("dc2.corp.example")},
		{firstHost, "{selection: ip, value: dc2.corp.example}", "servers.0.host", model.Host("dc2.corp.example")},
		{bindName, "svc@corp.example", "bind_dn", model.Text("svc@corp.example")},
		{bindName, `CORP\svc-sps`, "bind_dn", model.Text(`CORP\svc-sps`)},
		{userBase, "OU=Branch Staff, DC=corp, DC=example", "user_base_dn",
			model.Text("OU=Branch Staff, DC=corp, DC=example")},
		{userBase, "OU=Büro,DC=corp,DC=example", "user_base_dn", model.Text("OU=Büro,DC=corp,DC=example")},
		{"389", `" 3268"`, "servers.0.port", model.Number("3268")},
		{"enabled: true", "enabled: no", "schema.membership_check.enabled", model.Bool(false)},
	} {
		l := directory(t).load(edited(c.from, c.to, bindKey,
			"{env: SECRET}", "      nested_groups: false\n", "      nested_groups: off\n"))
		l.wantProblems(t)
		l.wantValue(t, "backend."+c.path, c.want)
		l.wantValue(t, "backend.bind_password", password(planted))
	}
}

func TestEachMistakeIsOneProblem(t *testing.T) {
	const fresh = "{env: SECRET}"
	for want, edits := range map[string][]string{
		"15:7: error: backend.servers.0.host…host dc1.corp.example, " +
			"port 1636 and encryption TLS (ssl)…[usable]": {firstHost, "ldaps://dc1.corp.example:1636", bindKey, fresh},
		"error…host dc1.corp.example, port 389 and encryption STARTTLS": {firstHost, "dc1.corp.example:389", bindKey,
			fresh},
		"error…IPv4 addresses only":                              {firstHost, "2001:db8::1", bindKey, fresh},
		"error…not a valid IPv4 address":                         {firstHost, "192.0.2.300", bindKey, fresh},
		"16:7: warning…TLS with port 636…STARTTLS with port 389": {"389", "636"},
		"warning…Port 389 does not usually":                      {"starttls", "ssl"},
		"warning…needs a DN": {
			bindName, "svc@corp.example", bindKey, fresh, "selection: ad",
			"selection: posix\n    username_attribute: uid",
			"nested_groups: false", "member_uid_attribute: null", "memberOf",
			"memberOf\n      memberof_group_objectclass: groupOfNames",
		},
		"26:3: error…Write dc=corp,dc=example":     {userBase, "corp.example"},
		"error…at most 150":                        {bindKey, "{env: LONG}"},
		"warning…exactly as typed":                 {bindKey, "{env: ODD}"},
		"17:7: warning…same server":                {oneServer, oneServer + oneServer},
		"14:3: error…At least one server":          {oneServer, " []"},
		"error…<base-dn> is a placeholder":         {userBase, "<base-dn>"},
		"error…<key-of-password> is a placeholder": {bindKey, "<key-of-password>"},
		"error…<ldap-host> is a placeholder":       {firstHost, "<ldap-host>", bindKey, fresh},
		"s.yaml:25:3: error: backend.bind_pasword…Did you mean bind_password?…[unreadable]": {"bind_password",
			"bind_pasword"},
		"3:1: error: bakcend…Did you mean backend?":         {"backend", "bakcend"},
		"error…Did you mean user_base_dn?":                  {"user_base_dn", "userBaseDN"},
		"25:18: error…not the key of a secret…[unreadable]": {bindKey, planted},
		"error…not the key of a secret":                     {bindKey, `"********"`},
		"error…not a way to give this secret":               {bindKey, "{" + planted + "}"},
		"error…name of a variable":                          {bindKey, "{env: " + planted + "!}"},
		"error…UNSET is not set…[usable]":                   {bindKey, "{env: UNSET}"},
		"error…absent.txt…does not exist…[usable]":          {bindKey, "{file: absent.txt}"},
		"error…run together":                                {firstHost, "{value:" + planted + "}", bindKey, fresh},
		"17:7: error…repeated: line 16…[unreadable]":        {"389", "389\n      PORT: 636"},
		"4:3: error…ldpa is not a choice":                   {"ldap", "ldpa"},
		"error…tsl is not a choice":                         {"starttls", "tsl", "389", "636"},
		"error…maybe is not a choice": {"check:\n      enabled: true\n      server",
			"check:\n      enabled: maybe\n      server"},
		"3:1: error: backend.schema: schema is missing": {
			directoryFile[strings.Index(directoryFile, "  schema:"):strings.Index(directoryFile, "  servers:")], "",
		},
		"error…A single value belongs here": {"389", "[389]"},
		"error…A list belongs here":         {"- host", "  host"},
		"error…An object belongs here":      {"method:\n  selection: passwd", "method: passwd"},
		"29:1: warning: remarks…know this key": {"require_commitlog: false",
			"require_commitlog: false\nremarks: checked"},
	} {
		t.Run(want, func(t *testing.T) {
			directory(t).load(edited(edits...)).wantProblems(t, want)
		})
	}
}

func TestAllProblemsComeAtOnceInFileOrder(t *testing.T) {
	text := edited("require_commitlog: false\n", "", "method:", "require_commitlog: 2\nmethod:", "389", "70000",
		"bind_dn", "bind_nd", userBase, "x")
	directory(t).load(text).wantProblems(t, ":1:1: ", ":17:7: ", ":25:3: ", ":27:3: ")
}

func TestSecretsFromFilesAndOffline(t *testing.T) {
	b := directory(t)
	b.save("bind.txt", []byte(certtest.UTF16LE(" sé same\r\n")))
	b.load(edited(bindKey, "{file: bind.txt}")).wantValue(t, "backend.bind_password", password(" sé same"))
	b.load(edited(bindKey, "{env: UNSET}")).wantValue(t, "backend.bind_password", password(""))
	b.KeepSecrets = true
	b.load(edited(bindKey, "{env: UNSET}")).wantUnchanged(t)

	b.live = model.Value{}
	for _, secret := range []string{planted, "{keep: true}"} {
		b.load(edited(bindKey, secret)).wantProblems(t)
	}
	for _, secret := range []string{"{env: UNSET}", "{file: absent.txt}"} {
		b.load(edited(bindKey, secret)).wantProblems(t, "25:18: warning")
	}
}

func radiusFile(servers ...string) string {
	return "method: {selection: radius, servers: [{port: 1812, address: " +
		strings.Join(servers, "}, {port: 1812, address: ") +
		"}]}\nbackend: {selection: local}\nrequire_commitlog: false\n"
}

func TestKeepFindsItsServerByAddress(t *testing.T) {
	const keep, at = ", shared_secret: {keep: true}", "method.servers."
	b := newBench(t, settings, model.Value{})
	twoServers := radiusFile("a.example, shared_secret: 12e45", "b.example, shared_secret: -20100")
	b.live = b.load(twoServers).draft.Document(settings)

	l := b.load(radiusFile("B.example."+keep, "a.example"+keep))
	l.wantProblems(t)
	l.wantValue(t, at+"0.shared_secret", stored("-20100"))
	l.wantValue(t, at+"1.shared_secret", stored("12e45"))
	b.load(radiusFile("a.example"+keep, "c.example"+keep)).wantProblems(t,
		"error: method.servers.1.shared_secret: No secret is stored…[usable]")

	b.KeepSecrets = true
	l = b.load(radiusFile("c.example, shared_secret: {env: SECRET}", "a.example, shared_secret: {env: SECRET}"))
	l.wantValue(t, at+"0.shared_secret", password(planted))
	l.wantValue(t, at+"1.shared_secret", stored("12e45"))
}

func TestNamesAreLookedUpOnlyWhenNeeded(t *testing.T) {
	file := func(ca string) string {
		return "method: {selection: x509, username_attribute: CommonName, admin_fallback: on, trusted_ca: " + ca +
			"}\nbackend: {selection: local}\nrequire_commitlog: no"
	}
	b, calls := newBench(t, settings, model.Value{}), 0
	b.live = b.load(file("1")).draft.Document(settings).
		With(model.Path{"method", "username_attribute"}, model.Value{}).
		With(model.Path{"method", "dn"}, model.Text("CN"))
	b.Choices = func(collection string) ([]model.Choice, error) {
		calls++
		return []model.Choice{
			{Value: model.Reference(collection, "1"), Label: "staff-ca"},
			{Value: model.Reference(collection, "2"), Label: "partner-ca"},
		}, nil
	}
	b.load(file("1")).wantUnchanged(t)
	if calls != 0 {
		t.Errorf("%d look-ups for a key", calls)
	}
	b.load(file("{name: Staff-CA}")).wantUnchanged(t)
	b.load(file("{name: other}")).wantProblems(t, "error…named other…staff-ca, partner-ca")
	changes := b.load(file("{name: partner-ca}")).draft.Changes()
	if len(changes) != 1 || changes[0].Old != "staff-ca" || changes[0].New != "partner-ca" {
		t.Errorf("changes %v, want one, by name", changes)
	}
}

func TestUnknownKeysTakeTheirKindFromLive(t *testing.T) {
	const resource = "aaa/login_methods/1"
	b := newBench(t, resource,
		certtest.Must(model.ParseDocument(resource,
			[]byte(`{"Title":"x","code":"1","limit":1.50,"on":false,"kept":[1],"token":"t",
		"ca":{"key":"1","meta":{"href":"/api/configuration/cas/1"}},
		"servers":[{"host":"a","secret":{"key":"7","meta":{"href":"/api/configuration/passwords#7"}}}]}`))))
	b.Choices = func(collection string) ([]model.Choice, error) {
		return []model.Choice{{Value: model.Reference(collection, "2"), Label: "second"}}, nil
	}
	l := b.load(`{title: true, code: 007, limit: "12345678901234567890.10", on: yes, token: ` +
		planted + `, ca: {name: second},
		servers: [{host: b, secret: {env: SECRET}}, {host: a, secret: {keep: true}}]}`)
	l.wantProblems(t)
	for path, want := range map[string]model.Value{
		"Title": model.Text("true"), "code": model.Text("007"), "limit": model.Number("12345678901234567890.10"),
		"on":   model.Bool(true),
		"kept": model.List(model.Number("1")), "ca": model.Reference("cas", "2"),
		"token":            model.Place{}.Secret(model.NewSecret(planted)),
		"servers.0.secret": password(planted), "servers.1.secret": stored("7"),
	} {
		l.wantValue(t, path, want)
	}
	b.load("servers: [{host: a, secret: "+planted+"}]\nlimit: many\ncode: {env: SECRET}\ntitel: <name>").wantProblems(t,
		"not the key of a secret", "a number here", "neither a secret nor a reference", "warning…Did you mean Title?",
		"placeholder")
}

func TestFirmware6FileOnALaterAppliance(t *testing.T) {
	b := newBench(t, settings, certtest.Must(model.ParseDocument(settings, []byte(`{"require_commitlog":false}`))))
	b.load(directoryFile).wantProblems(t,
		"error…firmware 6 settings file…separate objects…spsauth get --resource aaa…[unreadable]")
	b.load("require_commitlog: no").wantUnchanged(t)
}
