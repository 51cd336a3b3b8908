package directory

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

// Group is a group of a user, with the rule that found it, in words.
type Group struct{ Name, Rule string }

// NamesOf returns the groups' names.
func NamesOf(groups []Group) []string {
	var names []string
	for _, group := range groups {
		names = append(names, group.Name)
	}
	return names
}

// Membership is the groups that SPS would put a user in.
type Membership struct {
	Groups  []Group  // by name, each with the first rule that found it
	Outside []string // DNs in the user's entry that do not count, as they are not under the group base DN
	Gaps    Gaps

	// Via has the groups between the user and each group, by its name in lower case.
	Via map[string][]string
}

// GroupsOf applies every membership rule of the schema to a user.
func (c *Conn) GroupsOf(schema Schema, user User) (Membership, error) {
	if err := c.fetcher().complete(user.entry, schema.MemberOf); err != nil {
		return Membership{}, asProblem(err)
	}
	f := c.groupFinder()
	f.applyRules(schema, user)
	if f.err != nil {
		return Membership{}, searchProblem(f.err)
	}
	slices.SortStableFunc(f.groups, func(a, b Group) int {
		return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	groups := slices.CompactFunc(f.groups, func(a, b Group) bool { return strings.EqualFold(a.Name, b.Name) })
	return Membership{Groups: groups, Outside: f.outside, Gaps: f.search.gaps, Via: f.via}, nil
}

// groupFinder collects groups under the group base DN. After an error it searches no more.
type groupFinder struct {
	search  *searcher
	base    string
	groups  []Group
	dns     []string // of each of the groups
	via     map[string][]string
	outside []string
	err     error
}

func (c *Conn) groupFinder() *groupFinder {
	return &groupFinder{search: c.searcher(), base: c.settings.GroupBase, via: map[string][]string{}}
}

func (f *groupFinder) applyRules(schema Schema, user User) {
	if schema.usesPrimaryGroup() {
		f.byPrimaryGroup(user)
	}
	for _, rule := range schema.memberListRules() {
		f.byList(rule, user)
	}
	f.byMemberOf(schema, user)
	for _, rule := range schema.groupTypeRules() {
		f.byList(rule, user)
	}
}

func (f *groupFinder) byList(rule listRule, user User) {
	member := user.DN()
	if rule.byName {
		member = user.name
	}
	direct := f.find(rule.ofItsClass(equals(rule.attribute, member)), rule.words, nil)
	if rule.nests {
		f.byNesting(direct)
	}
}

func (f *groupFinder) add(group *ldap.Entry, rule string, via []string) {
	for _, name := range group.GetEqualFoldAttributeValues("cn") {
		f.groups = append(f.groups, Group{name, rule})
		f.dns = append(f.dns, group.DN)
		if known, ok := f.via[strings.ToLower(name)]; !ok || len(via) < len(known) {
			f.via[strings.ToLower(name)] = via
		}
	}
}

// find adds the groups that match a filter, and returns their entries.
func (f *groupFinder) find(filter, rule string, via []string) []*ldap.Entry {
	if f.err != nil {
		return nil
	}
	var found []*ldap.Entry
	found, f.err = f.search.below(f.base, filter, "cn")
	for _, group := range found {
		f.add(group, rule, via)
	}
	return found
}

func (f *groupFinder) byPrimaryGroup(user User) {
	gid := user.text("gidNumber")
	sid := user.primaryGroupSID()
	switch {
	case user.activeDirectory && sid != nil:
		var escaped strings.Builder
		for _, b := range sid {
			fmt.Fprintf(&escaped, `\%02x`, b)
		}
		f.find("(objectSid="+escaped.String()+")", "primary group, by primaryGroupID", nil)
	case !user.activeDirectory && gid != "":
		f.find(ofClass("posixGroup", equals("gidNumber", gid)), "primary group, by gidNumber", nil)
	}
}

// byNesting finds the groups that hold the direct ones, at any depth. Groups may form loops.
func (f *groupFinder) byNesting(direct []*ldap.Entry) {
	chains := map[string][]string{} // from the user to each group that has been seen
	for _, group := range direct {
		chains[group.DN] = nil
	}
	for queue := direct; len(queue) > 0; queue = queue[1:] {
		inner := queue[0]
		name := inner.GetEqualFoldAttributeValue("cn")
		via := append(slices.Clone(chains[inner.DN]), name)
		for _, outer := range f.find(equals("member", inner.DN), "nested, through "+name, via) {
			if _, seen := chains[outer.DN]; !seen {
				chains[outer.DN] = via
				queue = append(queue, outer)
			}
		}
	}
}

// byMemberOf adds the groups that an attribute of the user names.
func (f *groupFinder) byMemberOf(schema Schema, user User) {
	attribute := schema.MemberOf
	filter := anyEntry
	class := schema.memberOfClass()
	if class != "" {
		filter = equals("objectClass", class)
	}
	for _, dn := range user.entry.GetEqualFoldAttributeValues(attribute) {
		if f.err != nil {
			return
		}
		if !within(dn, f.base) {
			f.outside = append(f.outside, dn)
			continue
		}
		group, err := f.search.read(dn, filter, "cn")
		if group != nil {
			f.add(group, "the user's "+attribute+" names it", nil)
		} else if !notOnThisServer(err) {
			f.err = err
		}
	}
}
