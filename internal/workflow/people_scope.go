package workflow

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
)

// accessScope says which parts of a change bear on who has access.
//
// From SPS 7 on, a comparison reads one LDAP server on each side. The fields of a login method are not known,
// but its references are: a server's people count on each side of the change on which a login refers to it.
type accessScope struct {
	draft  model.Draft
	impact impact.Impact
}

func scopeOf(draft model.Draft) accessScope {
	return accessScope{draft: draft, impact: impact.Of(draft)}
}

func (r Review) scope() accessScope { return accessScope{draft: r.Draft, impact: r.impact} }

func isLDAPServer(resource string) bool { return path.Dir(resource) == model.LDAPServersCollection }

// ldapServers includes those that the draft deletes.
func ldapServers(draft model.Draft) []model.Listed {
	return slices.DeleteFunc(draft.Objects(), func(o model.Listed) bool { return !isLDAPServer(o.Resource) })
}

// use says on which sides of the change people have access through a resource.
func (s accessScope) use(resource string) impact.Use {
	if !isLDAPServer(resource) {
		return impact.Use{Before: true, After: true}
	}
	return s.impact.UseOf(resource)
}

// sides are the resources that a comparison reads, on live and in the draft. One is empty if nobody has access
// through the resource then.
type sides struct{ before, after string }

// sidesOf returns what to read for a resource. If just one LDAP server goes out of use and just one comes into
// use, the two are compared with each other.
func (s accessScope) sidesOf(resource string) sides {
	use := s.use(resource)
	switch {
	case use.Before && use.After:
		return sides{before: resource, after: resource}
	case !use.Before && !use.After:
		return sides{}
	}
	var leaving, coming []string
	for _, server := range ldapServers(s.draft) {
		switch s.use(server.Resource) {
		case impact.Use{Before: true}:
			leaving = append(leaving, server.Resource)
		case impact.Use{After: true}:
			coming = append(coming, server.Resource)
		}
	}
	switch {
	case len(leaving) == 1 && len(coming) == 1:
		return sides{before: leaving[0], after: coming[0]}
	case use.Before:
		return sides{before: resource}
	}
	return sides{after: resource}
}

// main is the resource that a comparison goes by. With no directory on either side, that is the settings.
func (s sides) main() string { return cmp.Or(s.after, s.before, model.SettingsResource) }

func (s sides) has(resource string) bool { return resource == s.before || resource == s.after }

// testCompares reports whether a login test of a resource has what it takes to compare access.
func (s accessScope) testCompares(resource string) bool {
	return s.changesDirectory(resource) && s.sidesOf(resource).main() == resource
}

// changesDirectory reports whether the change alters the directory of a resource, or switches to or from it.
func (s accessScope) changesDirectory(resource string) bool {
	before := s.draft.Live(resource)
	after := s.draft.Document(resource)
	use := s.use(resource)
	if use.Before != use.After {
		return true
	}
	_, was := directory.SettingsOf(before, nil)
	_, is := directory.SettingsOf(after, nil)
	return use.After && (was || is) && !userDatabase(before).Equal(userDatabase(after))
}

// changedServers returns the LDAP servers through which people may gain or lose access.
func (s accessScope) changedServers() []model.Listed {
	return slices.DeleteFunc(ldapServers(s.draft), func(o model.Listed) bool { return !s.changesDirectory(o.Resource) })
}

// isOpaque reports whether a resource may decide who has access, by fields that are not known.
func (s accessScope) isOpaque(resource string) bool {
	if resource == model.SettingsResource {
		return model.LoginOf(s.draft.Document(resource)).Method == ""
	}
	return strings.HasPrefix(resource, "aaa/") && !model.InLocalDatabase(resource) && !isLDAPServer(resource)
}

// uncompared returns a sentence on each thing that bears on access, and that a result leaves out.
func (s accessScope) uncompared(result *AccessResult) []string {
	var notes, unread []string
	for _, object := range s.draft.Objects() {
		switch {
		case object.Action != "" && s.isOpaque(object.Resource):
			notes = append(notes, s.opaqueNote(object))
		case !isLDAPServer(object.Resource) || result.sides.has(object.Resource):
		case s.changesDirectory(object.Resource):
			notes = append(notes, s.serverNote(object))
		case s.use(object.Resource).After:
			unread = append(unread, object.Title())
		}
	}
	if isLDAPServer(result.resource) && len(result.Effect.Changes) > 0 && len(unread) > 0 {
		notes = append(notes, "The same people may have access through what was not read: "+
			strings.Join(unread, ", ")+".")
	}
	return notes
}

