package probe

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

func (s schema) userFilter(name string) string {
	if s.activeDirectory {
		return "(|" + equals("sAMAccountName", name) + equals("userPrincipalName", name) + ")"
	}
	return equals(s.nameAttribute, name)
}

// userAttributes are those that the rules read. Servers send some of them only when asked by name.
func (s schema) userAttributes() []string {
	attributes := []string{"gidNumber"}
	if s.activeDirectory {
		attributes = []string{"objectSid", "primaryGroupID"}
	}
	if s.memberOf != "" {
		attributes = append(attributes, s.memberOf)
	}
	return attributes
}

// membership works out one user's groups. After an error it searches no more.
type membership struct {
	searcher
	base    string
	groups  []Group
	outside []string // DNs in the user's entry that are not under the base
	err     error
}

// apply runs every rule of the schema. A group keeps the first rule that found it.
func (m *membership) apply(s schema, name string, user *ldap.Entry) {
	if s.activeDirectory {
		m.byPrimarySID(user)
		if s.memberLists {
			m.byMembers(user.DN, s.nested)
		}
		m.byMemberOf(user, s.memberOf, anyEntry)
	} else {
		if gid := user.GetEqualFoldAttributeValue("gidNumber"); s.memberLists && gid != "" {
			m.find(ofClass("posixGroup", equals("gidNumber", gid)), "primary group, by gidNumber")
		}
		if s.memberLists && s.memberUID != "" {
			m.find(ofClass("posixGroup", equals(s.memberUID, name)), "the group's "+s.memberUID+" has the name")
		}
		m.byMemberOf(user, s.memberOf, equals("objectClass", s.memberOfClass))
	}
	for _, t := range s.groupTypes {
		m.find(ofClass(t.class, equals(t.attribute, user.DN)), fmt.Sprintf("a %s whose %s has the user's DN", t.class, t.attribute))
	}
	slices.SortStableFunc(m.groups, func(a, b Group) int { return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	m.groups = slices.CompactFunc(m.groups, func(a, b Group) bool { return strings.EqualFold(a.Name, b.Name) })
}

func (m *membership) add(group *ldap.Entry, rule string) {
	for _, name := range group.GetEqualFoldAttributeValues("cn") {
		m.groups = append(m.groups, Group{name, rule})
	}
}

func (m *membership) find(filter, rule string) []*ldap.Entry {
	if m.err != nil {
		return nil
	}
	var found []*ldap.Entry
	found, m.err = m.below(m.base, filter, "cn")
	for _, group := range found {
		m.add(group, rule)
	}
	return found
}

// byPrimarySID finds the group whose SID is the user's with primaryGroupID as its last part.
func (m *membership) byPrimarySID(user *ldap.Entry) {
	const header, part = 8, 4
	sid := user.GetEqualFoldRawAttributeValue("objectSid")
	id, err := strconv.ParseUint(user.GetEqualFoldAttributeValue("primaryGroupID"), 10, 32)
	if err != nil || len(sid) < header+part {
		return
	}
	var escaped strings.Builder
	for _, b := range binary.LittleEndian.AppendUint32(slices.Clone(sid[:len(sid)-part]), uint32(id)) {
		fmt.Fprintf(&escaped, `\%02x`, b)
	}
	m.find("(objectSid="+escaped.String()+")", "primary group, by primaryGroupID")
}

func (m *membership) byMembers(user string, nested bool) {
	queue := m.find(equals("member", user), "the group's member list has the user")
	seen := map[string]bool{}
	for ; nested && len(queue) > 0; queue = queue[1:] {
		if inner := queue[0]; !seen[inner.DN] {
			seen[inner.DN] = true
			queue = append(queue, m.find(equals("member", inner.DN), "nested, through "+inner.GetEqualFoldAttributeValue("cn"))...)
		}
	}
}

func (m *membership) byMemberOf(user *ldap.Entry, attribute, filter string) {
	for _, dn := range user.GetEqualFoldAttributeValues(attribute) {
		if m.err != nil {
			return
		}
		if !within(dn, m.base) {
			m.outside = append(m.outside, dn)
			continue
		}
		if group, err := m.read(dn, filter, "cn"); group != nil {
			m.add(group, "the user's "+attribute+" names it")
		} else if !isElsewhere(err) {
			m.err = err
		}
	}
}

func namesOf(groups []Group) []string {
	var names []string
	for _, group := range groups {
		names = append(names, group.Name)
	}
	return names
}
