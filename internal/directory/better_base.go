package directory

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/go-ldap/ldap/v3"
)

// This file looks for a base DN that works, after the one in the settings has not. It offers only
// what it has tried on this connection, and its own searches may fail without a word.

// Respell returns the DN on the server that one which is not there was probably meant to be, or "".
func (c *Conn) Respell(dn string) string {
	typed, err := ldap.ParseDN(dn)
	if err != nil {
		return ""
	}
	known, depth := c.deepestExisting(typed)
	if known == "" {
		return ""
	}
	for _, rdn := range slices.Backward(typed.RDNs[:len(typed.RDNs)-depth]) {
		known = closest(rdn.String()+","+known, c.containersIn(known), len(rdn.String()))
		if known == "" {
			return ""
		}
	}
	return known
}

// deepestExisting returns the longest end of a DN that is on the server, and how many RDNs that is.
// If no end is there, it is the tree that the end resembles.
func (c *Conn) deepestExisting(dn *ldap.DN) (existing string, depth int) {
	trees := c.trees()
	for i := range dn.RDNs {
		end := (&ldap.DN{RDNs: dn.RDNs[i:]}).String()
		entry, _ := c.searcher().read(end, anyEntry, "objectClass")
		if entry != nil {
			return entry.DN, len(dn.RDNs) - i
		}
	}
	for i := range dn.RDNs {
		end := (&ldap.DN{RDNs: dn.RDNs[i:]}).String()
		tree := closest(end, trees, len(end))
		if tree != "" {
			return tree, len(dn.RDNs) - i
		}
	}
	return "", 0
}

// containersIn lists the first entries directly below a DN that are not people.
func (c *Conn) containersIn(dn string) []string {
	result, _ := c.ldap.Search(&ldap.SearchRequest{
		BaseDN:     dn,
		Scope:      ldap.ScopeSingleLevel,
		SizeLimit:  500,
		Filter:     "(!(objectClass=person))",
		Attributes: []string{"objectClass"},
	})
	if result == nil {
		return nil
	}
	return dnsOf(result.Entries)
}

// closest returns the candidate that a slip could have turned into typed, or "". length is that of
// the part in which the slip is.
func closest(typed string, candidates []string, length int) string {
	if len(candidates) == 0 {
		return ""
	}
	best := nearest(typed, candidates)
	if distance(typed, best) > min(max(2, length/4), 4) {
		return ""
	}
	return best
}

func nearest(typed string, candidates []string) string {
	return slices.MinFunc(candidates, func(a, b string) int { return distance(typed, a) - distance(typed, b) })
}

func distance(a, b string) int {
	return levenshtein.ComputeDistance(strings.ToLower(a), strings.ToLower(b))
}

// trees lists the server's naming contexts that may hold people.
func (c *Conn) trees() []string {
	holdsNoPeople := func(dn string) bool { return dn == "" || internalTree.MatchString(dn) }
	return slices.DeleteFunc(c.namingContexts(), holdsNoPeople)
}

// BetterUserBase returns a base DN under which exactly one entry has a login name, or "". It is the
// one that the settings' own is a misspelling of, or else the container of the user that is most like it.
func (c *Conn) BetterUserBase(schema Schema, name string) string {
	find := func(base string) []*ldap.Entry {
		found, _ := c.searcher().below(base, schema.userFilter(name), "objectClass")
		return found
	}
	meant := c.Respell(c.settings.UserBase)
	if meant != "" && len(find(meant)) == 1 {
		return meant
	}
	var candidates []string
	for _, tree := range c.trees() {
		namesakes := dnsOf(find(tree))
		for _, dn := range namesakes {
			above := containersOnlyOf(dn, namesakes, tree)
			if len(above) > 1 && sameDN(above[0], tree) {
				above = above[1:] // The whole tree is more than anyone meant.
			}
			candidates = append(candidates, above...)
		}
	}
	if len(candidates) == 0 {
		return ""
	}
	return nearest(c.settings.UserBase, candidates)
}

// containersOnlyOf returns the DNs from top down to an entry's parent that hold none of the others.
func containersOnlyOf(dn string, others []string, top string) []string {
	var containers []string
	for above := parentOf(dn); above != "" && within(above, top); above = parentOf(above) {
		holdsOther := func(other string) bool { return other != dn && within(other, above) }
		if slices.ContainsFunc(others, holdsOther) {
			break
		}
		containers = append(containers, above)
	}
	slices.Reverse(containers)
	return containers
}

// BetterGroupBase returns a base DN under which the rules put the user into wanted groups, and the
// names of those. It is "" if there is none.
func (c *Conn) BetterGroupBase(schema Schema, user User, wanted []string) (base string, groups []string) {
	wantedUnder := func(base string) (names, dns []string) {
		finder := c.groupFinder()
		finder.base = base
		finder.applyRules(schema, user)
		for i, group := range finder.groups {
			if containsFold(wanted, group.Name) && !containsFold(names, group.Name) {
				names = append(names, group.Name)
				dns = append(dns, finder.dns[i])
			}
		}
		return names, dns
	}
	for _, tree := range c.trees() {
		_, dns := wantedUnder(tree)
		for _, dn := range dns[:min(len(dns), 5)] {
			names, _ := wantedUnder(parentOf(dn))
			if len(names) > len(groups) {
				base, groups = parentOf(dn), names
			}
		}
	}
	return base, groups
}

// parentOf keeps the DN's own spelling. It is "" for a DN of one part.
func parentOf(dn string) string {
	for i := 0; i < len(dn); i++ {
		switch dn[i] {
		case '\\':
			i++
		case ',':
			return strings.TrimSpace(dn[i+1:])
		}
	}
	return ""
}

func sameDN(a, b string) bool { return within(a, b) && within(b, a) }

func dnsOf(entries []*ldap.Entry) []string {
	dns := make([]string, len(entries))
	for i, entry := range entries {
		dns[i] = entry.DN
	}
	return dns
}
