package sim

import (
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim/servers"
)

const (
	directoryMethod = methodsPath + "/method-2"
	radiusMethod    = methodsPath + "/method-3"
	plainServer     = ldapServersPath + "/" + plainServerKey
	tlsServer       = ldapServersPath + "/" + tlsServerKey
)

func (c *client) by(method, user string) response {
	r := c.request(http.MethodGet, "/api/authentication?login_method="+method, "")
	r.SetBasicAuth(user, Password)
	return c.send(r)
}

// replaced returns the live body at p with one piece of its text replaced.
func replaced(t *testing.T, s *Server, p, old, with string) string {
	t.Helper()
	body := string(s.Body(p))
	if !strings.Contains(body, old) {
		t.Fatalf("%s lacks %s: %s", p, old, body)
	}
	return strings.Replace(body, old, with, 1)
}

func TestV8HasTheDocumentedParts(t *testing.T) {
	s := start(t, Options{Scenario: "v8"})
	connect(t, s).get("/api/authentication/login_methods").
		want(200, `"key": "local"`, `"title": "Directory"`, `"title": "RADIUS"`)
	connect(t, start(t, Options{})).get("/api/authentication/login_methods").want(404)

	c := editing(t, s)
	c.get("/api/info").want(200, "8.0.0")
	c.get(href("aaa")).want(200, settingsURL, href(aclsPath), href(databasePath), href(methodsPath),
		href(ldapServersPath), href(samlPath))
	c.get(href(ldapServersPath)).want(200, `"name": "corp"`, `"name": "corp-tls"`, passwordsURL+"#").
		without(servers.BindPassword)
	c.get(href(plainServer)).want(200).without("made_up")
	c.create(groupsURL, newGroup("night", c.create(usersURL, c.newUser("night-1"))))
	status := func() string { return encode(lookup[object](c.get(transactionRoute).json, "body")) }
	equal(t, "status", status(), `{"commit_message":"optional","status":"open"}`)
	c.put(href(accountingPath), `{"require_commitlog": true}`).want(200)
	c.commit().want(500, "CommitMessageMissing")
	c.put(transactionRoute, `{"status": "commit", "message": "why"}`).want(200)
	equal(t, "status", status(), `{"commit_message":"required","status":"closed"}`)
}

func TestMadeUpBodiesSaySoAndCanBeWrittenBack(t *testing.T) {
	s := start(t, Options{Scenario: "v8"})
	c := editing(t, s)
	for _, p := range []string{
		settingsPath, samlPath, methodsPath + "/local", directoryMethod, radiusMethod, tlsServer,
	} {
		c.get(href(p)).want(200, noticeField)
		c.put(href(p), string(s.Body(p))).want(200)
	}
	c.commit().want(200)
	equal(t, "caveat", strings.HasPrefix(s.Caveat()[0], "MADE UP"), true)
	equal(t, "caveat of 6.2", len(start(t, Options{}).Caveat()), 0)
}

func TestV8BodiesAreCheckedStrictly(t *testing.T) {
	s := start(t, Options{Scenario: "v8"})
	c := editing(t, s)
	for _, row := range [][4]string{
		{settingsPath, `:20`, `:9999`, "made_up_idle_minutes must be a whole number from 5 to 720"},
		{settingsPath, `{`, `{"require_commitlog":true,`, "require_commitlog is not a known field"},
		{settingsPath, `"timed"`, `"off"`, "made_up_lockout.made_up_minutes is not a known field"},
		{samlPath, `"unsigned"`, `"signed"`, "made_up_signing.made_up_trusted_ca_list is missing"},
		{directoryMethod, plainServerKey, "nowhere", "made_up_proof.made_up_ldap_server is not a key in"},
		{methodsPath + "/local", `"password"`, `"directory","made_up_ldap_server":"server-1"`, "is built in"},
		{plainServer, `{`, `{"selection":"ldap",`, "selection is not a known field"},
		{plainServer, `"disabled"`, `"starttls"`, "encryption.selection must be one of"},
		{plainServer, `"corp"`, `"corp-tls"`, "name is taken"},
		{plainServer, `389`, `0`, "servers[0].port must be"},
	} {
		c.put(href(row[0]), replaced(t, s, row[0], row[1], row[2])).want(400, row[3])
	}
	c.post(href(methodsPath), string(s.Body(radiusMethod))).want(400, "referenced once")
	c.delete(href(methodsPath+"/local")).want(400, "is built in")
	c.delete(href(plainServer)).want(400, "still referenced")
	c.delete(href(directoryMethod)).want(200)
	c.delete(href(plainServer)).want(200)
	c.commit().want(200)
	equal(t, "servers left", encode(s.Keys(ldapServersPath)), `["server-2"]`)
}

func TestLoginsObeyTheLoginMethods(t *testing.T) {
	s := start(t, Options{Scenario: "v8", Servers: true})
	directory, radius := path.Base(directoryMethod), path.Base(radiusMethod)
	change := func(p, old, with string) {
		c := editing(t, s)
		c.put(href(p), replaced(t, s, p, old, with)).want(200)
		c.commit().want(200)
	}
	c := connect(t, s)
	c.by("local", "operator").want(200)
	c.by("", "viewer").want(401)
	c.by("nothing", "admin").want(401, "does not exist")
	c.by(directory, "admin").want(401)
	c.by(radius, "jsmith").want(200)
	c.by(directory, "viewer").want(200)
	c.get(settingsURL).want(200)
	c.post(transactionRoute, "").want(403)

	change(directoryMethod, plainServerKey, tlsServerKey)
	c.by(directory, "jsmith").want(200)
	partner, _ := item(t, s, trustedCAsPath, "partner-ca")
	trusted, _ := item(t, s, trustedCAsPath, "directory-ca")
	change(tlsServer, path.Base(trusted), path.Base(partner))
	c.by(directory, "jsmith").want(401, "certificate")

	change(radiusMethod, `"made_up_chap":false`, `"made_up_chap":true`)
	c.by(radius, "operator").want(200)
	change(radiusMethod, `"made_up_enabled":true`, `"made_up_enabled":false`)
	c.by(radius, "operator").want(401, "not enabled")
	c.get("/api/authentication/login_methods").want(200).without("RADIUS")
}

func TestPlantedReferencesGoBackOnlyAsKeys(t *testing.T) {
	const p = "aaa/novelty"
	s := start(t, Options{})
	list := s.Keys(trustedCAsPath)[0]
	references := map[string]string{"a b": passwordsPath, "": trustedCAsPath}
	for at, body := range map[string]string{
		settingsPath: `{}`, "policies/new": `{}`, "aaa/null": `null`, p: `{"": "nowhere"}`,
	} {
		equal(t, "refused at "+at, s.Plant(at, []byte(body), references) != nil, true)
	}
	equal(t, "error", s.Plant(p, []byte(`[{"a b": "hush-hush", "": ["`+list+`"]}, 1.50]`), references), nil)

	c := editing(t, s)
	c.get(href("aaa")).want(200, href(p))
	read := c.get(href(p)).want(200, passwordsURL+"#", caListsURL+"/"+list, "1.50")
	read.without("hush-hush")
	c.put(href(p), encode(lookup[any](read.json, "body"))).want(400, "must be the bare key")
	c.put(href(p), replaced(t, s, p, "1.50", "{}")).want(200)
	c.commit().want(200)
	plain, _ := s.Secret(lookup[string](must(decode(s.Body(p))).([]any)[0], "a b"))
	equal(t, "password", plain, "hush-hush")
}
