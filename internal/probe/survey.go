package probe

import (
	"context"
	"slices"
	"strings"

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
		v.step(ctx, "Groups", func() outcome {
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

const memberOfAttribute = "memberOf"

func commonGroupTypes() []groupType {
	return []groupType{{"groupOfNames", "member"}, {"groupOfUniqueNames", "uniqueMember"}, {"groupOfMembers", "member"}}
}

// bare returns the schema with every membership rule off.
func (s schema) bare() schema {
	return schema{activeDirectory: s.activeDirectory, nameAttribute: s.nameAttribute, memberUID: "memberUid"}
}

func (s schema) usual() schema {
	s = s.bare()
	if s.memberLists = true; s.activeDirectory {
		s.memberOf = memberOfAttribute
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
	v.schema.memberOf = memberOfAttribute
	return v.findUser(name)
}

// trial is one membership rule, with the groups that it finds alone.
type trial struct {
	turnOn   func(*schema)
	memberOf bool // the settings have room for only one of these
	groups   []string
}

// trials lists the rules that might suit the user, those to be preferred first.
func (v *visit) trials() ([]trial, error) {
	trials := []trial{{turnOn: func(s *schema) { s.memberLists = true }}}
	for _, t := range commonGroupTypes() {
		trials = append(trials, trial{turnOn: func(s *schema) { s.groupTypes = append(s.groupTypes, t) }})
	}
	classes, err := v.memberOfClasses()
	for _, class := range classes {
		trials = append(trials, trial{turnOn: func(s *schema) { s.memberOf, s.memberOfClass = memberOfAttribute, class }, memberOf: true})
	}
	return trials, err
}

// memberOfClasses returns the first few classes of the groups in the user's memberOf.
func (v *visit) memberOfClasses() ([]string, error) {
	if v.schema.activeDirectory {
		return []string{""}, nil // its check takes any class
	}
	const most = 6
	var classes []string
	for _, dn := range v.entry.GetEqualFoldAttributeValues(memberOfAttribute) {
		if !within(dn, v.groupBase) {
			continue
		}
		group, err := (&searcher{conn: v.link.Conn}).read(dn, anyEntry, "objectClass")
		if err != nil && !isElsewhere(err) {
			return nil, err
		} else if group == nil {
			continue
		}
		for _, class := range group.GetEqualFoldAttributeValues("objectClass") {
			if len(classes) < most && !strings.EqualFold(class, "top") && !hasName(classes, class) {
				classes = append(classes, class)
			}
		}
	}
	return classes, nil
}

// chooseRules replaces the visit's rules, unless no rule finds a group that needs one.
func (v *visit) chooseRules(user string, wanted []string) error {
	trials, err := v.trials()
	groupsBy := func(turnOn func(*schema)) []string {
		s, m := v.schema.bare(), membership{searcher: searcher{conn: v.link.Conn}, base: v.groupBase, err: err}
		turnOn(&s)
		m.apply(s, user, v.entry)
		err = m.err
		return namesOf(m.groups)
	}
	known := groupsBy(func(*schema) {})
	beyond := func(groups []string) []string {
		return slices.DeleteFunc(groups, func(name string) bool { return hasName(known, name) })
	}
	var direct []string
	for i, t := range trials {
		trials[i].groups = beyond(groupsBy(t.turnOn))
		direct = append(direct, trials[i].groups...)
	}
	isMissing := func(name string) bool { return hasName(wanted, name) && !hasName(direct, name) && !hasName(known, name) }
	if v.schema.activeDirectory && slices.ContainsFunc(wanted, isMissing) {
		nested := trial{turnOn: func(s *schema) { s.memberLists, s.nested = true, true }}
		if nested.groups = beyond(groupsBy(nested.turnOn)); slices.ContainsFunc(nested.groups, isMissing) {
			trials[0] = nested
		}
	}
	if chosen := fewest(trials, wanted); err == nil && len(chosen) > 0 {
		v.schema = v.schema.bare()
		for _, t := range chosen {
			t.turnOn(&v.schema)
		}
	}
	return err
}

// fewest returns the smallest set of trials that finds the most groups, wanted ones above all.
func fewest(trials []trial, wanted []string) (best []trial) {
	bestScore, isWanted := []int{0, 0, 0}, map[string]bool{}
	for _, name := range wanted {
		isWanted[strings.ToLower(name)] = true
	}
	for set := range uint(1) << len(trials) {
		var chosen []trial
		found, foundWanted, memberOfs := map[string]bool{}, 0, 0
		for i, t := range trials {
			if set>>i&1 == 0 {
				continue
			}
			if chosen = append(chosen, t); t.memberOf {
				memberOfs++
			}
			for _, name := range t.groups {
				if name = strings.ToLower(name); isWanted[name] && !found[name] {
					foundWanted++
				}
				found[name] = true
			}
		}
		if score := []int{foundWanted, len(found), -len(chosen)}; memberOfs <= 1 && slices.Compare(score, bestScore) > 0 {
			best, bestScore = chosen, score
		}
	}
	return best
}
