package directory_test

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/internal/directory"
)

const (
	adminsDN  = "CN=admins," + groupBase
	rangeSize = 1500
)

func personDN(n int) string { return fmt.Sprintf("CN=p%d,%s", n, userBase) }

func person(name string) *ldap.Entry {
	return ldap.NewEntry("CN="+name+","+userBase,
		map[string][]string{"objectClass": {"user"}, "sAMAccountName": {name}, "userAccountControl": {"512"}})
}

// inRange gives an entry the part of a list that a search asks for, as Active Directory does.
func inRange(entry *ldap.Entry, s search, attribute string, count int, value func(int) string) *ldap.Entry {
	start := 0
	for _, asked := range s.attributes {
		_, _ = fmt.Sscanf(asked, attribute+";range=%d-*", &start) // A plain name asks from the start.
	}
	end := min(start+rangeSize, count)
	var values []string
	for n := start; n < end; n++ {
		values = append(values, value(n))
	}
	name := fmt.Sprintf("%s;range=%d-%d", attribute, start, end-1)
	switch {
	case count <= rangeSize:
		name = attribute
	case end == count:
		name = fmt.Sprintf("%s;range=%d-*", attribute, start)
	}
	entry.Attributes = append(entry.Attributes, ldap.NewEntryAttribute(name, values))
	return entry
}

func admins() *ldap.Entry {
	return ldap.NewEntry(adminsDN, map[string][]string{"objectClass": {"group"}, "cn": {"admins"}})
}

// oneGroup is a directory in which admins lists so many people, and everyone who is searched for exists.
func oneGroup(members int) func(search) answer {
	return func(s search) answer {
		var a answer
		switch {
		case s.base == userBase:
			for _, name := range slices.Concat(s.values("cn"), s.values("sAMAccountName")) {
				a.entries = append(a.entries, person(name))
			}
		case s.base == adminsDN || slices.Contains(s.values("cn"), "admins"):
			a.entries = append(a.entries, inRange(admins(), s, "member", members, personDN))
		}
		return a
	}
}

func byLists() directory.Schema { return directory.Schema{ActiveDirectory: true, MemberLists: true} }

func byMemberOf() directory.Schema {
	return directory.Schema{ActiveDirectory: true, MemberOf: "memberOf"}
}

func adminsOf(conn *directory.Conn) (directory.Roster, error) {
	return conn.Members([]string{"admins"}, time.Now(), nil)
}

func TestEveryRangeOfALongListIsRead(t *testing.T) {
	for _, members := range []int{rangeSize, rangeSize + 1, 2 * rangeSize, 2*rangeSize + 7} {
		roster, err := adminsOf(scripted(t, byLists(), oneGroup(members)))
		check(t, err)
		notEnabled := func(m directory.Member) bool { return m.State != directory.Enabled }
		enabled := slices.DeleteFunc(roster.Members, notEnabled)
		if len(enabled) != members || len(roster.Gaps) > 0 {
			t.Errorf("%d of %d members, with the gaps %q", len(enabled), members, roster.Gaps)
		}
	}
}

