package directory

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
)

// listRule is a membership rule by which a group lists its members. [Conn.GroupsOf] asks which groups
// list a user, and [Conn.Members] reads the lists.
type listRule struct {
	class     string // of the groups that it applies to; empty for any
	attribute string
	byName    bool // the list holds login names, not DNs
	nests     bool // a group in the list brings its own members
	words     string
}

// ofItsClass narrows a filter to the groups that the rule applies to.
func (r listRule) ofItsClass(filter string) string {
	if r.class == "" {
		return filter
	}
	return ofClass(r.class, filter)
}

// memberListRules holds the rule of the schema's membership check, if that is on.
func (s Schema) memberListRules() []listRule {
	switch {
	case s.MemberLists && s.ActiveDirectory:
		return []listRule{{attribute: "member", nests: s.Nested, words: "the group's member list has the user"}}
	case s.MemberLists && s.MemberUID != "":
		words := "the group's " + s.MemberUID + " has the name"
		return []listRule{{class: "posixGroup", attribute: s.MemberUID, byName: true, words: words}}
	}
	return nil
}

func (s Schema) groupTypeRules() []listRule {
	var rules []listRule
	for _, t := range s.GroupTypes {
		words := fmt.Sprintf("a %s whose %s has the user's DN", t.Class, t.Attribute)
		rules = append(rules, listRule{class: t.Class, attribute: t.Attribute, words: words})
	}
	return rules
}

// memberOfClass is the class that a group needs for a user's memberOf to count. It is empty for any.
func (s Schema) memberOfClass() string {
	if s.ActiveDirectory {
		return ""
	}
	return s.MemberOfClass
}

// usesPrimaryGroup reports whether a user's primary group counts. In Active Directory it always does.
func (s Schema) usesPrimaryGroup() bool { return s.ActiveDirectory || s.MemberLists }

const sidPartSize = 4

// primaryGroupSID is the user's SID with primaryGroupID as its last part. It is nil if either is missing.
func (u User) primaryGroupSID() []byte {
	const headerSize = 8
	sid := u.entry.GetEqualFoldRawAttributeValue("objectSid")
	id, err := strconv.ParseUint(u.text("primaryGroupID"), 10, 32)
	if err != nil || len(sid) < headerSize+sidPartSize {
		return nil
	}
	domain := slices.Clone(sid[:len(sid)-sidPartSize])
	return binary.LittleEndian.AppendUint32(domain, uint32(id))
}
