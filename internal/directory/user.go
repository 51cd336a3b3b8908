package directory

import (
	"fmt"

	"github.com/go-ldap/ldap/v3"
)

// User is a user's entry, with the attributes that the membership rules read.
type User struct {
	name  string // the one that found the entry
	entry *ldap.Entry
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
		return User{}, search.gaps, noSuchUser(c.settings.UserBase, filter, search.gaps)
	case len(found) > 1 || search.gaps.Truncated:
		return User{}, search.gaps, ambiguousUser(name, found)
	}
	return User{name: name, entry: found[0]}, search.gaps, nil
}

func (s Schema) userFilter(name string) string {
	if s.ActiveDirectory {
		return "(|" + equals("sAMAccountName", name) + equals("userPrincipalName", name) + ")"
	}
	return equals(s.NameAttribute, name)
}

// userAttributes are those that the rules read. Servers send some of them only when asked by name.
func (s Schema) userAttributes() []string {
	attributes := []string{"gidNumber"}
	if s.ActiveDirectory {
		attributes = []string{"objectSid", "primaryGroupID"}
	}
	if s.MemberOf != "" {
		attributes = append(attributes, s.MemberOf)
	}
	return attributes
}

func noSuchUser(base, filter string, gaps Gaps) error {
	problem := failed(fmt.Sprintf("No user under %s matches %s.", base, filter),
		"Check the name, the user base DN and the directory type, and that this bind may read users.")
	for _, warning := range gaps.Warnings() {
		problem.Detail += " " + warning.Detail
		problem.Fix += " " + warning.Fix
	}
	return problem
}

func ambiguousUser(name string, found []*ldap.Entry) error {
	var dns []string
	for _, entry := range found {
		dns = append(dns, "<"+entry.DN+">")
	}
	return failed(fmt.Sprintf("More than one entry has the name %s, which SPS refuses: %s.", name, Listed(dns)),
		"Narrow the user base DN.")
}