func TestARangeThatBreaksOffIsAnError(t *testing.T) {
	ranged := func(name string) answer {
		return answer{entries: []*ldap.Entry{ldap.NewEntry(adminsDN, map[string][]string{name: {personDN(0)}})}}
	}
	for name, second := range map[string]answer{
		"no entry":  {},
		"no values": {entries: []*ldap.Entry{admins()}},
		"repeats":   ranged("member;range=0-1499"),
		"skips":     ranged("member;range=3000-*"),
		"no end":    ranged("member;range=1500-"),
		"refused":   {code: ldap.LDAPResultInsufficientAccessRights},
	} {
		_, err := adminsOf(scripted(t, byLists(), func(s search) answer {
			if s.base == adminsDN {
				return second
			}
			return oneGroup(3 * rangeSize)(s)
		}))
		want := "broke off"
		if second.code != 0 {
			want = "does not allow"
		}
		if !strings.Contains(problemOf(t, err).Detail, want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAGroupInTheLastRangeOfMemberOfCountsBothWays(t *testing.T) {
	const groups = rangeSize + 10
	groupDN := func(n int) string {
		if n == groups-1 {
			return adminsDN
		}
		return fmt.Sprintf("CN=g%d,OU=Elsewhere", n)
	}
	conn := scripted(t, byMemberOf(), func(s search) answer {
		if strings.HasSuffix(s.base, userBase) {
			return answer{entries: []*ldap.Entry{inRange(person("p0"), s, "memberOf", groups, groupDN)}}
		}
		return answer{entries: []*ldap.Entry{admins()}}
	})
	all, err := adminsOf(conn)
	check(t, err)
	alone, err := conn.Member("p0", []string{"admins"}, time.Now())
	check(t, err)
	for _, roster := range []directory.Roster{all, alone} {
		if len(roster.Members) != 1 || len(roster.Members[0].Groups) != 1 || len(roster.Gaps) > 0 {
			t.Errorf("got %+v", roster)
		}
	}
}

func TestAListOfTooManyPeopleIsNotFollowed(t *testing.T) {
	t.Parallel()
	_, err := adminsOf(scripted(t, byLists(), func(s search) answer {
		if s.base == userBase && len(s.values("cn")) > 0 {
			t.Error("accounts are read")
		}
		return oneGroup(directory.MostMembers + 1)(s)
	}))
	if !errors.Is(err, directory.ErrTooMany) {
		t.Errorf("got %v", err)
	}
}

func TestACrowdOfTooManyPeopleIsLeftUnfinished(t *testing.T) {
	t.Parallel()
	const pageSize = 1000
	var pages atomic.Int32
	_, err := adminsOf(scripted(t, byMemberOf(), func(s search) answer {
		if len(s.values("memberOf")) == 0 {
			return oneGroup(0)(s)
		}
		page := int(pages.Add(1))
		a := answer{cookie: strconv.Itoa(page)} // There is always more.
		for n := range pageSize {
			a.entries = append(a.entries, &ldap.Entry{DN: personDN(page*pageSize + n)})
		}
		return a
	}))
	if !errors.Is(err, directory.ErrTooMany) || pages.Load() != directory.MostMembers/pageSize+1 {
		t.Errorf("got %v after %d pages", err, pages.Load())
	}
}

func TestSearchesOverlapUpToTheCap(t *testing.T) {
	var mu sync.Mutex
	var inFlight, most int
	schema := byLists()
	schema.MemberOf = "memberOf"
	full := make(chan struct{})
	fill := sync.OnceFunc(func() { close(full) })
	conn := scripted(t, schema, func(s search) answer {
		mu.Lock()
		inFlight++
		most = max(most, inFlight)
		if inFlight == directory.MostSearches {
			fill()
		}
		mu.Unlock()
		select { // Searches that do not overlap would wait here until they time out.
		case <-full:
		case <-t.Context().Done():
		}
		time.Sleep(20 * time.Millisecond) // for any search above the cap to arrive
		mu.Lock()
		defer mu.Unlock()
		inFlight--
		return oneGroup(2 * rangeSize)(s)
	})
	names := []string{"admins"}
	for n := range 1000 {
		names = append(names, fmt.Sprint("group", n))
	}
	_, err := conn.Members(names, time.Now(), nil)
	check(t, err)
	if most != directory.MostSearches {
		t.Errorf("%d searches were in flight, want %d", most, directory.MostSearches)
	}
}

func TestAFailedSearchEndsTheReading(t *testing.T) {
	for _, code := range []uint16{ldap.LDAPResultTimeLimitExceeded, ldap.LDAPResultBusy} {
		var searches atomic.Int32
		roster, err := adminsOf(scripted(t, byLists(), func(s search) answer {
			a := oneGroup(4 * rangeSize)(s)
			if s.base == userBase && len(s.values("cn")) > 0 {
				searches.Add(1)
				return answer{entries: a.entries[:1], code: code}
			}
			return a
		}))
		if err == nil || len(roster.Members) > 0 || searches.Load() > directory.MostSearches {
			t.Errorf("result %d: %d members, %v, %d searches", code, len(roster.Members), err, searches.Load())
		}
	}
}

func TestAReferralIsAGapUnlessItIsToTheServersOwnData(t *testing.T) {
	for referral, gaps := range map[string]int{
		"ldap://branch.example.test/OU=Branch," + userBase: 1,
		"ldap://example.test/CN=Configuration,DC=test":     0,
	} {
		roster, err := adminsOf(scripted(t, byLists(), func(s search) answer {
			a := oneGroup(2)(s)
			a.referral = referral
			return a
		}))
		check(t, err)
		if len(roster.Members) != 2 || len(roster.Gaps) != gaps {
			t.Errorf("%s: %d members, with the gaps %q", referral, len(roster.Members), roster.Gaps)
		}
	}
}