// opaqueNote says what is known of a resource whose fields are not: the LDAP servers that it refers to.
func (s accessScope) opaqueNote(object model.Listed) string {
	note := "spsauth does not know the fields of " + object.Title() + ", or what their change means for access."
	before := s.serversOf(s.draft.Live(object.Resource))
	after := s.serversOf(s.draft.Document(object.Resource))
	switch {
	case before == "" && after == "":
		return note
	case before == after:
		return note + " It refers to " + after + ", now and afterwards."
	case object.Action == model.Added:
		return note + " It refers to " + after + "."
	case object.Action == model.Removed:
		return note + " It refers to " + before + "."
	}
	const none = "no LDAP server"
	return note + " It refers to " + cmp.Or(before, none) + " now, and to " + cmp.Or(after, none) + " afterwards."
}

// serversOf names the LDAP servers that a document refers to. It is empty if there are none.
func (s accessScope) serversOf(doc model.Value) string {
	var titles []string
	for _, server := range ldapServers(s.draft) {
		if doc.Holds(model.Reference(model.LDAPServersCollection, path.Base(server.Resource))) {
			titles = append(titles, server.Title())
		}
	}
	return strings.Join(titles, " and ")
}

func (s accessScope) serverNote(server model.Listed) string {
	use := s.use(server.Resource)
	what := "changes"
	switch {
	case !use.Before:
		what = "comes into use"
	case !use.After:
		what = "goes out of use"
	}
	return server.Title() + " " + what + ", and its people were not compared."
}

// qualified returns a result that also says what it leaves out of the change. The result may be nil.
func (s accessScope) qualified(result *AccessResult) *AccessResult {
	if result == nil || result.Unknown != "" {
		return result
	}
	qualified := *result
	qualified.Effect.Uncompared = s.uncompared(result)
	if len(qualified.Effect.Uncompared) > 0 && !isLDAPServer(result.resource) && !s.changesKnownAccounts() {
		qualified.Unknown = notKnownWho + strings.Join(qualified.Effect.Uncompared, " ")
	}
	return &qualified
}

// changesKnownAccounts reports whether the change has a part that can be compared without an LDAP server of
// SPS 7 and later: local users and groups, or the settings of SPS 6.
func (s accessScope) changesKnownAccounts() bool {
	return slices.ContainsFunc(s.draft.Writes(), func(w model.Write) bool {
		return model.InLocalDatabase(w.Resource) || w.Resource == model.SettingsResource && !s.isOpaque(w.Resource)
	})
}

// ResourceToCompare returns the resource whose change decides who has access. wanted is --resource, which
// a file of all of AAA may lack, or give with an LDAP server's name in place of its key.
func (r Review) ResourceToCompare(wanted string) (string, error) {
	changed := r.scope().changedServers()
	switch {
	case r.Whole && wanted != model.SettingsResource:
		return namedServer(r.Draft, wanted)
	case isLDAPServer(wanted):
		return wanted, nil
	case len(changed) == 1, len(changed) == 2 && r.scope().sidesOf(changed[0].Resource).has(changed[1].Resource):
		return changed[0].Resource, nil
	case len(changed) > 1 && r.Whole:
		return "", Problem("the file changes several LDAP servers or their use; say which LDAP server to compare",
			passOneOf(changed))
	}
	return model.SettingsResource, nil
}

// serverCalled returns the resource of the LDAP server that a path names, by its key or by a name that no
// other has. Any other path comes back as it is.
func serverCalled(draft model.Draft, wanted string) string {
	named := slices.DeleteFunc(ldapServers(draft), func(o model.Listed) bool { return pathByName(o) != wanted })
	if len(named) != 1 || slices.Contains(draft.Resources(), wanted) {
		return wanted
	}
	return named[0].Resource
}

func namedServer(draft model.Draft, wanted string) (string, error) {
	resource := serverCalled(draft, wanted)
	if isLDAPServer(resource) && slices.Contains(draft.Resources(), resource) {
		return resource, nil
	}
	servers := ldapServers(draft)
	if len(servers) == 0 {
		return "", Problem("there is no LDAP server for --resource to name", "Leave out --resource.")
	}
	return "", Problem(wanted+" is not an LDAP server", passOneOf(servers))
}

func pathByName(server model.Listed) string { return model.LDAPServersCollection + "/" + server.Name }

func passOneOf(servers []model.Listed) string {
	names := make([]string, len(servers))
	for i, server := range servers {
		names[i] = pathByName(server)
	}
	slices.Sort(names)
	return "Pass --resource with one of " + strings.Join(names, ", ") + "."
}
