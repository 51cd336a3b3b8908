package directory

import (
	"cmp"
	"errors"
	"slices"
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
	working.Go(func() error {
		r.confirmSearchable("cn", settings.GroupBase, "any")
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
	for _, group := range r.existing {
		if group.GetEqualFoldAttributeValue("cn") == "" {
			r.noteHidden("cn", group.DN)
		}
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
