package probe

import (
	"slices"
	"strings"
)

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
		trials = append(trials, trial{turnOn: func(s *schema) { s.memberOf, s.memberOfClass = MemberOfAttribute, class }, memberOf: true})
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
	for _, dn := range v.entry.GetEqualFoldAttributeValues(MemberOfAttribute) {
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
	isMissing := func(name string) bool {
		return hasName(wanted, name) && !hasName(direct, name) && !hasName(known, name)
	}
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
