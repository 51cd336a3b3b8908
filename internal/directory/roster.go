package directory

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"
)

// rosterBuilder puts together what a roll has read. It makes no search, but for a password policy.
type rosterBuilder struct {
	*roll
	now     time.Time
	asked   map[string][]string // the names that were asked about, by their lower case
	byName  map[string][]User   // the entries that a login name finds, by nameKey
	members map[string]*Member  // by dnKey, or by name for one who is listed by name and has no account
}

func (r *roll) roster(now time.Time) Roster {
	b := &rosterBuilder{roll: r, now: now}
	b.asked = map[string][]string{}
	b.byName = map[string][]User{}
	b.members = map[string]*Member{}
	for _, name := range r.names {
		b.asked[strings.ToLower(name)] = append(b.asked[strings.ToLower(name)], name)
	}
	for _, key := range slices.Sorted(maps.Keys(r.accounts)) {
		b.index(r.accounts[key])
		b.addOwnGroups(r.accounts[key])
	}
	for _, group := range r.listed {
		if !group.rule.byName {
			b.addListedByDN(group)
		}
	}
	// Another spelling of a name starts with the groups that the account has under any name.
	for _, add := range []func(listedGroup){b.addOtherSpellings, b.addListedByName} {
		for _, group := range r.listed {
			if group.rule.byName {
				add(group)
			}
		}
	}
	b.markNamesakes()

	roster := Roster{Gaps: append(r.hiddenSentences(), r.fetch.gapSentences()...)}
	roster.Missing, roster.Twice = b.countGroups()
	for _, member := range b.members {
		roster.Members = append(roster.Members, *member)
	}
	slices.SortFunc(roster.Members, func(a, b Member) int {
		return cmp.Or(cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), cmp.Compare(a.Name, b.Name),
			cmp.Compare(a.DN, b.DN))
	})
	return roster
}

func (b *rosterBuilder) index(user User) {
	for _, attribute := range b.schema.nameAttributes() {
		for _, name := range user.entry.GetEqualFoldAttributeValues(attribute) {
			key := nameKey(name)
			if !slices.ContainsFunc(b.byName[key], func(u User) bool { return u.entry == user.entry }) {
				b.byName[key] = append(b.byName[key], user)
			}
		}
	}
}

func (b *rosterBuilder) addOwnGroups(user User) {
	if user.NoPerson() != "" {
		return
	}
	for _, group := range b.ownGroups(user) {
		b.join(b.memberAt(user.DN()), group, nil)
	}
}

// addListedByDN goes breadth first, so that each person gets the shortest chain. Groups may form loops.
func (b *rosterBuilder) addListedByDN(group listedGroup) {
	type list struct{ members, via []string }
	seen := map[string]bool{dnKey(group.entry.DN): true}
	for queue := []list{{members: group.members}}; len(queue) > 0; queue = queue[1:] {
		for _, dn := range queue[0].members {
			key := dnKey(dn)
			inner, isGroup := b.lists[key]
			switch {
			case seen[key] || dn == "":
			case !isGroup:
				b.join(b.memberAt(dn), group.entry, queue[0].via)
			case group.rule.nests:
				_, name, _ := firstRDN(dn)
				queue = append(queue, list{members: inner, via: append([]string{name}, queue[0].via...)})
			}
			seen[key] = true
		}
	}
}

// accountNamed returns the account that a name in a list finds, and whether the list counts for its usual name.
func (b *rosterBuilder) accountNamed(name string, rule listRule) (user User, found, usual bool) {
	accounts := b.byName[nameKey(name)]
	if len(accounts) == 0 || accounts[0].NoPerson() != "" {
		return User{}, false, false
	}
	user = accounts[0]
	usual = squeezed(user.name) == name || b.caseIgnored[rule.attribute] && nameKey(user.name) == nameKey(name)
	return user, true, usual
}

// addOtherSpellings adds a member for each name that finds an account, but is not its usual one. SPS looks
// for the name as it was typed, so the same person has other groups under it.
func (b *rosterBuilder) addOtherSpellings(group listedGroup) {
	for _, name := range group.members {
		user, found, usual := b.accountNamed(name, group.rule)
		key := b.nameInList(name, group.rule)
		if !found || usual || b.members[key] != nil {
			continue
		}
		user.name = name
		b.members[key] = new(b.conn.member(user, b.now))
		if account, ok := b.members[dnKey(user.DN())]; ok {
			maps.Copy(b.members[key].Groups, account.Groups)
		}
	}
}

