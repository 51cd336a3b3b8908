package sim

// EVERY BODY IN THIS FILE IS MADE UP. The vendor's login_methods, saml2, later aaa/settings and the
// TLS part of an LDAP server are unknown to this project. These stand-ins exercise an editor that
// knows none of their fields. No appliance has them, and no code outside the simulator may rely on them.

import (
	"errors"
	"maps"
	"math"
	"net/netip"
	"path"
)

const (
	noticeField = "made_up_notice"
	notice      = "Made up by the simulator: no appliance has these fields"

	madeUpTLS     = "made_up_tls"
	madeUpCAField = "made_up_trusted_ca_list"
)

// Caveat returns the lines that tell a person what is made up in the scenario, if anything is.
func (s *Server) Caveat() []string {
	if !s.isV8() {
		return nil
	}
	return []string{
		"MADE UP: the login methods, saml2, aaa/settings and the TLS part of",
		"an LDAP server. No real SPS 7 or 8 has these made_up_ fields.",
	}
}

func madeUpResources() []resource {
	return []resource{
		{path: settingsPath, kind: document, privilege: aaaPrivilege, check: checkMadeUpSettings},
		{
			path: methodsPath, kind: collection, privilege: aaaPrivilege,
			references: map[string]string{
				"made_up_ldap_server":   ldapServersPath,
				"made_up_shared_secret": passwordsPath,
			},
			check: checkMadeUpMethod, permit: permitMadeUpMethod,
		},
		{
			path: samlPath, kind: document, privilege: aaaPrivilege,
			references: map[string]string{madeUpCAField: trustedCAsPath},
			check:      checkMadeUpSAML,
		},
	}
}

func (s *Server) seedMadeUp() {
	s.live[settingsPath] = clone(object{
		noticeField:               notice,
		"made_up_banner":          "Authorised use only",
		"made_up_idle_minutes":    20,
		"made_up_show_last_login": true,
		"made_up_help_links":      []string{"https://help.example.com/sps"},
		"made_up_support_contact": nil,
		"made_up_lockout":         object{"selection": "timed", "made_up_minutes": 10},
	})
	s.live[samlPath] = clone(object{
		noticeField:         notice,
		"made_up_entity_id": "https://" + hostName + "." + domainName + "/saml2",
		"made_up_signing":   object{"selection": "unsigned"},
	})
	var servers []object
	for _, server := range s.radiusServers() {
		servers = append(servers, object{
			"made_up_address":       lookup[string](server, "address", "value"),
			"made_up_port":          lookup[int](server, "port"),
			"made_up_shared_secret": lookup[string](server, "shared_secret"),
		})
	}
	add := func(key, title string, proof object) {
		s.live[methodsPath+"/"+key] = clone(object{
			noticeField:       notice,
			"title":           title,
			"made_up_enabled": true,
			"made_up_proof":   proof,
		})
	}
	add(localMethod, "Local", object{"selection": "password"})
	add("method-2", "Directory", object{"selection": "directory", "made_up_ldap_server": plainServerKey})
	add("method-3", "RADIUS", object{"selection": "radius", "made_up_chap": false, "made_up_servers": servers})
}

func (s *Server) withMadeUpTLS(server object) object {
	server[noticeField] = "The simulator made up this body's encryption"
	server["encryption"] = object{
		"selection":        madeUpTLS,
		"made_up_starttls": true,
		madeUpCAField:      s.seedTrustedCAs("directory-ca", s.pki.directory),
	}
	return server
}

func checkMadeUpTLS(encryption *node) {
	encryption.field("made_up_starttls").boolean()
	encryption.field(madeUpCAField).key()
}

func checkMadeUpSettings(body *node) {
	body.field(noticeField).text()
	body.field("made_up_banner").text()
	body.field("made_up_idle_minutes").integer(5, 720)
	body.field("made_up_show_last_login").boolean()
	body.field("made_up_support_contact").textOrNull()
	for _, link := range body.field("made_up_help_links").list(0) {
		link.text()
	}
	lockout := body.field("made_up_lockout")
	if lockout.selection("off", "timed") == "timed" {
		lockout.field("made_up_minutes").integer(1, 720)
	}
}

