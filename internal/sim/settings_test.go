package sim

import (
	"strings"
	"testing"
)

func TestTheFiveDocumentedConfigurationsCommit(t *testing.T) {
	const (
		passwd   = `{"selection": "passwd"}`
		rulesOff = `{"selection": "local", "cracklib_enabled": false, "expiration_days": 0,
			"minimum_password_strength": "disabled", "remember_previous_passwords": 0}`
		ldap = `{"selection": "ldap", "user_base_dn": "dc=example", "group_base_dn": "dc=example",
			"bind_dn": "cn=sps,dc=example", "bind_password": $password,
			"servers": [{"host": {"selection": "ip", "value": "192.0.2.1"}, "port": 389}], `
	)
	for name, parts := range map[string][2]string{
		"local": {passwd, strings.NewReplacer(`"disabled"`, `"good"`, `: 0}`, `: 10}`).Replace(rulesOff)},
		"radius": {`{"selection": "radius", "servers": [{"address": {"selection": "ip", "value": "192.0.2.1"},
			"port": 1812, "shared_secret": $password}]}`, rulesOff},
		"x509": {`{"selection": "x509", "admin_fallback": true, "dn": "CN", "trusted_ca": $list}`, rulesOff},
		"posix": {passwd, ldap + `"encryption": {"selection": "disabled"}, "schema": {"selection": "posix",
			"username_attribute": "uid", "user_dn_in_groups": [],
			"membership_check": {"enabled": true, "member_uid_attribute": "memberUid"},
			"memberof_check": {"enabled": true, "memberof_user_attribute": "memberOf",
					"memberof_group_objectclass": "groupOfNames"}}}`},
		"ad": {passwd, ldap + `"schema": {"selection": "ad", "user_dn_in_groups": [],
			"membership_check": {"enabled": true, "nested_groups": true},
			"memberof_check": {"enabled": true, "memberof_user_attribute": "memberOf"}},
			"encryption": {"selection": "starttls",
				"server_certificate_check": {"enabled": true, "server_certificate_ca": $ca},
			"client_authentication": {"enabled": true, "x509_identity": $identity}}}`},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, Options{})
			c := editing(t, s)
			cert, key := s.ClientCertificate("sps")
			body := strings.NewReplacer(
				"$password", encode(c.create(passwordsURL, object{"plain": "secret"})),
				"$identity", encode(c.create(href(identitiesPath), identityBody(cert, key))),
				"$list", encode(c.firstCAList()),
				"$ca", encode(string(s.CAPEM())),
			).Replace(`{"require_commitlog": false, "method": ` + parts[0] + `, "backend": ` + parts[1] + `}`)
			c.put(settingsURL, body).want(200)
			c.commit().want(200)
			equal(t, "live", string(s.Body(settingsPath)), encode(must(decode([]byte(body)))))
		})
	}
}

func identityBody(cert, key []byte) object {
	return object{"certificate": string(cert), "private_key": string(key), "issuer_chain": []string{}}
}

func TestEveryScenarioIsValidUnderEverySwitch(t *testing.T) {
	for _, row := range AllSwitches() {
		for _, scenario := range Scenarios() {
			t.Run(row.Name+"/"+scenario, func(t *testing.T) {
				t.Parallel()
				s := start(t, Options{Scenario: scenario, Switches: row.Switches})
				before := string(s.Body(settingsPath))
				c := editing(t, s)
				c.get(settingsURL).want(200)
				c.put(settingsURL, before).want(200)
				c.commit().want(200)
				equal(t, "live", string(s.Body(settingsPath)), before)
			})
		}
	}
}

