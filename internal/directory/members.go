package directory

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/go-ldap/ldap/v3"
	"golang.org/x/sync/errgroup"
)

// MostMembers is the most people that [Conn.Members] lists.
const MostMembers = 100_000

// ErrTooMany means that the groups have more than [MostMembers] members.
var ErrTooMany = &Problem{
	Detail: "More than 100,000 people have access, so the list was not finished.",
	Fix:    "Look one person up with --member, or narrow the ACLs' groups.",
}

// Member is someone whom SPS would put into some of the groups that were asked about.
type Member struct {
	Name string // the login name or, without an account, what the group calls them
	DN   string
	// Groups has the names that were asked about, each with the groups between the person and it.
	Groups map[string][]string

	State     State
	LastLogin time.Time // zero if the directory does not tell
	Remark    string    // why there is no account that SPS could use, if the state is Missing
}

// Roster is the members of some groups.
type Roster struct {
	Members []Member // by name
	Missing []string // names that no group under the group base DN has
	Twice   []string // names that several groups there have
	Gaps    []string // sentences on what was not seen; with any, there may be more members
}

// Members runs the membership rules backwards: from names of groups to everyone whom SPS would put
// into them. progress, which may be nil, gets the count of accounts read so far, from any goroutine.
func (c *Conn) Members(names []string, now time.Time, progress func(accounts int)) (Roster, error) {
	r := &roll{conn: c, fetch: c.fetcher(), schema: c.settings.Schema, names: names, progress: progress}
	r.accounts = map[string]User{}
	r.searched = map[string]bool{}
	r.lists = map[string][]string{}
	r.hidden = map[string][]string{}
	r.caseIgnored = map[string]bool{}
	for _, step := range []func() error{
		r.findGroups, r.findAccounts, r.followNesting, r.findNamesakes, r.confirmNameless, r.askAboutCase,
	} {
		if err := step(); err != nil {
			return Roster{}, asProblem(err)
		}
	}
	return r.roster(now), nil
}

// asProblem explains a failed search, unless that has been done.
func asProblem(err error) *Problem {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem
	}
	return searchProblem(err)
}

// roll is the state of one call of Members.
type roll struct {
	conn     *Conn
	fetch    *fetcher
	schema   Schema
	names    []string
	progress func(int)

	// The groups that have one of the names.
	existing []*ldap.Entry
	primary  []*ldap.Entry          // those that can be a user's primary group
	memberOf map[string]*ldap.Entry // those that count in a user's memberOf, by dnKey
	listed   []listedGroup

	caseIgnored map[string]bool // whether the server ignores case in a list of names, by its attribute

	mu       sync.Mutex
	accounts map[string]User     // entries under the user base DN, by dnKey
	people   int                 // how many of them are people
	searched map[string]bool     // the terms that they were found by, in lower case; for one goroutine at a time
	lists    map[string][]string // the members of the groups that are members themselves, by dnKey
	hidden   map[string][]string // the DNs that did not show an attribute, by the attribute
}

// listedGroup is a group with the members that it lists under one rule.
type listedGroup struct {
	entry   *ldap.Entry
	rule    listRule
	members []string
}

func termsFor(attribute string, values []string) []string {
	terms := make([]string, len(values))
	for i, value := range values {
		terms[i] = equals(attribute, value)
	}
	return terms
}

// findGroups leaves it to the server to match each rule's class, as it does for one user.
func (r *roll) findGroups() error {
	settings := r.conn.settings
	named := func(class string, attributes ...string) ([]*ldap.Entry, error) {
		attributes = append(attributes, "cn", "objectClass")
		return r.fetch.collect(query{
			base:       settings.GroupBase,
			class:      class,
			terms:      termsFor("cn", r.names),
			attributes: attributes,
		})
	}
	var working errgroup.Group
	var userBaseErr, groupBaseErr error // These say more than the searches that fail with them.
	working.Go(func() error {
		r.fetch.inTurn(func() { userBaseErr = r.conn.CheckBase(settings.UserBase) })
		return nil
	})
	working.Go(func() error {
		r.fetch.inTurn(func() { groupBaseErr = r.conn.CheckBase(settings.GroupBase) })
		return nil
	})
	findInto := func(groups *[]*ldap.Entry, class string, attributes ...string) {
		working.Go(func() (err error) {
			*groups, err = named(class, attributes...)
			return err
		})
	}
	findInto(&r.existing, "", "objectSid")
	if r.schema.usesPrimaryGroup() && !r.schema.ActiveDirectory {
		findInto(&r.primary, "posixGroup", "gidNumber")
	}
	var memberOf []*ldap.Entry
	if r.schema.MemberOf != "" {
		findInto(&memberOf, r.schema.memberOfClass())
	}
	for _, rule := range slices.Concat(r.schema.memberListRules(), r.schema.groupTypeRules()) {
		working.Go(func() error {
			groups, err := named(rule.class, rule.attribute)
			if err != nil {
				return err
			}
			return r.readLists(rule, groups)
		})
	}
	err := working.Wait()
	if r.schema.ActiveDirectory {
		r.primary = r.existing
	}
	r.memberOf = map[string]*ldap.Entry{}
	for _, group := range memberOf {
		r.memberOf[dnKey(group.DN)] = group
	}
	// The answers came in any order, and that must not choose between chains of equal length.
	slices.SortFunc(r.listed, func(a, b listedGroup) int {
		return cmp.Or(cmp.Compare(a.entry.DN, b.entry.DN), cmp.Compare(a.rule.words, b.rule.words))
	})
	return cmp.Or(userBaseErr, groupBaseErr, err)
}