func checkMadeUpSAML(body *node) {
	body.field(noticeField).text()
	body.field("made_up_entity_id").text()
	signing := body.field("made_up_signing")
	if signing.selection("unsigned", "signed") == "signed" {
		signing.field(madeUpCAField).key()
	}
}

func checkMadeUpMethod(body *node) {
	body.field(noticeField).text()
	body.field("title").text()
	body.field("made_up_enabled").boolean()
	proof := body.field("made_up_proof")
	switch proof.selection("password", "directory", "radius") {
	case "directory":
		proof.field("made_up_ldap_server").key()
	case "radius":
		proof.field("made_up_chap").boolean()
		for _, server := range proof.field("made_up_servers").list(1) {
			address := server.field("made_up_address")
			if !hostPattern.MatchString(address.text()) {
				address.refuse("must be an IPv4 address or a domain name")
			}
			server.field("made_up_port").integer(1, math.MaxUint16)
			server.field("made_up_shared_secret").key()
		}
	}
}

func permitMadeUpMethod(_ tree, p string, body any) *refusal {
	if path.Base(p) == localMethod && lookup[string](body, "made_up_proof", "selection") != "password" {
		return badBody("SemanticError", p,
			"is built in: it cannot be deleted, and its made_up_proof must stay password")
	}
	return nil
}

// madeUpOffer is the reply of /api/authentication/login_methods, of which only that name is known.
func (t tree) madeUpOffer() object {
	offered := []object{}
	for _, p := range t.children(methodsPath) {
		if lookup[bool](t[p], "made_up_enabled") {
			offered = append(offered, object{"key": path.Base(p), "title": lookup[string](t[p], "title")})
		}
	}
	return object{"login_methods": offered, noticeField: notice}
}

// madeUpAsSettings returns the 6.2 settings under which a login goes as it does by that method.
func (t tree) madeUpAsSettings(id string) (object, error) {
	body := t[methodsPath+"/"+id]
	if !lookup[bool](body, "made_up_enabled") {
		return nil, errors.New("that login method does not exist or is not enabled")
	}
	method, backend := object{"selection": "passwd"}, object{"selection": "local"}
	proof := lookup[object](body, "made_up_proof")
	switch proof["selection"] {
	case "directory":
		maps.Copy(backend, lookup[object](t[ldapServersPath+"/"+lookup[string](proof, "made_up_ldap_server")]))
		backend["selection"] = "ldap"
		encryption := lookup[object](backend, "encryption")
		if encryption["selection"] == madeUpTLS {
			backend["encryption"] = t.madeUpAsEncryption(encryption)
		}
	case "radius":
		method = madeUpAsRADIUS(proof)
	}
	return object{"method": method, "backend": backend}, nil
}

func (t tree) madeUpAsEncryption(tls object) object {
	selection := "ssl"
	if lookup[bool](tls, "made_up_starttls") {
		selection = "starttls"
	}
	return object{
		"selection":                selection,
		"server_certificate_check": object{"enabled": true, caField: t.authorities(lookup[string](tls, madeUpCAField))},
		"client_authentication":    object{"enabled": false},
	}
}

func madeUpAsRADIUS(proof object) object {
	var servers []object
	for _, server := range lookup[[]any](proof, "made_up_servers") {
		address := host("fqdn", lookup[string](server, "made_up_address"))
		if _, err := netip.ParseAddr(lookup[string](address, "value")); err == nil {
			address["selection"] = "ip"
		}
		servers = append(servers, object{
			"address":       address,
			"port":          lookup[any](server, "made_up_port"),
			"shared_secret": lookup[any](server, "made_up_shared_secret"),
		})
	}
	protocol := "pap"
	if lookup[bool](proof, "made_up_chap") {
		protocol = "chap"
	}
	return object{"selection": "radius", protocolField: protocol, "servers": servers}
}
