package probe

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/model"
)

// Rules are the membership settings that suit a directory, going by one user.
type Rules struct {
	Steps []Step
	Found bool // the sample user was found exactly once

	NameAttribute string // POSIX only

	// The fewest rules that find all of the user's groups. Nested, which is slow, is on only if it
	// adds a wanted group.
	MemberLists, Nested, MemberOf bool
	GroupClass                    string      // of the groups in a POSIX user's memberOf
	GroupTypes                    [][2]string // object class and attribute, for user_dn_in_groups

	Groups []Group // what these rules find; safe to print
}

// Survey binds with the settings, ignores their membership fields and tries every rule on one
// user. If that shows nothing, it returns the usual rules for the kind of directory.
func Survey(ctx context.Context, n Network, settings model.Value, user string, wanted []string) Rules {
	j := newJournal(user, nil)
	d, _ := directoryOf(settings, nil)
	d.schema = d.schema.usual()
	chosen := d.schema
	var r Rules
	if len(d.servers) == 0 {
		j.root.record("Servers", noServer("LDAP"))
	}
	d.onFirstServer(ctx, n, &j.root, func(v *visit) {
		v.search(ctx, "")
		v.step(ctx, "User", func() outcome { return v.findSample(user) })
		r.Found = v.entry != nil
		v.step(ctx, GroupsStep, func() outcome {
			if err := v.chooseRules(user, wanted); err != nil {
				return refusal(err, model.Secret{})
			}
			return v.findGroups(user)
		})
		chosen = v.schema
		for _, group := range v.groups {
			r.Groups = append(r.Groups, Group{model.Printable(group.Name), model.Printable(group.Rule)})
		}
	})
	r.Steps, r.MemberLists, r.Nested, r.MemberOf = j.report().Steps, chosen.memberLists, chosen.nested, chosen.memberOf != ""
	if !chosen.activeDirectory {
		r.NameAttribute, r.GroupClass = chosen.nameAttribute, chosen.memberOfClass
	}
	for _, t := range chosen.groupTypes {
		r.GroupTypes = append(r.GroupTypes, [2]string{t.class, t.attribute})
	}
	return r
}

// The attributes that a survey's rules read, whatever the settings name.
const (
	MemberOfAttribute  = "memberOf"
	MemberUIDAttribute = "memberUid"
)

// GroupsStep names the step of a survey that tries the rules. It may fail for a user who was found.
const GroupsStep = "Groups"

func commonGroupTypes() []groupType {
	return []groupType{{"groupOfNames", "member"}, {"groupOfUniqueNames", "uniqueMember"}, {"groupOfMembers", "member"}}
}

// bare returns the schema with every membership rule off.
func (s schema) bare() schema {
	return schema{activeDirectory: s.activeDirectory, nameAttribute: s.nameAttribute, memberUID: MemberUIDAttribute}
}

func (s schema) usual() schema {
	s = s.bare()
	if s.memberLists = true; s.activeDirectory {
		s.memberOf = MemberOfAttribute
	} else {
		s.groupTypes = commonGroupTypes()[:2]
	}
	return s
}

// findSample finds the user, with memberOf, by the first attribute in which anyone has the name.
func (v *visit) findSample(name string) outcome {
	if name == "" {
		return failed("No user was named.", "Name one who is in an administrators' group.")
	}
	if !v.schema.activeDirectory {
		for _, attribute := range slices.Compact([]string{v.schema.nameAttribute, "uid", "cn", "mail", "sAMAccountName", "userPrincipalName"}) {
			found, err := (&searcher{conn: v.link.Conn}).below(v.userBase, equals(attribute, name), "objectClass")
			if err != nil {
				return refusal(err, model.Secret{})
			} else if len(found) > 0 {
				v.schema.nameAttribute = attribute
				break
			}
		}
	}
	defer func(own string) { v.schema.memberOf = own }(v.schema.memberOf)
	v.schema.memberOf = MemberOfAttribute
	return v.findUser(name)
}