func (r *roll) readLists(rule listRule, groups []*ldap.Entry) error {
	for _, group := range groups {
		members, err := r.fetch.values(group, rule.attribute)
		if err != nil {
			return err
		}
		if rule.byName {
			for i, name := range members {
				members[i] = squeezed(name)
			}
		}
		r.mu.Lock()
		r.listed = append(r.listed, listedGroup{entry: group, rule: rule, members: members})
		r.mu.Unlock()
	}
	return nil
}

// findAccounts reads the accounts that the groups list, and those whose own entry names one of the groups.
func (r *roll) findAccounts() error {
	var dns, names []string
	for _, group := range r.listed {
		if group.rule.byName {
			names = append(names, group.members...)
		} else {
			dns = append(dns, group.members...)
		}
	}
	var working errgroup.Group
	confirm := func(attribute string, values []string) {
		if len(values) > 0 && !r.schema.ActiveDirectory {
			working.Go(func() error {
				r.confirmSearchable(attribute, values[0])
				return nil
			})
		}
	}
	primaryAttribute, ids := r.primaryIDs()
	memberOf := dnsOf(slices.Collect(maps.Values(r.memberOf)))
	slices.Sort(memberOf)
	working.Go(func() error {
		return r.readCrowds(slices.Concat(termsFor(primaryAttribute, ids), termsFor(r.schema.MemberOf, memberOf)))
	})
	confirm(primaryAttribute, ids)
	confirm(r.schema.MemberOf, memberOf)
	confirm(r.schema.NameAttribute, names)
	working.Go(r.confirmEmptyLists)
	working.Go(func() error {
		return r.readAccounts(slices.Concat(rdnTerms(dns, r.conn.settings.UserBase), r.nameTerms(names)))
	})
	return working.Wait()
}

// primaryIDs returns the attribute in which a user names a primary group, and its values for the groups.
func (r *roll) primaryIDs() (attribute string, ids []string) {
	if !r.schema.ActiveDirectory {
		for _, group := range r.primary {
			gid := group.GetEqualFoldAttributeValue("gidNumber")
			if gid == "" {
				r.noteHidden("gidNumber", group.DN) // Every posixGroup has one.
			} else {
				ids = append(ids, gid)
			}
		}
		return "gidNumber", ids
	}
	for _, group := range r.primary {
		sid := group.GetEqualFoldRawAttributeValue("objectSid")
		if len(sid) > sidPartSize {
			id := binary.LittleEndian.Uint32(sid[len(sid)-sidPartSize:])
			ids = append(ids, strconv.FormatUint(uint64(id), 10))
		}
	}
	return "primaryGroupID", ids
}

// ownGroups applies the rules by which a user's entry names a group.
func (r *roll) ownGroups(user User) []*ldap.Entry {
	var groups []*ldap.Entry
	gid := user.text("gidNumber")
	sid := user.primaryGroupSID()
	for _, group := range r.primary {
		isPrimary := gid != "" && gid == group.GetEqualFoldAttributeValue("gidNumber")
		if r.schema.ActiveDirectory {
			isPrimary = sid != nil && bytes.Equal(sid, group.GetEqualFoldRawAttributeValue("objectSid"))
		}
		if isPrimary {
			groups = append(groups, group)
		}
	}
	for _, dn := range user.entry.GetEqualFoldAttributeValues(r.schema.MemberOf) {
		if group, ok := r.memberOf[dnKey(dn)]; ok {
			groups = append(groups, group)
		}
	}
	return groups
}

func (r *roll) nameTerms(names []string) []string {
	terms := make([]string, len(names))
	for i, name := range names {
		terms[i] = r.schema.userFilter(name)
	}
	return terms
}

