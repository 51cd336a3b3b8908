package sim

import "github.com/spsauth/spsauth/internal/sim/servers"

// Scenarios lists the states that the appliance can start in.
func Scenarios() []string { return append(Firmware6Scenarios(), v8Scenario) }

// Firmware6Scenarios lists the scenarios whose aaa/settings has the documented body of 6.2.
func Firmware6Scenarios() []string { return []string{"fresh", "ad", "posix", "radius", "x509"} }

// seed fills the tree with the chosen scenario, spelled as the switches demand.
func (s *Server) seed() {
	s.live = tree{aclsPath: clone(append(stockACLs(), s.options.ACLs...))}
	s.live[webInterfacePath] = clone(object{"timeout": 10})
	staff := s.seedTrustedCAs("staff-ca", s.pki.staff)
	s.seedTrustedCAs("partner-ca", newAuthority("Example Partner CA"))
	if s.isV8() {
		s.seedV8()
	} else {
		s.seedSettings(staff)
	}
	s.seedAccounts()
}

func (s *Server) seedSettings(staffCAs string) {
	sw := s.options.Switches
	method, backend := object{"selection": "passwd"}, localBackend("disabled", 0)
	switch s.options.Scenario {
	case "fresh":
		backend = localBackend("good", 10)
	case "ad":
		backend = s.adBackend()
	case "posix":
		backend = s.posixBackend()
	case "radius":
		method = object{"selection": "radius", "servers": s.radiusServers()}
		sw.fillProtocol(method)
	case "x509":
		method = object{
			"selection":      "x509",
			"admin_fallback": true,
			"trusted_ca":     staffCAs,
			sw.nameField():   "commonName",
		}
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

func (s *Server) radiusServers() []any {
	server := func(address object, port int, secret string) object {
		return object{"address": address, "port": port, "shared_secret": s.seedPassword(secret)}
	}
	if s.options.Servers {
		return []any{server(host("ip", servers.IP), s.demo.RADIUSPort, servers.RADIUSSecret)}
	}
	return []any{
		server(host("fqdn", "radius1.example.com"), 1812, servers.RADIUSSecret+"-1"),
		server(host("ip", "192.0.2.32"), 1812, servers.RADIUSSecret+"-2"),
	}
}

// ldapServers returns the demo's server on port if it runs, and else the examples.
func (s *Server) ldapServers(port int, examples ...object) []object {
	if s.options.Servers {
		return []object{{"host": host("fqdn", servers.Host), "port": port}}
	}
	var list []object
	for _, example := range examples {
		list = append(list, object{"host": example, "port": 389})
	}
	return list
}

func (s *Server) adBackend() object {
	authority := s.pki.directory
	// The demo's user could not give a stored client key back for a login check.
	mutual := object{"enabled": false}
	if !s.options.Servers {
		client := authority.issueClient(hostName + "." + domainName)
		mutual = object{"enabled": true, "x509_identity": s.seedItem(identitiesPath, object{
			"certificate":  string(client.certPEM()),
			"private_key":  string(client.keyPEM()),
			"issuer_chain": []string{},
		})}
	}
	backend := s.adWithoutEncryption()
	backend["encryption"] = object{
		"selection":                "starttls",
		"server_certificate_check": object{"enabled": true, caField: string(authority.certPEM())},
		"client_authentication":    mutual,
	}
	return backend
}

func (s *Server) adWithoutEncryption() object {
	layout := servers.ADLayout()
	examples := []object{host("fqdn", "dc1.example.com"), host("fqdn", "dc2.example.com")}
	return object{
		"selection":     "ldap",
		"servers":       s.ldapServers(s.demo.AD.Port, examples...),
		"user_base_dn":  layout.UserBaseDN,
		"group_base_dn": layout.GroupBaseDN,
		"bind_dn":       layout.BindDN,
		"bind_password": s.seedPassword(layout.BindPassword),
		"schema": object{
			"selection":         "ad",
			"membership_check":  object{"enabled": true, "nested_groups": false},
			"memberof_check":    object{"enabled": true, "memberof_user_attribute": "memberOf"},
			"user_dn_in_groups": []object{},
		},
	}
}

func (s *Server) posixBackend() object {
	layout, memberOf := servers.POSIXLayout(), object{"enabled": false}
	if s.options.Switches.OffFieldsRequired {
		memberOf["memberof_group_objectclass"] = "groupOfNames"
	}
	return object{
		"selection":     "ldap",
		"servers":       s.ldapServers(s.demo.POSIX.Port, host("ip", "192.0.2.10")),
		"user_base_dn":  layout.UserBaseDN,
		"group_base_dn": layout.GroupBaseDN,
		"bind_dn":       layout.BindDN,
		"bind_password": s.seedPassword(layout.BindPassword),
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
