package workflow_test

import (
	"maps"
	"slices"

	"pgregory.net/rapid"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// oddNames are few, so that two appliances often share one.
func oddNames() []string {
	return []string{
		"rvale", "RVale", "Admin", "Zoë Müller", "李", "007", "7", "1e3", "no", "null", "~", "true", "kept",
		"a #b", "- x", "{x}", "o'neil", "“q”", " lead", "trail ", "50%", "&a",
	}
}

func drawOne[T any](t *rapid.T, label string, from ...T) T {
	return rapid.SampledFrom(from).Draw(t, label)
}

func drawDistinct(t *rapid.T, label string, from []string, least, most int) []string {
	return rapid.SliceOfNDistinct(rapid.SampledFrom(from), least, most, rapid.ID).Draw(t, label)
}

// drawSwitches prefers those that change how a body is spelled, so that two appliances often differ in that.
func drawSwitches(t *rapid.T) sim.Switches {
	spelling := drawOne(t, "spelling", "NameFieldDN", "NameFieldDNRefused", "ProtocolOnServers", "EchoPAP",
		"CertificateObjects", "ItemBodies")
	var switches sim.Switches
	if err := switches.TurnOn(drawOne(t, "switch", spelling, drawOne(t, "any", sim.SwitchNames()...))); err != nil {
		t.Fatal(err)
	}
	switches.MethodChangeEndsSessions = false // The test goes on in the same session.
	return switches
}

func drawSite(t *rapid.T, scenario string, switches sim.Switches) *site {
	options := sim.Options{Scenario: scenario, Switches: switches, Accounts: rapid.IntRange(0, 4).Draw(t, "accounts")}
	options.Switches.NumericKeys = rapid.Bool().Draw(t, "numeric keys")
	if rapid.Bool().Draw(t, "one more ACL") {
		options.ACLs = []sim.ACL{{Group: "no", Objects: []string{"/special/auth"}, Permission: "read"}}
	}
	s := startSite(t, options)
	s.drawAccounts(t, options.Accounts)
	s.drawNames(t, model.TrustedCACollection, "name", []string{"staff-ca", "Staff-CA", "no", "1", "Zoë's CA"})
	if scenario == "v8" {
		s.drawObjects(t)
	} else {
		s.drawSettings(t, switches)
	}
	return s
}

func (s *site) set(resource string, fields body) {
	s.check(s.server.Change(resource, func(b body) { maps.Copy(b, fields) }))
}

func (s *site) drawAccounts(t *rapid.T, extra int) {
	users, groups := s.keysByName(model.UsersCollection), s.keysByName(model.GroupsCollection)
	for i, name := range drawDistinct(t, "users", oddNames(), extra, extra) {
		s.set(model.UsersCollection+"/"+users[len(users)-1-i], body{"name": name})
	}
	for i, name := range drawDistinct(t, "groups", oddNames(), 0, 3) {
		s.set(model.GroupsCollection+"/"+groups[len(groups)-1-i], body{"name": name})
	}
	for _, group := range slices.Concat(groups[2:3], groups[len(groups)-2:]) {
		members := []string{}
		for _, i := range rapid.SliceOfDistinct(rapid.IntRange(0, len(users)-1), rapid.ID).Draw(t, "members") {
			members = append(members, users[i])
		}
		s.set(model.GroupsCollection+"/"+group, body{"members": members})
	}
}

func (s *site) drawNames(t *rapid.T, collection, field string, from []string) {
	keys := slices.DeleteFunc(s.keysByName(collection), func(key string) bool { return key == "local" })
	for i, name := range drawDistinct(t, collection, from, len(keys), len(keys)) {
		s.set(collection+"/"+keys[i], body{field: name})
	}
}

func (s *site) drawKey(t *rapid.T, collection string) string {
	keys := s.keysByName(collection)
	return keys[rapid.IntRange(0, len(keys)-1).Draw(t, collection)]
}

func drawAddresses(t *rapid.T) []string {
	return drawDistinct(t, "addresses", []string{"r1.example.com", "r2.example.com", "r3.example.com"}, 1, 3)
}

// drawSettings keeps the local backend, under which users can be edited.
func (s *site) drawSettings(t *rapid.T, switches sim.Switches) {
	backend, _ := s.body(model.SettingsResource)["backend"].(body)
	method := body{"selection": drawOne(t, "method", "passwd", "radius", "x509")}
	switch method["selection"] {
	case "passwd":
		backend["expiration_days"] = drawOne(t, "expiry", 0, 90)
		backend["minimum_password_strength"] = drawOne(t, "strength", "disabled", "good")
	case "radius":
		var servers []body
		for _, address := range drawAddresses(t) {
			servers = append(servers, body{
				"address": body{"selection": "fqdn", "value": address},
				"port":    drawOne(t, "port", 1812, 1645),
			})
		}
		method["servers"] = servers
		holders := []body{method}
		if switches.ProtocolOnServers {
			holders = servers
		}
		protocol := drawOne(t, "protocol", "", "pap", "chap")
		for _, holder := range holders {
			if protocol != "" {
				holder["authentication_protocol"] = protocol
			}
		}
		for _, server := range servers {
			server["shared_secret"] = s.server.StoreSecret("radius-secret")
		}
	case "x509":
		method["admin_fallback"] = true
		method["trusted_ca"] = s.drawKey(t, model.TrustedCACollection)
		if switches.NameFieldDN {
			method["dn"] = "CN"
		} else {
			method["username_attribute"] = drawOne(t, "attribute", "commonName", "emailAddress")
		}
	}
	s.set(model.SettingsResource, body{
		"method": method, "backend": backend, "require_commitlog": rapid.Bool().Draw(t, "commit log"),
	})
}

func (s *site) drawObjects(t *rapid.T) {
	s.set("management/accounting", body{"require_commitlog": rapid.Bool().Draw(t, "commit log")})
	s.set(model.SettingsResource, body{
		"made_up_banner":          drawOne(t, "banner", oddNames()...),
		"made_up_support_contact": drawOne[any](t, "contact", nil, "no", "007"),
		"made_up_help_links":      drawOne(t, "links", []string{}, []string{"1", "true"}),
		"made_up_lockout":         drawOne(t, "lock-out", body{"selection": "off"}, body{"selection": "timed", "made_up_minutes": 5}),
	})
	signed := body{"selection": "signed", "made_up_trusted_ca_list": s.drawKey(t, model.TrustedCACollection)}
	s.set("aaa/saml2", body{"made_up_signing": drawOne(t, "signing", body{"selection": "unsigned"}, signed)})

	s.drawNames(t, model.LDAPServersCollection, "name", []string{"corp", "Corp", "no", "rvale"})
	for _, key := range s.server.Keys(model.LDAPServersCollection) {
		tls := body{
			"selection":               "made_up_tls",
			"made_up_starttls":        rapid.Bool().Draw(t, "STARTTLS"),
			"made_up_trusted_ca_list": s.drawKey(t, model.TrustedCACollection),
		}
		s.set(model.LDAPServersCollection+"/"+key, body{
			"made_up_notice": "Made up",
			"encryption":     drawOne(t, "encryption", body{"selection": "disabled"}, tls),
		})
	}
	s.drawNames(t, model.LoginMethodsCollection, "title", []string{"Staff", "staff", "corp", "2"})
	for _, key := range []string{"method-2", "method-3"} {
		s.set(model.LoginMethodsCollection+"/"+key, body{"made_up_proof": s.drawProof(t)})
	}
}

func (s *site) drawProof(t *rapid.T) body {
	proof := body{"selection": drawOne(t, "proof", "password", "directory", "radius")}
	switch proof["selection"] {
	case "directory":
		proof["made_up_ldap_server"] = s.drawKey(t, model.LDAPServersCollection)
	case "radius":
		var servers []body
		for _, address := range drawAddresses(t) {
			servers = append(servers, body{
				"made_up_address":       address,
				"made_up_port":          1812,
				"made_up_shared_secret": s.server.StoreSecret("secret of " + address),
			})
		}
		proof["made_up_servers"] = servers
		proof["made_up_chap"] = rapid.Bool().Draw(t, "CHAP")
	}
	return proof
}
