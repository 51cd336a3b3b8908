package directory

import (
	"cmp"
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/model"
)

const (
	// The most entries that one search of an outline takes.
	mostContainers = 2000
	mostGroups     = 1000

	mostTrees = 8
)

// Outline is where things are in a directory: enough to choose a base DN without asking it again.
type Outline struct {
	Containers []string // the DNs that could be a base, the shallowest first; safe to print

	// Unread is a sentence on why some groups may be missing. It is empty if all were searched for.
	Unread string

	trees     []string
	referrals []string // the DNs of the parts that other servers hold
	groups    []locatedGroup
}

type locatedGroup struct {
	names []string
	dn    *ldap.DN
}

// Outline reads the containers of the server's trees, and where the groups of those names are.
func (c *Conn) Outline(groupNames []string) Outline {
	trees := c.trees()
	o := Outline{trees: trees[:min(len(trees), mostTrees)]}
	if len(trees) == 0 {
		o.Unread = "The server does not say which trees it holds."
	}
	for _, tree := range o.trees {
		o.readGroups(c, tree, groupNames)
	}
	containers := anyOf("objectClass", []string{
		"organizationalUnit", "organization", "container", "nsContainer", "builtinDomain", "domain",
	})
	for _, tree := range o.trees {
		found, _ := c.atMost(mostContainers, tree, containers, "1.1") // A part of them still helps.
		o.Containers = slices.Concat(o.Containers, []string{tree}, dnsOf(found.Entries))
	}
	o.Containers = slices.DeleteFunc(o.Containers, func(dn string) bool { return dn != model.Printable(dn) })
	slices.SortStableFunc(o.Containers, func(a, b string) int {
		depth := cmp.Compare(strings.Count(a, ","), strings.Count(b, ","))
		return cmp.Or(depth, cmp.Compare(strings.ToLower(a), strings.ToLower(b)))
	})
	o.Containers = slices.CompactFunc(o.Containers, strings.EqualFold)
	return o
}

func (o *Outline) readGroups(c *Conn, tree string, names []string) {
	const namesPerSearch = 100
	for batch := range slices.Chunk(names, namesPerSearch) {
		filter := "(&" + anyOf("objectClass", c.settings.Schema.groupClasses()) + anyOf("cn", batch) + ")"
		found, err := c.atMost(mostGroups, tree, filter, "cn")
		for _, entry := range found.Entries {
			if dn, err := ldap.ParseDN(entry.DN); err == nil {
				o.groups = append(o.groups, locatedGroup{names: entry.GetEqualFoldAttributeValues("cn"), dn: dn})
			}
		}
		for _, referral := range found.Referrals {
			o.referrals = append(o.referrals, referredDN(referral))
		}
		if err != nil {
			o.Unread = whyUnread(err)
			return
		}
	}
}

// referredDN returns the DN in an LDAP URL, which is empty if it has none.
func referredDN(referral string) string {
	parsed, err := url.Parse(referral)
	if err != nil {
		return ""
	}
	return strings.TrimPrefix(parsed.Path, "/")
}

func whyUnread(err error) string {
	limited := ldap.IsErrorAnyOf(err,
		ldap.LDAPResultSizeLimitExceeded, ldap.LDAPResultTimeLimitExceeded, ldap.LDAPResultAdminLimitExceeded)
	if limited || errors.Is(err, ldap.ErrSizeLimitExceeded) || noAnswer(err) {
		return "The search was cut short."
	}
	return "The directory refused the search."
}

// atMost searches a subtree, and stops at a number of entries. Even after an error it returns what it got.
func (c *Conn) atMost(limit int, base, filter string, attributes ...string) (ldap.SearchResult, error) {
	result, err := c.ldap.Search(&ldap.SearchRequest{
		BaseDN:           base,
		Scope:            ldap.ScopeWholeSubtree,
		Filter:           filter,
		Attributes:       attributes,
		SizeLimit:        limit,
		EnforceSizeLimit: true,
	})
	if result == nil {
		return ldap.SearchResult{}, err
	}
	return *result, err
}

// GroupsUnder returns those of the names that a group at or below base has, in their order and spelling.
// unread is a sentence on why there may be more, or empty.
func (o Outline) GroupsUnder(base string, names []string) (found []string, unread string) {
	top, err := ldap.ParseDN(base)
	if err != nil {
		return nil, "This is not a complete DN."
	}
	under := map[string]bool{}
	for _, group := range o.groups {
		if top.EqualFold(group.dn) || top.AncestorOfFold(group.dn) {
			for _, name := range group.names {
				under[nameKey(name)] = true
			}
		}
	}
	found = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !under[nameKey(name)] })
	holdsBase := func(dn string) bool { return within(base, dn) }
	referred := func(dn string) bool { return !internalTree.MatchString(dn) && (holdsBase(dn) || within(dn, base)) }
	switch {
	case o.Unread != "":
		return found, o.Unread
	case !slices.ContainsFunc(o.trees, holdsBase):
		return found, "It is outside " + Listed(o.trees) + "."
	case slices.ContainsFunc(o.referrals, referred):
		return found, "Another server holds a part of it, which was not read."
	}
	return found, ""
}
