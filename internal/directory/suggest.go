package directory

import (
	"slices"
	"strings"
)

// The attributes that suggested rules read, whatever the settings name.
const (
	MemberOfAttribute  = "memberOf"
	MemberUIDAttribute = "memberUid"
)

// commonGroupTypes lists the most common first.
func commonGroupTypes() []GroupType {
	return []GroupType{{"groupOfNames", "member"}, {"groupOfUniqueNames", "uniqueMember"}, {"groupOfMembers", "member"}}
}

// withoutRules returns the schema with every membership rule off.
func (s Schema) withoutRules() Schema {
	return Schema{ActiveDirectory: s.ActiveDirectory, NameAttribute: s.NameAttribute, MemberUID: MemberUIDAttribute}
}

// WithUsualRules returns the schema with the membership rules that suit most directories of its kind.
func (s Schema) WithUsualRules() Schema {
	usual := s.withoutRules()
	usual.MemberLists = true
	if s.ActiveDirectory {
		usual.MemberOf = MemberOfAttribute
	} else {
		usual.GroupTypes = commonGroupTypes()[:2]
	}
	return usual
}

// SuggestNameAttribute returns the schema with the first likely attribute in which anyone has the
// login name. If there is none, or the directory is Active Directory, the schema stays as it is.
func (c *Conn) SuggestNameAttribute(schema Schema, name string) (Schema, error) {
	if schema.ActiveDirectory {
		return schema, nil
	}
	likely := []string{schema.NameAttribute, "uid", "cn", "mail", "sAMAccountName", "userPrincipalName"}
	for _, attribute := range slices.Compact(likely) {
		found, err := c.searcher().below(c.settings.UserBase, equals(attribute, name), "objectClass")
		if err != nil {
			return schema, searchProblem(err)
		}
		if len(found) > 0 {
			schema.NameAttribute = attribute
			break
		}
	}
	return schema, nil
}

// candidate is one membership rule, with the groups that it adds to those that need no rule.
type candidate struct {
	turnOn     func(*Schema)
	isMemberOf bool // the settings have room for only one of these
	groups     []string
}

// SuggestRules returns the schema with the fewest membership rules that find the most groups of a
// user, wanted ones above all. If no rule adds a group, or a search fails, the schema stays as it is.
// The user must have been found with MemberOfAttribute in the schema.
func (c *Conn) SuggestRules(schema Schema, user User, wanted []string) (Schema, error) {
	candidates, err := c.tryRules(schema.withoutRules(), user, wanted)
	if err != nil {
		return schema, err
	}
	chosen := bestSet(candidates, wanted)
	if len(chosen) == 0 {
		return schema, nil
	}
	suggested := schema.withoutRules()
	for _, rule := range chosen {
		rule.turnOn(&suggested)
	}
	return suggested, nil
}

// tryRules runs each rule alone, on top of a schema that has none.
func (c *Conn) tryRules(bare Schema, user User, wanted []string) ([]candidate, error) {
	candidates, err := c.candidates(bare, user)
	if err != nil {
		return nil, err
	}
	always, err := c.GroupsOf(bare, user)
	if err != nil {
		return nil, err
	}
	needNoRule := NamesOf(always.Groups)
	try := func(rule *candidate) error {
		schema := bare
		rule.turnOn(&schema)
		membership, err := c.GroupsOf(schema, user)
		rule.groups = slices.DeleteFunc(NamesOf(membership.Groups), func(name string) bool {
			return containsFold(needNoRule, name)
		})
		return err
	}
	found := slices.Clone(needNoRule)
	for i := range candidates {
		if err := try(&candidates[i]); err != nil {
			return nil, err
		}
		found = append(found, candidates[i].groups...)
	}

	// Nesting is slow, so it replaces the plain member lists only if it adds a wanted group.
	isMissing := func(name string) bool { return containsFold(wanted, name) && !containsFold(found, name) }
	if bare.ActiveDirectory && slices.ContainsFunc(wanted, isMissing) {
		nested := candidate{turnOn: func(s *Schema) { s.MemberLists, s.Nested = true, true }}
		if err := try(&nested); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(nested.groups, isMissing) {
			candidates[0] = nested
		}
	}
	return candidates, nil
}

// candidates lists the rules that might suit the user, in order of preference: member lists first.
func (c *Conn) candidates(schema Schema, user User) ([]candidate, error) {
	candidates := []candidate{{turnOn: func(s *Schema) { s.MemberLists = true }}}
	for _, t := range commonGroupTypes() {
		candidates = append(candidates, candidate{turnOn: func(s *Schema) { s.GroupTypes = append(s.GroupTypes, t) }})
	}
	classes, err := c.memberOfClasses(schema, user)
	for _, class := range classes {
		turnOn := func(s *Schema) { s.MemberOf, s.MemberOfClass = MemberOfAttribute, class }
		candidates = append(candidates, candidate{turnOn: turnOn, isMemberOf: true})
	}
	return candidates, err
}

// memberOfClasses returns the first few classes of the groups in the user's memberOf.
func (c *Conn) memberOfClasses(schema Schema, user User) ([]string, error) {
	if schema.ActiveDirectory {
		return []string{""}, nil // Its rule takes any class.
	}
	const most = 6
	var classes []string
	for _, dn := range user.entry.GetEqualFoldAttributeValues(MemberOfAttribute) {
		if !within(dn, c.settings.GroupBase) {
			continue
		}
		group, err := c.searcher().read(dn, anyEntry, "objectClass")
		if err != nil && !notOnThisServer(err) {
			return nil, searchProblem(err)
		}
		if group == nil {
			continue
		}
		for _, class := range group.GetEqualFoldAttributeValues("objectClass") {
			if len(classes) < most && !strings.EqualFold(class, "top") && !containsFold(classes, class) {
				classes = append(classes, class)
			}
		}
	}
	return classes, nil
}

// bestSet tries every subset of the candidates, of which there are at most ten. Among equals the
// earlier candidates win.
func bestSet(candidates []candidate, wanted []string) []candidate {
	isWanted := map[string]bool{}
	for _, name := range wanted {
		isWanted[strings.ToLower(name)] = true
	}
	var best []candidate
	bestScore := score(nil, isWanted)
	for mask := range uint(1) << len(candidates) {
		set := subset(candidates, mask)
		setScore := score(set, isWanted)
		if fitsSettings(set) && slices.Compare(setScore, bestScore) > 0 {
			best, bestScore = set, setScore
		}
	}
	return best
}

// subset returns the candidates whose bits are set in mask.
func subset(candidates []candidate, mask uint) []candidate {
	var set []candidate
	for i, rule := range candidates {
		if mask&(1<<i) != 0 {
			set = append(set, rule)
		}
	}
	return set
}

func fitsSettings(set []candidate) bool {
	memberOfRules := 0
	for _, rule := range set {
		if rule.isMemberOf {
			memberOfRules++
		}
	}
	return memberOfRules <= 1
}

// score ranks a set of rules: by the wanted groups that it finds, then by all, then by being small.
func score(set []candidate, isWanted map[string]bool) []int {
	found := map[string]bool{}
	for _, rule := range set {
		for _, name := range rule.groups {
			found[strings.ToLower(name)] = true
		}
	}
	foundWanted := 0
	for name := range found {
		if isWanted[name] {
			foundWanted++
		}
	}
	return []int{foundWanted, len(found), -len(set)}
}
