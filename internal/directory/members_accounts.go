package directory

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-ldap/ldap/v3"
	"golang.org/x/sync/errgroup"
)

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
		if len(values) > 0 {
			working.Go(func() error {
				r.confirmSearchable(attribute, r.conn.settings.UserBase, values[0])
				return nil
			})
		}
	}
	primaryAttribute, ids := r.primaryIDs()
	memberOf := dnsOf(slices.Collect(maps.Values(r.memberOf)))
	slices.Sort(memberOf)
	working.Go(func() error { return r.readCrowds(primaryAttribute, ids, memberOf) })
	confirm(primaryAttribute, ids)
	confirm(r.schema.MemberOf, memberOf)
	for attribute, values := range r.searchedBy(dns, names) {
		confirm(attribute, values)
	}
	working.Go(r.confirmEmptyLists)
	working.Go(func() error {
		return r.readAccounts(slices.Concat(rdnTerms(dns, r.conn.settings.UserBase), r.nameTerms(names)))
	})
	return working.Wait()
}

// searchedBy returns the values by which listed members are searched for, by attribute.
func (r *roll) searchedBy(dns, names []string) map[string][]string {
	values := map[string][]string{strings.ToLower(r.schema.NameAttribute): slices.Clone(names)}
	for _, dn := range dns {
		attribute, value, ok := firstRDN(dn)
		if ok && within(dn, r.conn.settings.UserBase) {
			attribute = strings.ToLower(attribute)
			values[attribute] = append(values[attribute], value)
		}
	}
	return values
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
func (r *roll) readCrowds(primaryAttribute string, ids, memberOf []string) error {
	q := r.accountQuery(slices.Concat(termsFor(primaryAttribute, ids), termsFor(r.schema.MemberOf, memberOf)))
	q.take = func(entries []*ldap.Entry) error {
		err := r.keepAccounts(entries)
		for _, entry := range entries {
			user := User{entry: entry}
			switch {
			case user.NoPerson() != "" || len(r.ownGroups(user)) > 0:
			// Otherwise it matched by a value that it does not show.
			case len(ids) > 0 && user.text(primaryAttribute) == "":
				r.noteHidden(primaryAttribute, entry.DN)
			case len(memberOf) > 0 && user.text(r.schema.MemberOf) == "":
				r.noteHidden(r.schema.MemberOf, entry.DN)
			default:
				r.noteHidden("what makes a member", entry.DN)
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
		filter := equals(attribute, usual[nameKey(group.members[i])])
		matched, err := r.conn.searcher().read(group.entry.DN, filter, "cn")
		if err != nil {
			return err
		}
		r.caseIgnored[attribute] = matched != nil
	}
	return nil
}
