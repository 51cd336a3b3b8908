package directory

import (
	"cmp"
	"encoding/binary"
	"errors"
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
	for _, step := range []func() error{r.findGroups, r.findAccounts, r.followNesting, r.findNamesakes} {
		if err := step(); err != nil {
			if problem, ok := errors.AsType[*Problem](err); ok {
				return Roster{}, problem
			}
			return Roster{}, searchProblem(err)
		}
	}
	return r.roster(now), nil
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
	primary  []*ldap.Entry // those that can be a user's primary group
	memberOf []*ldap.Entry // those that count in a user's memberOf
	listed   []listedGroup

	mu       sync.Mutex
	accounts map[string]User     // entries under the user base DN, by dnKey
	searched map[string]bool     // the terms that they were found by, in lower case
	lists    map[string][]string // the members of the groups that are members themselves, by dnKey
	gaps     []string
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
		return r.fetch.few(query{
			base:       settings.GroupBase,
			class:      class,
			terms:      termsFor("cn", r.names),
			attributes: attributes,
		})
	}
	var working errgroup.Group
	working.SetLimit(MostSearches)
	var userBaseErr, groupBaseErr error // These say more than the searches that fail with them.
	working.Go(func() error {
		userBaseErr = r.conn.CheckBase(settings.UserBase)
		return nil
	})
	working.Go(func() error {
		groupBaseErr = r.conn.CheckBase(settings.GroupBase)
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
	if r.schema.MemberOf != "" {
		findInto(&r.memberOf, r.schema.memberOfClass())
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
	return cmp.Or(userBaseErr, groupBaseErr, err)
}

func (r *roll) readLists(rule listRule, groups []*ldap.Entry) error {
	neverEmpty := containsFold([]string{"groupOfNames", "groupOfUniqueNames"}, rule.class)
	for _, group := range groups {
		members, err := r.fetch.values(group, rule.attribute)
		if err != nil {
			return err
		}
		r.mu.Lock()
		r.listed = append(r.listed, listedGroup{entry: group, rule: rule, members: members})
		if neverEmpty && len(members) == 0 {
			r.gaps = append(r.gaps, group.DN+" shows no "+rule.attribute+". This bind may not be allowed to read it.")
		}
		r.mu.Unlock()
	}
	return nil
}

// findAccounts reads the accounts that the groups list, and those whose own entry names one of the groups.
func (r *roll) findAccounts() error {
	var dns, names, crowds []string
	for _, group := range r.listed {
		if group.rule.byName {
			names = append(names, group.members...)
		} else {
			dns = append(dns, group.members...)
		}
	}
	for _, group := range r.primary {
		sid := group.GetEqualFoldRawAttributeValue("objectSid")
		gid := group.GetEqualFoldAttributeValue("gidNumber")
		if r.schema.ActiveDirectory && len(sid) > sidPartSize {
			id := binary.LittleEndian.Uint32(sid[len(sid)-sidPartSize:])
			crowds = append(crowds, equals("primaryGroupID", strconv.FormatUint(uint64(id), 10)))
		} else if gid != "" {
			crowds = append(crowds, equals("gidNumber", gid))
		}
	}
	crowds = append(crowds, termsFor(r.schema.MemberOf, dnsOf(r.memberOf))...)

	var working errgroup.Group
	working.Go(func() error { return r.readAccounts(r.fetch.many, crowds) })
	working.Go(func() error {
		terms := slices.Concat(rdnTerms(dns, r.conn.settings.UserBase), r.nameTerms(names))
		return r.readAccounts(r.fetch.few, terms)
	})
	return working.Wait()
}

func (r *roll) nameTerms(names []string) []string {
	terms := make([]string, len(names))
	for i, name := range names {
		terms[i] = r.schema.userFilter(name)
	}
	return terms
}

// readAccounts leaves out the terms that have been searched for already.
func (r *roll) readAccounts(run func(query) ([]*ldap.Entry, error), terms []string) error {
	r.mu.Lock()
	terms = slices.DeleteFunc(terms, func(term string) bool {
		again := r.searched[strings.ToLower(term)]
		r.searched[strings.ToLower(term)] = true
		return again
	})
	r.mu.Unlock()
	if len(terms) > 2*MostMembers { // A person may be listed both by DN and by name.
		return ErrTooMany
	}
	attributes := append(r.schema.userAttributes(), r.schema.nameAttributes()...)
	found, err := run(query{base: r.conn.settings.UserBase, terms: terms, attributes: attributes})
	if err != nil {
		return err
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	for _, entry := range found {
		user := User{entry: entry, activeDirectory: r.schema.ActiveDirectory}
		user.name = user.text(r.schema.nameAttributes()[0])
		r.accounts[dnKey(entry.DN)] = user
	}
	if len(r.accounts) > MostMembers {
		return ErrTooMany
	}
	if r.progress != nil {
		r.progress(len(r.accounts))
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
			_, seen := r.lists[dnKey(dn)]
			wanted[dnKey(dn)] = !isPerson && !seen
			return isPerson || seen
		})
		q := query{base: settings.GroupBase, terms: rdnTerms(level, settings.GroupBase)}
		q.attributes = []string{"objectClass", "member"}
		groups, err := r.fetch.few(q)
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
		if err := r.readAccounts(r.fetch.few, rdnTerms(level, settings.UserBase)); err != nil {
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
	return r.readAccounts(r.fetch.few, r.nameTerms(names))
}
