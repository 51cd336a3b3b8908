//go:build servers && unix

package e2e

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/go-ldap/ldap/v3"

	ldapdir "github.com/spsauth/spsauth/internal/directory"
)

// startADCrowd adds a crowd to the Samba that the other tests use, in an OU of its own.
var startADCrowd = sync.OnceValues(func() (crowd, error) {
	c := newCrowd()
	s, err := startSamba()
	if err != nil {
		return c, err
	}
	conn, err := s.administer()
	if err != nil {
		return c, err
	}
	defer conn.Close()
	c.directory = s.directory
	f := &adFiller{crowd: &c, conn: conn, random: rand.New(rand.NewPCG(crowdSeed, 2))}
	top := f.add("OU=Crowd,"+s.BaseDN, "organizationalUnit", nil)
	c.UserBaseDN = f.add("OU=People,"+top, "organizationalUnit", nil)
	c.GroupBaseDN = f.add("OU=Teams,"+top, "organizationalUnit", nil)
	f.addGroups(f.addPeople(top), top)
	return c, errors.Join(f.failures...)
})

type adFiller struct {
	*crowd
	conn     *ldap.Conn
	random   *rand.Rand
	failures []error
}

func (f *adFiller) add(dn, class string, entry values) string {
	request := ldap.NewAddRequest(dn, nil)
	request.Attribute("objectClass", []string{class})
	for name, value := range entry {
		request.Attribute(name, value)
	}
	if err := f.conn.Add(request); err != nil {
		f.failures = append(f.failures, fmt.Errorf("%s: %w", dn, err))
	}
	return dn
}

func (f *adFiller) set(dn, name string, value ...string) {
	request := ldap.NewModifyRequest(dn, nil)
	request.Replace(name, value)
	f.failures = append(f.failures, f.conn.Modify(request))
}

// addPeople returns the DNs of the people, and of a contact.
func (f *adFiller) addPeople(outside string) (dns []string) {
	const enabled, disabled = "66080", "66082" // Both need no password, and never a new one.
	odd := []string{"left", "ended", "o'brien", "paren(s)", "two words", "Ärger", "#hash"}
	f.names = slices.Concat(odd, numbered("staff", 8), []string{personOutside})
	f.states = map[string]ldapdir.State{"left": ldapdir.Disabled, "ended": ldapdir.Expired}
	for _, name := range f.names {
		entry := values{"sAMAccountName": {name}, "userAccountControl": {enabled}}
		parent := f.UserBaseDN
		switch name {
		case "left":
			entry["userAccountControl"] = []string{disabled}
		case "ended":
			entry["accountExpires"] = []string{"130000000000000000"}
		case "staff-00":
			entry["userPrincipalName"] = []string{name}
		case personOutside:
			parent = outside
		}
		dn := f.add("CN="+ldap.EscapeDN("Person, *"+name)+","+parent, "user", entry)
		f.nameOf[dn] = name
		dns = append(dns, dn)
	}
	return append(dns, f.add("CN=No account,"+f.UserBaseDN, "contact", nil))
}

// addGroups nests the groups in a ring, which makes long chains and a loop, and adds short cuts by chance.
func (f *adFiller) addGroups(people []string, outside string) {
	more := f.add("OU=More,"+f.GroupBaseDN, "organizationalUnit", nil)
	var groups []string
	for i, name := range f.groupNames() {
		parent := f.GroupBaseDN
		if slices.Contains(f.groupNames()[:i], name) {
			parent = more
		} else if name == groupOutside {
			parent = outside
		}
		dn := f.add("CN="+ldap.EscapeDN(name)+","+parent, "group", values{"sAMAccountName": {fmt.Sprint("crowd-", i)}})
		f.nameOf[dn] = name
		groups = append(groups, dn)
	}
	for i, dn := range groups {
		members := slices.Concat(someOf(f.random, people, 0.12), someOf(f.random, groups, 0.06))
		members = append(members, people[i], groups[(i+1)%len(groups)])
		if i == 4 {
			members = append(members, groups[0]) // The ring itself is broken by the group outside the base DN.
		}
		slices.Sort(members)
		members = slices.DeleteFunc(slices.Compact(members), func(member string) bool { return member == dn })
		f.set(dn, "member", members...)
		for _, member := range members {
			f.lists[listing{group: f.nameOf[dn], member: f.nameOf[member]}] = true
		}
		if i%4 == 0 {
			f.makePrimary(dn, people[i])
		}
	}
}

func (f *adFiller) makePrimary(group, person string) {
	sid, err := attribute(f.conn, group, "(objectClass=group)", "objectSid")
	if err != nil {
		f.failures = append(f.failures, err)
		return
	}
	f.set(person, "primaryGroupID", fmt.Sprint(binary.LittleEndian.Uint32([]byte(sid[len(sid)-4:]))))
}
