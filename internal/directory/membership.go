package directory

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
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
}

// GroupsOf applies every membership rule of the schema to a user.
func (c *Conn) GroupsOf(schema Schema, user User) (Membership, error) {
	f := c.groupFinder()
	f.applyRules(schema, user)
	if f.err != nil {
		return Membership{}, searchProblem(f.err)
	}
	slices.SortStableFunc(f.groups, func(a, b Group) int {
		return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	})
	groups := slices.CompactFunc(f.groups, func(a, b Group) bool { return strings.EqualFold(a.Name, b.Name) })
	return Membership{Groups: groups, Outside: f.outside, Gaps: f.search.gaps}, nil
}

// groupFinder collects groups under the group base DN. After an error it searches no more.
type groupFinder struct {
	search  *searcher
	base    string
	groups  []Group
	dns     []string // of each of the groups
	outside []string
	err     error
}

func (c *Conn) groupFinder() *groupFinder {
	return &groupFinder{search: c.searcher(), base: c.settings.GroupBase}
}

func (f *groupFinder) applyRules(schema Schema, user User) {
	if schema.ActiveDirectory {
		f.applyADRules(schema, user)
	} else {
		f.applyPOSIXRules(schema, user)
	}
	for _, t := range schema.GroupTypes {
		rule := fmt.Sprintf("a %s whose %s has the user's DN", t.Class, t.Attribute)
		f.find(ofClass(t.Class, equals(t.Attribute, user.DN())), rule)
	}
}

func (f *groupFinder) applyADRules(schema Schema, user User) {
	f.byPrimaryGroupID(user)
	if schema.MemberLists {
		direct := f.find(equals("member", user.DN()), "the group's member list has the user")
		if schema.Nested {
			f.byNesting(direct)
		}
	}
	f.byMemberOf(user, schema.MemberOf, anyEntry)
}

func (f *groupFinder) applyPOSIXRules(schema Schema, user User) {
	gid := user.entry.GetEqualFoldAttributeValue("gidNumber")
	if schema.MemberLists && gid != "" {
		f.find(ofClass("posixGroup", equals("gidNumber", gid)), "primary group, by gidNumber")
	}
	if schema.MemberLists && schema.MemberUID != "" {
		rule := "the group's " + schema.MemberUID + " has the name"
		f.find(ofClass("posixGroup", equals(schema.MemberUID, user.name)), rule)
	}
	f.byMemberOf(user, schema.MemberOf, equals("objectClass", schema.MemberOfClass))
}

func (f *groupFinder) add(group *ldap.Entry, rule string) {
	for _, name := range group.GetEqualFoldAttributeValues("cn") {
		f.groups = append(f.groups, Group{name, rule})
		f.dns = append(f.dns, group.DN)
	}
}

// find adds the groups that match a filter, and returns their entries.
func (f *groupFinder) find(filter, rule string) []*ldap.Entry {
	if f.err != nil {
		return nil
	}
	var found []*ldap.Entry
	found, f.err = f.search.below(f.base, filter, "cn")
	for _, group := range found {
		f.add(group, rule)
	}
	return found
}

// byPrimaryGroupID finds the group whose SID is the user's with primaryGroupID as its last part.
func (f *groupFinder) byPrimaryGroupID(user User) {
	const headerSize, partSize = 8, 4
	userSID := user.entry.GetEqualFoldRawAttributeValue("objectSid")
	id, err := strconv.ParseUint(user.entry.GetEqualFoldAttributeValue("primaryGroupID"), 10, 32)
	if err != nil || len(userSID) < headerSize+partSize {
		return
	}
	domainSID := slices.Clone(userSID[:len(userSID)-partSize])
	var escaped strings.Builder
	for _, b := range binary.LittleEndian.AppendUint32(domainSID, uint32(id)) {
		fmt.Fprintf(&escaped, `\%02x`, b)
	}
	f.find("(objectSid="+escaped.String()+")", "primary group, by primaryGroupID")
}

// byNesting finds the groups that hold the queued ones, at any depth. Groups may form loops.
func (f *groupFinder) byNesting(queue []*ldap.Entry) {
	seen := map[string]bool{}
	for len(queue) > 0 {
		inner := queue[0]
		queue = queue[1:]
		if seen[inner.DN] {
			continue
		}
		seen[inner.DN] = true
		outer := f.find(equals("member", inner.DN), "nested, through "+inner.GetEqualFoldAttributeValue("cn"))
		queue = append(queue, outer...)
	}
}

// byMemberOf adds the groups that an attribute of the user names, if they match the filter.
func (f *groupFinder) byMemberOf(user User, attribute, filter string) {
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
			f.add(group, "the user's "+attribute+" names it")
		} else if !notOnThisServer(err) {
			f.err = err
		}
	}
}