func TestBodiesAreCheckedStrictly(t *testing.T) {
	const ca = "backend.encryption.server_certificate_check.server_certificate_ca"
	twoCAs := encode(string(newAuthority("one").certPEM()) + string(newAuthority("two").certPEM()))
	server := `{"host": {"selection": "fqdn", "value": "_ldap._tcp.dc._msdcs.corp.example"}, "port": 389}`
	required, forbidden := Switches{OffFieldsRequired: true}, Switches{OffFieldsForbidden: true}
	onServers := Switches{ProtocolOnServers: true}
	dn := Switches{NameFieldDN: true}
	extra := Switches{UnknownFields: true}
	none := Switches{}
	for _, test := range []struct {
		scenario string
		switches Switches
		edits    []string
		refusal  string // empty if the body is accepted
	}{
		{"fresh", none, []string{"colour", `1`}, "colour is not a known field"},
		{"fresh", none, []string{"method.servers", `[]`}, "method.servers is not a known field"},
		{"fresh", none, []string{"method", `"passwd"`}, "method must be an object"},
		{"fresh", none, []string{"method.selection", `"PASSWD"`}, "method.selection must be one of"},
		{"fresh", none, []string{"require_commitlog", ``}, "require_commitlog is missing"},
		{"fresh", none, []string{"require_commitlog", `"true"`}, "require_commitlog must be true or false"},
		{"fresh", none, []string{"backend.expiration_days", `366`}, "backend.expiration_days must be a whole number"},
		{"fresh", none, []string{"backend.expiration_days", `1.5`}, "backend.expiration_days must be a whole number"},
		{"fresh", none, []string{"backend.remember_previous_passwords", `-1`},
			"backend.remember_previous_passwords must"},
		{"fresh", none, []string{"backend.remember_previous_passwords", `33`, "backend.expiration_days", `365`}, ""},
		{"radius", none, []string{"backend.cracklib_enabled", `true`}, "backend.cracklib_enabled must be false"},
		{"radius", none, []string{"backend.expiration_days", `1`}, "backend.expiration_days must be 0"},
		{"x509", none, []string{"backend.minimum_password_strength", `"good"`},
			"backend.minimum_password_strength must be disabled"},
		{"x509", none, []string{"backend.remember_previous_passwords", `1`},
			"backend.remember_previous_passwords must be 0"},
		{"radius", none, []string{"method.servers", `[]`}, "method.servers must not be empty"},
		{"radius", none, []string{"method.servers.1.port", `65536`}, "method.servers[1].port must"},
		{"radius", none, []string{"method.servers.1.port", `"1812"`}, "method.servers[1].port must"},
		{"radius", none, []string{"method.servers.1.address.value", `"192.0.2.300"`},
			"method.servers[1].address.value must be an IPv4"},
		{"radius", none, []string{"method.servers.1.address.value", `"2001:db8::1"`}, "must be an IPv4"},
		{"radius", none, []string{"method.servers.0.address.value", `"192.0.2.1"`}, "must be a domain name"},
		{"radius", none, []string{"method.servers.0.address.value", `"a.example:1812"`}, "must be a domain name"},
		{"radius", none, []string{"method.servers.0.shared_secret", `"nothing"`},
			"method.servers[0].shared_secret is not a key"},
		{"radius", none, []string{"method.authentication_protocol", `"eap"`},
			"method.authentication_protocol must be one of"},
		{"radius", none, []string{"method.servers.0.authentication_protocol", `"chap"`}, "is not a known field"},
		{"radius", onServers, []string{"method.servers.0.authentication_protocol", `"chap"`}, ""},
		{"radius", onServers, []string{"method.authentication_protocol", `"chap"`}, "is not a known field"},
		{"x509", none, []string{"method.trusted_ca", `{"key": "1"}`}, "method.trusted_ca must be the bare key"},
		{"x509", none, []string{"method.username_attribute", `"anything"`}, ""},
		{"x509", none, []string{"method.username_attribute", ``, "method.dn", `"CN"`}, ""},
		{"x509", none, []string{"method.dn", `"CN"`}, "method.dn is not a known field"},
		{"x509", Switches{NameFieldDNRefused: true}, []string{"method.username_attribute", ``, "method.dn", `"CN"`},
			"method.username_attribute is missing"},
		{"x509", dn, []string{"method.username_attribute", `"CN"`}, "method.username_attribute is not a known field"},
		{"posix", none, []string{"backend.bind_dn", `null`, "backend.bind_password", `null`}, ""},
		{"posix", none, []string{"backend.bind_password", `null`}, "backend.bind_password must"},
		{"posix", none, []string{"backend.user_base_dn", `""`}, "backend.user_base_dn must"},
		{"posix", none, []string{"backend.schema.membership_check.member_uid_attribute", `null`}, ""},
		{"posix", none, []string{"backend.schema.memberof_check.enabled", `true`},
			"memberof_user_attribute is missing"},
		{"posix", none, []string{"backend.schema.user_dn_in_groups", `null`}, "user_dn_in_groups must be a list"},
		{"posix", none, []string{"backend.encryption.selection", `"ssl"`}, "server_certificate_check is missing"},
		{"posix", none, []string{"backend.servers", "[" + server + "," + server + "]"}, ""},
		{"ad", none, []string{ca, twoCAs}, ""},
		{"ad", none, []string{ca, `"<cert>"`}, ca + " must be"},
		{"ad", none, []string{"backend.schema.membership_check", `{"enabled": false}`}, ""},
		{"ad", none, []string{"backend.schema.membership_check.enabled", `false`}, ""},
		{"ad", required, []string{"backend.schema.membership_check", `{"enabled": false}`}, "nested_groups is missing"},
		{"ad", forbidden, []string{"backend.schema.membership_check.enabled", `false`},
			"nested_groups must be omitted"},
		{"ad", extra, []string{madeUpTopField, ``}, madeUpTopField + " is missing"},
		{"ad", extra, []string{"backend." + madeUpLDAPField, ``}, madeUpLDAPField + " is missing"},
		{"ad", extra, []string{"backend", encode(localBackend("good", 0))}, ""},
		{"ad", extra, []string{"backend", encode(localBackend("good", 0)), "backend." + madeUpLDAPField, `30`},
			"is not a known field"},
	} {
		t.Run(test.scenario+"/"+test.edits[0], func(t *testing.T) {
			s := start(t, Options{Scenario: test.scenario, Switches: test.switches})
			c := editing(t, s)
			got := c.put(settingsURL, edited(s, test.edits...))
			if test.refusal == "" {
				got.want(200)
				return
			}
			got.want(400, test.refusal)
			c.get(transactionRoute+"/changes").want(200, `"changes": []`)
		})
	}
}

