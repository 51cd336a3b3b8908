package audit

import (
	"cmp"
	"path"

	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
)

// The login methods of firmware 6.
const (
	byPassword    = "passwd"
	byRADIUS      = "radius"
	byCertificate = "x509"
)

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
}

// ldap is where the draft describes one directory.
type ldap struct {
	resource string
	base     model.Path  // of its fields within the resource
	fields   model.Value // the object at base
	name     string      // for the middle of a sentence
}

// at points a result to one of the directory's fields.
func (l ldap) at(r Result, field ...string) Result { return r.at(l.resource, l.base.Child(field...)...) }

func subjectOf(f Facts, warnDays int) *subject {
	s := &subject{Facts: f, warnDays: warnDays, settings: f.Draft.Document(model.SettingsResource)}
	s.login = model.LoginOf(s.settings)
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
		s.partial = []Result{s.unread("The login settings as a whole", "AAA")}
	}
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
	const look = "Look it up in the appliance's web interface."
	switch {
	case s.HasObjects:
		return unknown("spsauth does not know the field in which this firmware says "+what+".", look)
	case !s.settings.Exists():
		return s.unread("The login settings", "AAA")
	}
	return unknown("The settings do not say "+what+" in a way that spsauth knows.", look)
}
