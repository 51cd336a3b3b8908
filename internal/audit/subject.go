package audit

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
)

// The login methods of firmware 6.
const (
	byPassword    = "passwd"
	byRADIUS      = "radius"
	byCertificate = "x509"
)

const lookItUp = "Look it up in the appliance's web interface."

// subject is the facts, with what several rules work out from them.
type subject struct {
	Facts
	warnDays int

	settings model.Value
	login    model.Login // its method is empty unless the settings of firmware 6 were read
	ldap     []ldap      // the directories that logins are known to use

	// partial has an unknown result if logins may depend on more than is known. No rule about all
	// servers, certificates or people can pass then.
	partial []Result

	// On firmware 7 and later: the resources that logins depend on, and the names of the login methods
	// that may have servers or people of their own.
	used         map[string]bool
	otherMethods []string

	local func() localPeople // worked out when it is first needed
}

func subjectOf(f Facts, warnDays int) *subject {
	s := &subject{Facts: f, warnDays: warnDays, settings: f.Draft.Document(model.SettingsResource)}
	s.login = model.LoginOf(s.settings)
	s.local = sync.OnceValue(s.readLocalPeople)
	if s.login.Directory {
		s.ldap = []ldap{{
			resource: model.SettingsResource,
			base:     model.Path{"backend"},
			fields:   s.settings.Get("backend"),
			name:     "the directory",
		}}
	}
	switch {
	case s.login.Method == "":
		s.findServers()
	case !s.login.Directory && s.settings.Get("backend", "selection").Text() != "local":
		s.partial = []Result{s.fieldUnknown("where users are kept")}
	}
	return s
}

// findServers finds the LDAP servers of firmware 7 and later that a login method refers to. Where the
// methods are not at hand, as with one file, every server counts.
func (s *subject) findServers() {
	var servers, methods []string
	for _, resource := range s.Draft.Resources() {
		switch path.Dir(resource) {
		case model.LDAPServersCollection:
			servers = append(servers, resource)
		case model.LoginMethodsCollection:
			methods = append(methods, resource)
		}
	}
	used, complete := impact.InUse(s.Draft)
	s.used = used
	for _, resource := range methods {
		doc := s.Draft.Document(resource)
		builtIn := path.Base(resource) == impact.LocalMethod || strings.EqualFold(doc.Name(), impact.LocalMethod)
		if doc.Exists() && !builtIn && !usesOnlyLDAP(doc) {
			s.otherMethods = append(s.otherMethods, cmp.Or(doc.Name(), path.Base(resource)))
		}
	}
	for _, resource := range servers {
		doc := s.Draft.Document(resource)
		if doc.Exists() && (used[resource] || len(methods) == 0) {
			name := "the directory " + cmp.Or(doc.Name(), path.Base(resource))
			s.ldap = append(s.ldap, ldap{resource: resource, fields: doc, name: name})
		}
	}
	// One server's file is all that was asked about, so the rules about servers may pass on it.
	oneServer := s.Offline && len(methods) == 0 && len(s.ldap) > 0
	if !oneServer && (!complete || len(methods) == 0) {
		refused := s.refused(model.SettingsResource, model.LoginMethodsCollection, model.LDAPServersCollection)
		s.partial = []Result{s.unread("Some of the login settings", "AAA").missingEnd(refused)}
	}
}

// refused reports whether the appliance kept one of the resources, or an object in it, from this account.
func (s *subject) refused(resources ...string) bool {
	return slices.ContainsFunc(s.Refused, func(r string) bool {
		return slices.Contains(resources, r) || slices.Contains(resources, path.Dir(r))
	})
}

// usesOnlyLDAP reports whether a login method refers to an LDAP server, and to no other object or secret.
func usesOnlyLDAP(method model.Value) bool {
	found := false
	for _, leaf := range method.Leaves() {
		switch {
		case leaf.Collection() == model.LDAPServersCollection:
			found = true
		case leaf.Kind() == model.KindReference, leaf.Kind() == model.KindSecret:
			return false
		}
	}
	return found
}

// unread is the verdict on something that the facts lack, and that a privilege lets an account read.
func (s *subject) unread(what, privilege string) Result {
	if s.Offline {
		return unknown(what+" cannot be seen in the file.", "Run the audit against the appliance.")
	}
	return unknown(what+" could not be read.", "Run the audit with an account that can read "+privilege+".")
}

// fieldUnknown is the verdict on a setting that is not where firmware 6 has it.
func (s *subject) fieldUnknown(what string) Result {
	switch {
	case s.HasObjects:
		return unknown("On this firmware, spsauth cannot tell "+what+".", lookItUp)
	case !s.settings.Exists():
		return s.unread("The login settings", "AAA")
	}
	return unknown("From these settings, spsauth cannot tell "+what+".", lookItUp)
}
