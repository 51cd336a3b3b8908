package sim

// Scenarios lists the states that the appliance can start in.
func Scenarios() []string { return []string{"fresh", "ad", "posix", "radius", "x509"} }

// seed fills the tree with the chosen scenario, spelled as the switches demand.
func (s *Server) seed() {
	sw := s.options.Switches
	s.live = tree{aclsPath: clone(append(stockACLs(), s.options.ACLs...))}
	staff := s.seedTrustedCAs("staff-ca", s.pki.staff)
	s.seedTrustedCAs("partner-ca", newAuthority("Example Partner CA"))

	method, backend := object{"selection": "passwd"}, localBackend("disabled", 0)
	switch s.options.Scenario {
	case "fresh":
		backend = localBackend("good", 10)
	case "ad":
		backend = s.adBackend()
	case "posix":
		backend = s.posixBackend()
	case "radius":
		method = object{"selection": "radius", "servers": []any{
			object{"address": host("fqdn", "radius1.example.com"), "port": 1812, "shared_secret": s.seedPassword("demo-radius-secret-1")},
			object{"address": host("ip", "192.0.2.32"), "port": 1812, "shared_secret": s.seedPassword("demo-radius-secret-2")},
		}}
		sw.fillProtocol(method)
	case "x509":
		method = object{"selection": "x509", "admin_fallback": true, "trusted_ca": staff, sw.nameField(): "commonName"}
		if sw.NameFieldDN {
			method[sw.nameField()] = "CN"
		}
	}
	settings := object{"method": method, "backend": backend, "require_commitlog": false}
	if sw.UnknownFields {
		settings[madeUpTopField] = "Authorised use only"
		if backend["selection"] == "local" {
			backend[madeUpLocalField] = 7
		} else {
			backend[madeUpLDAPField] = 30
		}
	}
	s.live[settingsPath] = clone(settings)
	s.seedAccounts()
}

func (s *Server) seedItem(collection string, body object) (key string) {
	key = s.newKey(collection)
	s.live[collection+"/"+key] = clone(body)
	return key
}

func (s *Server) seedPassword(plain string) (key string) {
	return s.seedItem(passwordsPath, object{"plain": plain})
}

func (s *Server) seedTrustedCAs(name string, authority identity) (key string) {
	return s.seedItem(trustedCAsPath, object{
		"name":             name,
		"authorities":      []object{{"certificate": string(authority.certPEM()), "crl": nil}},
		"dn_check":         object{"enabled": false},
		"dns_lookup":       false,
		"strict_hostcheck": false,
	})
}

func host(selection, value string) object { return object{"selection": selection, "value": value} }

func localBackend(strength string, history int) object {
	return object{
		"selection":                   "local",
		"cracklib_enabled":            false,
		"expiration_days":             0,
		"minimum_password_strength":   strength,
		"remember_previous_passwords": history,
	}
}

func (s *Server) adBackend() object {
	authority := newAuthority("Example Directory CA")
	client := authority.issueClient(hostName + "." + domainName)
	return object{
		"selection": "ldap",
		"servers": []object{
			{"host": host("fqdn", "dc1.example.com"), "port": 389},
			{"host": host("fqdn", "dc2.example.com"), "port": 389},
		},
		"user_base_dn":  "ou=Staff,dc=example,dc=com",
		"group_base_dn": "ou=Groups,dc=example,dc=com",
		"bind_dn":       "svc-sps@example.com",
		"bind_password": s.seedPassword("demo-bind-secret"),
		"schema": object{
			"selection":         "ad",
			"membership_check":  object{"enabled": true, "nested_groups": false},
			"memberof_check":    object{"enabled": true, "memberof_user_attribute": "memberOf"},
			"user_dn_in_groups": []object{},
		},
		"encryption": object{
			"selection":                "starttls",
			"server_certificate_check": object{"enabled": true, caField: string(authority.certPEM())},
			"client_authentication": object{"enabled": true, "x509_identity": s.seedItem(identitiesPath, object{
				"certificate":  string(client.certPEM()),
				"private_key":  string(client.keyPEM()),
				"issuer_chain": []string{},
			})},
		},
	}
}

func (s *Server) posixBackend() object {
	memberOf := object{"enabled": false}
	if s.options.Switches.OffFieldsRequired {
		memberOf["memberof_group_objectclass"] = "groupOfNames"
	}
	return object{
		"selection":     "ldap",
		"servers":       []object{{"host": host("ip", "192.0.2.10"), "port": 389}},
		"user_base_dn":  "ou=People,dc=example,dc=com",
		"group_base_dn": "ou=Groups,dc=example,dc=com",
		"bind_dn":       "cn=sps,ou=Services,dc=example,dc=com",
		"bind_password": s.seedPassword("demo-bind-secret"),
		"schema": object{
			"selection":          "posix",
			"username_attribute": "uid",
			"membership_check":   object{"enabled": true, "member_uid_attribute": "memberUid"},
			"memberof_check":     memberOf,
			"user_dn_in_groups":  []object{{"object_class": "groupOfNames", "attribute": "member"}},
		},
		"encryption": object{"selection": "disabled"},
	}
}