func (b *rosterBuilder) addListedByName(group listedGroup) {
	for _, name := range group.members {
		user, _, usual := b.accountNamed(name, group.rule)
		if usual {
			b.join(b.memberAt(user.DN()), group.entry, nil)
			continue
		}
		key := b.nameInList(name, group.rule)
		b.join(b.memberOrNobody(key, Member{Name: name}, "no account under the user base DN"), group.entry, nil)
	}
}

// nameInList is the key of a member who goes by a name in a list.
func (b *rosterBuilder) nameInList(name string, rule listRule) string {
	if b.caseIgnored[rule.attribute] {
		name = nameKey(name)
	}
	return "name " + name
}

func (b *rosterBuilder) memberAt(dn string) *Member {
	key := dnKey(dn)
	if b.members[key] != nil {
		return b.members[key]
	}
	user, ok := b.person(dn)
	if ok && user.name != "" {
		b.members[key] = new(b.conn.member(user, b.now))
		return b.members[key]
	}
	_, name, _ := firstRDN(dn)
	remark := "no account at " + dn
	if !within(dn, b.conn.settings.UserBase) {
		remark = "not under the user base DN: " + dn
	}
	return b.memberOrNobody(key, Member{Name: cmp.Or(name, dn), DN: dn}, remark)
}

// memberOrNobody returns the member with that key, or else adds one who has no account that SPS could use.
func (b *rosterBuilder) memberOrNobody(key string, m Member, remark string) *Member {
	if b.members[key] == nil {
		m.Groups = map[string][]string{}
		m.State = Missing
		m.Remark = remark
		b.members[key] = &m
	}
	return b.members[key]
}

// join puts a member into a group under each of its names that was asked about.
func (b *rosterBuilder) join(m *Member, group *ldap.Entry, via []string) {
	for _, cn := range group.GetEqualFoldAttributeValues("cn") {
		for _, name := range b.asked[strings.ToLower(cn)] {
			if known, ok := m.Groups[name]; !ok || len(via) < len(known) {
				m.Groups[name] = via
			}
		}
	}
}

// markNamesakes takes the account from everyone whose name finds two entries.
func (b *rosterBuilder) markNamesakes() {
	for _, member := range b.members {
		if member.State != Missing && len(b.byName[nameKey(member.Name)]) > 1 {
			member.State = Missing
			member.Remark = "two entries have this name, which SPS refuses"
		}
	}
}

func (b *rosterBuilder) countGroups() (missing, twice []string) {
	count := map[string]int{}
	for _, entry := range b.existing {
		classes := entry.GetEqualFoldAttributeValues("objectClass")
		isGroup := func(class string) bool { return containsFold(classes, class) }
		if !slices.ContainsFunc(b.schema.groupClasses(), isGroup) && (User{entry: entry}).isAccount() {
			continue
		}
		for _, cn := range entry.GetEqualFoldAttributeValues("cn") {
			count[strings.ToLower(cn)]++
		}
	}
	for _, name := range b.names {
		n := count[strings.ToLower(name)]
		switch {
		case n == 0:
			missing = append(missing, name)
		case n > 1:
			twice = append(twice, name)
		}
	}
	return missing, twice
}

// Member is [Conn.Members] for one person, found by the rules that a login uses. It reads nobody else.
func (c *Conn) Member(name string, groups []string, now time.Time) (Roster, error) {
	user, gaps, err := c.FindUser(c.settings.Schema, name)
	if err != nil {
		return Roster{}, err
	}
	membership, err := c.GroupsOf(c.settings.Schema, user)
	if err != nil {
		return Roster{}, err
	}
	member := c.member(user, now)
	for _, group := range groups {
		if via, ok := membership.Via[strings.ToLower(group)]; ok {
			member.Groups[group] = via
		}
	}
	f := c.fetcher()
	f.note(gaps)
	f.note(membership.Gaps)
	return Roster{Members: []Member{member}, Gaps: f.gapSentences()}, nil
}

func (c *Conn) member(user User, now time.Time) Member {
	return Member{
		Name:      user.name,
		DN:        user.DN(),
		Groups:    map[string][]string{},
		State:     c.stateOf(user, now),
		LastLogin: user.lastLogin(),
	}
}