func TestMalformedJSONIsRefused(t *testing.T) {
	s := start(t, Options{})
	c := editing(t, s)
	for _, body := range []string{"", "{", "null", "[]", edited(s) + "{}"} {
		c.put(settingsURL, body).want(400, "InvalidRequestBody")
	}
}

func TestCASummaries(t *testing.T) {
	for _, sw := range []Switches{{CASummary: true}, {CASummaryWithPEM: true}, {CASummaryWritable: true}} {
		s := start(t, Options{Scenario: "ad", Switches: sw})
		c := editing(t, s)
		before := edited(s)
		got := c.get(settingsURL).want(200, "Example Directory CA")
		read := encode(certificateCheck(lookup[object](got.json, "body")))
		equal(t, "PEM in the summary", strings.Contains(read, "BEGIN CERTIFICATE"), sw.CASummaryWithPEM)
		got = c.put(settingsURL, edited(s, "backend.encryption.server_certificate_check", read))
		equal(t, "summary refused", got.status == 400, !sw.CASummaryWritable)
		c.commit().want(200)
		equal(t, "live", edited(s), before)
	}
}

func TestCertificateObjectsAreReadButNotWritten(t *testing.T) {
	s := start(t, Options{Scenario: "ad", Switches: Switches{CertificateObjects: true}})
	c := editing(t, s)
	wantObject := func(what string, read any) {
		equal(t, what, len(parseCertificates(lookup[string](read, "pem"))), 1)
	}
	verify := certificateCheck(lookup[object](c.get(settingsURL).json, "body"))
	wantObject("the directory's CA", verify[caField])
	c.put(settingsURL, edited(s, "backend.encryption.server_certificate_check", encode(verify))).want(400, caField)

	listURL := href(trustedCAsPath + "/" + c.firstCAList())
	list := lookup[object](c.get(listURL).json, "body")
	wantObject("a list's CA", lookup[any](lookup[[]any](list, "authorities")[0], "certificate"))
	c.put(listURL, encode(list)).want(400, "authorities[0].certificate")

	identity := c.get(href(identitiesPath + "/" + s.Keys(identitiesPath)[0])).json
	wantObject("the client certificate", lookup[any](identity, "body", "certificate"))
}

func TestEverySwitchIsTurnedOnByItsName(t *testing.T) {
	for _, row := range AllSwitches()[1:] {
		var sw Switches
		equal(t, row.Name, sw.TurnOn(strings.ToLower(row.Name)), nil)
		equal(t, row.Name, sw, row.Switches)
	}
}

func TestOmittedProtocolIsEchoedOnlyOnRequest(t *testing.T) {
	for _, echo := range []bool{false, true} {
		s := start(t, Options{Scenario: "radius", Switches: Switches{EchoPAP: echo}})
		c := editing(t, s)
		c.put(settingsURL, edited(s, "method."+protocolField, "")).want(200)
		equal(t, "echoed", strings.Contains(c.get(settingsURL).text, `"pap"`), echo)
	}
}

func TestPlantedKeysAreToleratedInTheirVariant(t *testing.T) {
	s := start(t, Options{Scenario: "posix"})
	err := s.Change(settingsPath,
		func(body map[string]any) { lookup[object](body, "backend")["serial"] = uint64(1<<63 + 1) })
	equal(t, "error", err, nil)
	c := editing(t, s)
	c.get(settingsURL).want(200, `"serial": 9223372036854775809`)
	c.put(settingsURL, edited(s)).want(200)
	c.put(settingsURL, edited(s, "backend", encode(localBackend("good", 0)), "backend.serial", "1")).
		want(400, "backend.serial")
	equal(t, "error for a missing path", s.Change("aaa/nothing", func(map[string]any) {}) != nil, true)
}