func (r *roll) accountQuery(terms []string) query {
	attributes := append(r.schema.userAttributes(), r.schema.nameAttributes()...)
	return query{base: r.conn.settings.UserBase, terms: terms, attributes: attributes, take: r.keepAccounts}
}

// readCrowds reads the accounts whose own entry names one of the groups.
func (r *roll) readCrowds(terms []string) error {
	q := r.accountQuery(terms)
	q.take = func(entries []*ldap.Entry) error {
		err := r.keepAccounts(entries)
		for _, entry := range entries {
			user := User{entry: entry}
			if user.NoPerson() == "" && len(r.ownGroups(user)) == 0 { // It matched by a value that it does not show.
				r.noteHidden(cmp.Or(r.schema.MemberOf, "the primary group"), entry.DN)
			}
		}
		return err
	}
	return r.fetch.many(q)
}

// readAccounts leaves out the terms that have been searched for already.
func (r *roll) readAccounts(terms []string) error {
	terms = slices.DeleteFunc(terms, func(term string) bool {
		again := r.searched[strings.ToLower(term)]
		r.searched[strings.ToLower(term)] = true
		return again
	})
	return r.fetch.few(r.accountQuery(terms))
}

func (r *roll) keepAccounts(entries []*ldap.Entry) error {
	for _, entry := range entries {
		if err := r.fetch.complete(entry, r.schema.MemberOf); err != nil {
			return err
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, entry := range entries {
		user := User{entry: entry, activeDirectory: r.schema.ActiveDirectory}
		user.name = user.text(r.schema.nameAttributes()[0])
		key := dnKey(entry.DN)
		if _, known := r.accounts[key]; !known && user.NoPerson() == "" {
			r.people++
		}
		r.accounts[key] = user
	}
	if r.people > MostMembers {
		return ErrTooMany
	}
	if r.progress != nil {
		r.progress(r.people)
	}
	return nil
}

func (r *roll) person(dn string) (User, bool) {
	user, ok := r.accounts[dnKey(dn)]
	return user, ok && user.NoPerson() == ""
}

// followNesting finds out which members are groups, and reads their members in turn if nesting is on.
func (r *roll) followNesting() error {
	settings := r.conn.settings
	var level []string
	for _, group := range r.listed {
		if !group.rule.byName {
			level = append(level, group.members...)
		}
	}
	nests := r.schema.ActiveDirectory && r.schema.MemberLists && r.schema.Nested
	for len(level) > 0 {
		wanted := map[string]bool{}
		level = slices.DeleteFunc(level, func(dn string) bool {
			_, isPerson := r.person(dn)
			if isPerson {
				return true
			}
			_, seen := r.lists[dnKey(dn)]
			wanted[dnKey(dn)] = !seen
			return seen
		})
		q := query{base: settings.GroupBase, terms: rdnTerms(level, settings.GroupBase)}
		q.attributes = []string{"objectClass", "member"}
		groups, err := r.fetch.collect(q)
		if err != nil {
			return err
		}
		level = nil
		for _, group := range groups {
			if !wanted[dnKey(group.DN)] || (User{entry: group}).NoPerson() == "" {
				continue
			}
			var members []string
			if nests {
				if members, err = r.fetch.values(group, "member"); err != nil {
					return err
				}
			}
			r.lists[dnKey(group.DN)] = members
			level = append(level, members...)
		}
		if err := r.readAccounts(rdnTerms(level, settings.UserBase)); err != nil {
			return err
		}
	}
	return nil
}

// findNamesakes searches for each account by its name, since SPS refuses a name that two entries have.
func (r *roll) findNamesakes() error {
	var names []string
	for _, user := range r.accounts {
		if user.name != "" {
			names = append(names, user.name)
		}
	}
	return r.readAccounts(r.nameTerms(names))
}

// askAboutCase finds out whether a list of names ignores case, if it spells a name otherwise than the
// account does. That is for the server's schema to say: OpenLDAP's memberUid heeds case.
func (r *roll) askAboutCase() error {
	usual := map[string]string{}
	for _, user := range r.accounts {
		usual[nameKey(user.name)] = user.name
	}
	for _, group := range r.listed {
		attribute := group.rule.attribute
		if _, asked := r.caseIgnored[attribute]; asked || !group.rule.byName {
			continue
		}
		i := slices.IndexFunc(group.members, func(name string) bool {
			own, ok := usual[nameKey(name)]
			return ok && own != name && !slices.Contains(group.members, squeezed(own))
		})
		if i < 0 {
			continue
		}
		matched, err := r.conn.searcher().read(group.entry.DN, equals(attribute, usual[nameKey(group.members[i])]), "cn")
		if err != nil {
			return err
		}
		r.caseIgnored[attribute] = matched != nil
	}
	return nil
}
