package directory

import (
	"fmt"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

// User is a user's entry, with the attributes that the membership rules read.
type User struct {
	name            string // the one that found the entry
	entry           *ldap.Entry
	activeDirectory bool
}

// DN returns the entry's distinguished name.
func (u User) DN() string { return u.entry.DN }

// FindUser returns the one entry under the user base DN that has a login name.
func (c *Conn) FindUser(schema Schema, name string) (User, Gaps, error) {
	search := c.searcher()
	filter := schema.userFilter(name)
	found, err := search.below(c.settings.UserBase, filter, schema.userAttributes()...)
	switch {
	case err != nil:
		return User{}, search.gaps, searchProblem(err)
	case len(found) == 0:
		return User{}, search.gaps, c.noSuchUser(schema, name, search.gaps)
	case len(found) > 1 || search.gaps.Truncated:
		return User{}, search.gaps, c.ambiguousUser(name, dnsOf(found), search.gaps)
	}
	user := User{name: name, entry: found[0], activeDirectory: schema.ActiveDirectory}
	kind := user.NoPerson()
	if kind != "" {
		detail := fmt.Sprintf("The name %s is that of %s, which is no person: %s.", name, kind, user.DN())
		return User{}, search.gaps, failed(detail, "Name a person's account.")
	}
	return user, search.gaps, nil
}

func (s Schema) userFilter(name string) string {
	if s.ActiveDirectory {
		return "(|" + equals("sAMAccountName", name) + equals("userPrincipalName", name) + ")"
	}
	return equals(s.NameAttribute, name)
}

// nameAttributes are those that userFilter looks in, the usual one first.
func (s Schema) nameAttributes() []string {
	if s.ActiveDirectory {
		return []string{"sAMAccountName", "userPrincipalName"}
	}
	return []string{s.NameAttribute}
}

// userAttributes are those that the rules read, and the account's state.
// Servers send some of them only when asked by name.
func (s Schema) userAttributes() []string {
	attributes := []string{"gidNumber"}
	if s.ActiveDirectory {
		attributes = []string{"objectSid", "primaryGroupID"}
	}
	if s.MemberOf != "" {
		attributes = append(attributes, s.MemberOf)
	}
	for _, name := range s.stateAttributes() {
		if !containsFold(attributes, name) {
			attributes = append(attributes, name)
		}
	}
	return attributes
}

// UseUserBase is the advice to take a base DN that has been seen to find a user.
func UseUserBase(base, name string) string {
	return "Use " + base + " as the user base DN: it finds " + name + "."
}

func (c *Conn) noSuchUser(schema Schema, name string, gaps Gaps) error {
	if _, bare, ok := strings.Cut(name, `\`); ok {
		return failed(fmt.Sprintf("No user is called %s: SPS looks a name up as it is typed, domain and all.", name),
			"Leave the domain out, and log in as "+bare+".")
	}
	problem := failed(fmt.Sprintf("No user under %s matches %s.", c.settings.UserBase, schema.userFilter(name)),
		"Check the name, the user base DN and the directory type, and that this bind may read users.")
	problem.NoSuchUser = len(gaps.Warnings()) == 0
	better := c.BetterUserBase(schema, name)
	if better != "" {
		problem.Fix = UseUserBase(better, name)
		problem.Field = FieldUserBase
	}
	for _, warning := range gaps.Warnings() {
		problem.Detail += " " + warning.Detail
		if better == "" {
			problem.Fix += " " + warning.Fix
		}
	}
	return problem
}

func (c *Conn) ambiguousUser(name string, found []string, gaps Gaps) error {
	var entries, bases []string
	for _, dn := range found {
		entries = append(entries, "<"+dn+">")
		containers := containersOnlyOf(dn, found, c.settings.UserBase)
		if len(containers) > 0 && !gaps.Truncated {
			bases = append(bases, "<"+containers[0]+">")
		}
	}
	fix := "Narrow the user base DN, or rename one of them."
	if len(bases) > 0 {
		fix = "Narrow the user base DN to one that has only one of them: " + Listed(bases) + ". Or rename one."
	}
	detail := fmt.Sprintf("More than one entry has the name %s, which SPS refuses: %s.", name, Listed(entries))
	return failed(detail, fix).about(FieldUserBase)
}
