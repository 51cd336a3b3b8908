package directory

import (
	"bytes"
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
	now          time.Time
	asked        map[string][]string // the names that were asked about, by their lower case
	byName       map[string][]User   // the entries that a login name finds, by its lower case
	memberOfByDN map[string]*ldap.Entry
	members      map[string]*Member // by dnKey, or by name for one who is listed by name and has no account
}

func (r *roll) roster(now time.Time) Roster {
	b := &rosterBuilder{roll: r, now: now}
	b.asked = map[string][]string{}
	b.byName = map[string][]User{}
	b.members = map[string]*Member{}
	for _, name := range r.names {
		b.asked[strings.ToLower(name)] = append(b.asked[strings.ToLower(name)], name)
	}
	b.memberOfByDN = map[string]*ldap.Entry{}
	for _, group := range r.memberOf {
		b.memberOfByDN[dnKey(group.DN)] = group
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
	// These come last, so that another spelling of a name starts with the account's other groups.
	for _, group := range r.listed {
		if group.rule.byName {
			b.addListedByName(group)
		}
	}
	b.markNamesakes()

	roster := Roster{Gaps: append(slices.Sorted(slices.Values(r.gaps)), r.fetch.gapSentences()...)}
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
			b.byName[strings.ToLower(name)] = append(b.byName[strings.ToLower(name)], user)
		}
	}
}

// addOwnGroups applies the rules by which a user's entry names a group.
func (b *rosterBuilder) addOwnGroups(user User) {
	if user.NoPerson() != "" {
		return
	}
	for _, group := range b.primary {
		isPrimary := user.text("gidNumber") != "" && user.text("gidNumber") == group.GetEqualFoldAttributeValue("gidNumber")
		if b.schema.ActiveDirectory {
			sid := user.primaryGroupSID()
			isPrimary = sid != nil && bytes.Equal(sid, group.GetEqualFoldRawAttributeValue("objectSid"))
		}
		if isPrimary {
			b.join(b.memberAt(user.DN()), group, nil)
		}
	}
	for _, dn := range user.entry.GetEqualFoldAttributeValues(b.schema.MemberOf) {
		if group, ok := b.memberOfByDN[dnKey(dn)]; ok {
			b.join(b.memberAt(user.DN()), group, nil)
		}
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

// addListedByName takes a name as the list spells it. A server compares it exactly, although it finds
// the account whatever the case.
func (b *rosterBuilder) addListedByName(group listedGroup) {
	for _, name := range group.members {
		accounts := b.byName[strings.ToLower(name)]
		switch {
		case len(accounts) == 0 || accounts[0].NoPerson() != "":
			b.join(b.nobody("name "+name, Member{Name: name}, "no account under the user base DN"), group.entry, nil)
		case accounts[0].name == name:
			b.join(b.memberAt(accounts[0].DN()), group.entry, nil)
		default:
			b.join(b.otherSpelling(accounts[0], name), group.entry, nil)
		}
	}
}

func (b *rosterBuilder) otherSpelling(user User, name string) *Member {
	key := "name " + name
	if b.members[key] == nil {
		user.name = name
		b.members[key] = new(b.conn.member(user, b.now))
		if usual, ok := b.members[dnKey(user.DN())]; ok {
			maps.Copy(b.members[key].Groups, usual.Groups)
		}
	}
	return b.members[key]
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
	return b.nobody(key, Member{Name: cmp.Or(name, dn), DN: dn}, remark)
}

// nobody is a member who has no account that SPS could use.
func (b *rosterBuilder) nobody(key string, m Member, remark string) *Member {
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
		if member.State != Missing && len(b.byName[strings.ToLower(member.Name)]) > 1 {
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
