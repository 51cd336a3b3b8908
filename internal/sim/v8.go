package sim

import (
	"net/http"
	"slices"
)

// This file has what is documented of firmware 7 and 8. What is not is in v8_made_up.go.

const (
	v8Scenario = "v8"
	v8Firmware = "8.0.0"

	methodsPath     = "aaa/login_methods"
	ldapServersPath = "aaa/ldap_servers"
	samlPath        = "aaa/saml2"
	accountingPath  = "management/accounting"

	localMethod = "local"

	// The seeded keys are fixed, so that every run lists the items in the same order.
	plainServerKey = "server-1"
	tlsServerKey   = "server-2"
)

func (s *Server) isV8() bool { return s.options.Scenario == v8Scenario }

// v8Resources turns the resources of 6.2 into those of the scenario v8.
func v8Resources(sw Switches) []resource {
	kept := slices.DeleteFunc(resources(sw), func(r resource) bool { return r.path == settingsPath })
	return slices.Concat(kept, madeUpResources(), []resource{
		{
			path: ldapServersPath, kind: collection, privilege: aaaPrivilege,
			references: map[string]string{"bind_password": passwordsPath, madeUpCAField: trustedCAsPath},
			check:      sw.checkLDAPServer, uniqueNames: true,
		},
		{
			path: accountingPath, kind: document, privilege: basicPrivilege,
			check: func(body *node) { body.field("require_commitlog").boolean() },
		},
	})
}

func (sw Switches) checkLDAPServer(body *node) {
	body.field("name").text()
	sw.checkDirectory(body)
	encryption := body.field("encryption")
	if encryption.selection("disabled", madeUpTLS) == madeUpTLS {
		checkMadeUpTLS(encryption)
	}
	if body.has(noticeField) {
		body.field(noticeField).text()
	}
}

func (s *Server) seedV8() {
	s.live[accountingPath] = object{"require_commitlog": false}
	s.live[ldapServersPath+"/"+plainServerKey] = clone(asLDAPServer("corp", s.posixBackend()))
	s.live[ldapServersPath+"/"+tlsServerKey] = clone(s.withMadeUpTLS(asLDAPServer("corp-tls", s.adWithoutEncryption())))
	s.seedMadeUp()
}

func asLDAPServer(name string, backend object) object {
	delete(backend, "selection")
	backend["name"] = name
	return backend
}

func (s *Server) loginMethods(c call) (reply, *refusal) {
	if !s.isV8() {
		return reply{}, s.notFound()
	}
	return methods{http.MethodGet: func(call) (reply, *refusal) {
		return reply{fields: s.live.madeUpOffer()}, nil
	}}.handle(c)
}
