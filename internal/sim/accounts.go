package sim

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/sim/servers"
)

// Password is the password that every account starts with.
const Password = servers.Password

const (
	administrator = "admin"

	// The vendor's lists of characters that names cannot have.
	notInUserNames  = `/\[]:;|=+*?<>"`
	notInGroupNames = notInUserNames + "@,"

	// seededPasswordTime is fixed, so that every run shows the same date: 2026-01-01T00:00:00Z.
	seededPasswordTime = 1767225600
)

type account struct {
	name   string
	groups []string
}

func localAccounts() []account {
	return []account{
		{administrator, nil},
		{"operator", []string{"auth-write", "policies-view"}},
		{"aaa-only", []string{"auth-write"}},
		{"auditor", []string{"auth-view"}},
		{"guest", []string{"search"}},
	}
}

// seedAccounts adds the users, and a group for each stock ACL row.
func (s *Server) seedAccounts() {
	users := localAccounts()
	// These scenarios prove who jsmith is, but look for the groups in the local database.
	if s.options.Servers && (s.options.Scenario == "radius" || s.options.Scenario == "x509" || s.isV8()) {
		users = append(users, account{"jsmith", []string{"auth-write", "policies-view"}})
	}
	members := map[string][]string{}
	for _, user := range users {
		key := s.seedUser(user.name)
		for _, group := range user.groups {
			members[group] = append(members[group], key)
		}
	}
	for _, row := range stockACLs() {
		s.seedItem(groupsPath, object{"name": row.Group, "members": append([]string{}, members[row.Group]...)})
	}
	for i := range s.options.Accounts {
		key := s.seedUser(fmt.Sprintf("user-%05d", i))
		s.seedItem(groupsPath, object{"name": fmt.Sprintf("team-%05d", i), "members": []string{key}})
	}
}

func nameOf(body any) string { return lookup[string](body, "name") }

// named lists the paths of the items of a collection that have the name.
func (t tree) named(collection, name string) []string {
	return slices.DeleteFunc(t.children(collection), func(p string) bool { return nameOf(t[p]) != name })
}

// groupsOf returns the names of a user's groups, and whether the user exists.
func (t tree) groupsOf(user string) (groups map[string]bool, ok bool) {
	found := t.named(usersPath, user)
	if len(found) == 0 {
		return nil, false
	}
	groups = map[string]bool{}
	for _, p := range t.children(groupsPath) {
		if slices.Contains(lookup[[]any](t[p], "members"), any(path.Base(found[0]))) {
			groups[nameOf(t[p])] = true
		}
	}
	return groups, true
}

func (t tree) acceptsPassword(user, password string) bool {
	return password != "" && slices.ContainsFunc(t.named(usersPath, user), func(p string) bool {
		return password == t.secret(lookup[string](t[p], "password"))
	})
}

func (t tree) secret(key string) string { return lookup[string](t[passwordsPath+"/"+key], "plain") }

func checkName(body *node, forbidden string) {
	name := body.field("name")
	if strings.ContainsAny(name.text(), forbidden) {
		name.refuse("must not contain any of %s", forbidden)
	}
}

func checkUser(body *node) {
	checkName(body, notInUserNames)
	body.field("password").key()
	body.field("password_created").integer(0, math.MaxInt64)
}

func checkGroup(body *node) {
	checkName(body, notInGroupNames)
	listed := map[string]bool{}
	for _, member := range body.field("members").list(0) {
		member.key()
		if listed[member.text()] {
			member.refuse("repeats an earlier member")
		}
		listed[member.text()] = true
	}
}

// permitUser keeps admin in place, and editable under every backend.
func permitUser(view tree, p string, body any) *refusal {
	switch {
	case nameOf(view[p]) != administrator:
		return permitUnlessLDAP(view, p, body)
	case body == nil:
		return badBody("SemanticError", p, "is admin, who cannot be deleted")
	case nameOf(body) != administrator:
		return badBody("SemanticError", "name", "must stay admin, who cannot be renamed")
	}
	return nil
}

func (sw Switches) permitGroup(view tree, p string, body any) *refusal {
	if sw.LDAPFreezesGroups {
		return permitUnlessLDAP(view, p, body)
	}
	return nil
}

func permitUnlessLDAP(view tree, p string, _ any) *refusal {
	if lookup[string](view[settingsPath], "backend", "selection") == "ldap" {
		return badBody("SemanticError", path.Dir(p),
			"cannot be edited while the backend is LDAP; write the local backend to "+settingsPath+" first")
	}
	return nil
}

// seedUser returns the key of a new user with the stock password.
func (s *Server) seedUser(name string) string {
	return s.seedItem(usersPath, object{
		"name":             name,
		"password":         s.seedPassword(Password),
		"password_created": seededPasswordTime,
	})
}
