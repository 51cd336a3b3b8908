//go:build servers && unix

package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	ldapdir "github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/sim"
)

const (
	crowdSeed = 15

	groupMissing  = "nowhere"
	groupOutside  = "beyond" // the group base DN
	groupTwice    = "doubled"
	personOutside = "stranger" // to the user base DN
)

// crowd is a generated directory.
type crowd struct {
	directory
	names     []string // the usual name of each person, and some that have no account
	aclGroups []string
	states    map[string]ldapdir.State // of those who are not enabled

	// Only for Active Directory, where groups nest:
	nameOf map[string]string // by DN
	lists  map[listing]bool
}

type listing struct{ group, member string }

func newCrowd() crowd {
	c := crowd{nameOf: map[string]string{}, lists: map[listing]bool{}}
	c.aclGroups = []string{
		"team-00", "TEAM-01", "team-02", "team-03", "r&d (eu), *", "Größe", groupTwice, groupOutside, groupMissing,
	}
	return c
}

// groupNames has groups with an ACL and without.
func (crowd) groupNames() []string {
	return append(numbered("team", 6), groupTwice, groupTwice, "r&d (eu), *", "Größe", groupOutside, "last")
}

func numbered(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprintf("%s-%02d", prefix, i)
	}
	return names
}

func someOf(random *rand.Rand, all []string, chance float64) []string {
	return slices.DeleteFunc(slices.Clone(all), func(string) bool { return random.Float64() >= chance })
}

// ruleChoice is one switch of the schema, with a value for each of its positions.
type ruleChoice struct {
	path      string
	positions map[string]any
}

// combinations returns the settings with every position of every switch, by name.
func combinations(base settings, choices ...ruleChoice) map[string]settings {
	all := map[string]settings{"": base}
	for _, choice := range choices {
		longer := map[string]settings{}
		for name, s := range all {
			for position, value := range choice.positions {
				longer[strings.TrimSpace(name+" "+position)] = s.with("backend.schema."+choice.path, value)
			}
		}
		all = longer
	}
	return all
}

func dnRule(class, attribute string) object {
	return object{"object_class": class, "attribute": attribute}
}

func (c crowd) posixRules() map[string]settings {
	off := object{"enabled": false}
	memberOf := func(class string) object {
		return object{"enabled": true, "memberof_user_attribute": "memberOf", "memberof_group_objectclass": class}
	}
	names, unique := dnRule("groupOfNames", "member"), dnRule("groupOfUniqueNames", "uniqueMember")
	return combinations(c.posixSettings().unencrypted().at(c.Host, c.Port),
		ruleChoice{"membership_check", map[string]any{
			"no-lists":    off,
			"memberUid":   object{"enabled": true, "member_uid_attribute": "memberUid"},
			"description": object{"enabled": true, "member_uid_attribute": "description"},
		}},
		ruleChoice{"memberof_check", map[string]any{
			"no-memberOf": off, "memberOf": memberOf("groupOfNames"), "memberOf-posixGroup": memberOf("posixGroup"),
		}},
		ruleChoice{"user_dn_in_groups", map[string]any{
			"no-DNs": []any{}, "member": []any{names}, "uniqueMember": []any{unique}, "both": []any{names, unique},
		}})
}

func (c crowd) everyPOSIXRule() settings { return c.posixRules()["memberUid memberOf both"] }

func (c crowd) adRules() map[string]settings {
	off := object{"enabled": false}
	return combinations(c.adSettings(),
		ruleChoice{"membership_check", map[string]any{
			"no-lists": off,
			"lists":    object{"enabled": true, "nested_groups": false},
			"nested":   object{"enabled": true, "nested_groups": true},
		}},
		ruleChoice{"memberof_check", map[string]any{
			"no-memberOf": off, "memberOf": object{"enabled": true, "memberof_user_attribute": "memberOf"},
		}},
		ruleChoice{"user_dn_in_groups", map[string]any{"no-DNs": []any{}, "member": []any{dnRule("group", "member")}}})
}

func openDirectory(t *testing.T, s settings) *ldapdir.Conn {
	t.Helper()
	own, _ := ldapdir.SettingsOf(s.document(t), nil)
	conn, err := own.Open(t.Context(), ldapdir.Network{LoopbackOnly: true})
	check(t, err)
	return conn
}

func (c crowd) roster(t *testing.T, s settings) ldapdir.Roster {
	t.Helper()
	roster, err := openDirectory(t, s).Members(c.aclGroups, time.Now(), nil)
	check(t, err)
	return roster
}

// listed returns the member who logs in with a name.
func listed(roster ldapdir.Roster, name string) (ldapdir.Member, bool) {
	i := slices.IndexFunc(roster.Members, func(m ldapdir.Member) bool {
		return m.Name == name && m.State != ldapdir.Missing
	})
	if i < 0 {
		return ldapdir.Member{}, false
	}
	return roster.Members[i], true
}

// agree compares the list with the login test, for each account's usual name and each name in the list.
func (c crowd) agree(t *testing.T, s settings) {
	t.Helper()
	roster := c.roster(t, s)
	if len(roster.Gaps) > 0 {
		t.Errorf("gaps: %q", roster.Gaps)
	}
	names := slices.Clone(c.names)
	for _, member := range roster.Members {
		if member.State != ldapdir.Missing && !slices.Contains(names, member.Name) {
			names = append(names, member.Name)
		}
	}
	request := probe.Request{Network: probe.Network{LoopbackOnly: true}, Settings: s.document(t)}
	for _, request.User = range names {
		found := report{t: t, Report: probe.Check(t.Context(), request, nil)}
		want := slices.DeleteFunc(slices.Sorted(slices.Values(c.aclGroups)), func(name string) bool {
			isNamed := func(g probe.Group) bool { return strings.EqualFold(g.Name, name) }
			return !slices.ContainsFunc(found.Groups, isNamed)
		})
		member, ok := listed(roster, request.User)
		got := slices.Sorted(maps.Keys(member.Groups))
		if !slices.Equal(got, want) {
			t.Errorf("%s is listed in %q, and the login test finds %q:\n%s", request.User, got, want, found)
		}
		state, barred := c.states[strings.ToLower(request.User)]
		if !barred {
			state = ldapdir.Enabled
		}
		if ok && (member.State != state || barred != (found.Status == probe.Failure)) {
			t.Errorf("%s is listed as %s, want %s:\n%s", request.User, member.State, state, found)
		}
	}
	t.Logf("compared %d names; %d members are listed", len(names), len(roster.Members))
}

func (c crowd) wantMarks(t *testing.T, roster ldapdir.Roster, noAccount map[string]string) {
	t.Helper()
	missing := []string{groupOutside, groupMissing}
	if !slices.Equal(roster.Missing, missing) || !slices.Equal(roster.Twice, []string{groupTwice}) {
		t.Errorf("missing: %q; twice: %q", roster.Missing, roster.Twice)
	}
	for name, remark := range noAccount {
		if !slices.ContainsFunc(roster.Members, func(m ldapdir.Member) bool {
			return strings.Contains(m.Name, name) && m.State == ldapdir.Missing && strings.Contains(m.Remark, remark)
		}) {
			t.Errorf("%s is not marked with %q", name, remark)
		}
	}
	for name := range c.states {
		if _, ok := listed(roster, name); !ok {
			t.Errorf("the seed gives %s no access, so that state is not tested", name)
		}
	}
}

func TestPeopleOnOpenLDAPAreThoseWhomTheLoginTestFinds(t *testing.T) {
	t.Parallel()
	c := started(t, startPOSIXCrowd)
	for name, s := range c.posixRules() {
		t.Run(name, func(t *testing.T) { c.agree(t, s) })
	}
	t.Run("whole tree", func(t *testing.T) {
		c.agree(t, c.everyPOSIXRule().with("backend.user_base_dn", c.BaseDN).with("backend.group_base_dn", c.BaseDN))
	})
	c.wantMarks(t, c.roster(t, c.everyPOSIXRule()),
		map[string]string{"gone": "no account", personOutside: "under the user base DN", "twin": "two entries"})
}

func TestPeopleOnSambaAreThoseWhomTheLoginTestFinds(t *testing.T) {
	t.Parallel()
	c := started(t, startADCrowd)
	for name, s := range c.adRules() {
		t.Run(name, func(t *testing.T) { c.agree(t, s) })
	}
	nested := c.adRules()["nested no-memberOf no-DNs"]
	t.Run("whole domain", func(t *testing.T) {
		c.agree(t, nested.with("backend.user_base_dn", c.BaseDN).with("backend.group_base_dn", c.BaseDN))
	})
	roster := c.roster(t, nested)
	c.wantMarks(t, roster, map[string]string{"No account": "no account", personOutside: "not under the user base DN"})
	c.wantChains(t, openDirectory(t, nested), roster)
}

// wantChains checks that each chain is one of the directory, and as short as the login test's.
func (c crowd) wantChains(t *testing.T, conn *ldapdir.Conn, roster ldapdir.Roster) {
	t.Helper()
	longest := 0
	for _, member := range roster.Members {
		if member.State == ldapdir.Missing {
			continue
		}
		alone, err := conn.Member(member.Name, c.aclGroups, time.Now())
		check(t, err)
		for group, via := range member.Groups {
			longest = max(longest, len(via))
			forward, ok := alone.Members[0].Groups[group]
			if !ok || len(forward) != len(via) {
				t.Errorf("%s is in %s through %q, but alone through %q", member.Name, group, via, forward)
			}
			own := slices.IndexFunc(c.groupNames(), func(name string) bool { return strings.EqualFold(name, group) })
			chain := slices.Concat([]string{member.Name}, via, []string{c.groupNames()[own]})
			for i := range len(chain) - 1 {
				if !c.lists[listing{group: chain[i+1], member: chain[i]}] {
					t.Errorf("in the chain %q, %s does not list %s", chain, chain[i+1], chain[i])
				}
			}
		}
	}
	if longest < 3 {
		t.Errorf("the seed's longest chain has only %d groups", longest)
	}
}

func (c crowd) readBy(account string) settings {
	return c.everyPOSIXRule().with("backend.bind_dn", "cn="+account+","+c.BaseDN)
}

func TestPeopleAreAllFoundWithinLimitsThatAllowIt(t *testing.T) {
	t.Parallel()
	c := started(t, startPOSIXCrowd)
	whole := c.roster(t, c.everyPOSIXRule())
	for _, account := range []string{"small-pages", "no-pages"} {
		diff := cmp.Diff(whole, c.roster(t, c.readBy(account)))
		if diff != "" {
			t.Errorf("%s:\n%s", account, diff)
		}
	}
}

func TestPeopleWhoCouldNotBeReadNeverLookLikeFewerPeople(t *testing.T) {
	t.Parallel()
	c := started(t, startPOSIXCrowd)
	gaps := map[string]string{"capped": "size limit"}
	for _, attribute := range hideable() {
		gaps["none-"+attribute] = "does not show " + attribute + " "
		gaps["search-"+attribute] = "does not show " + attribute + " "
	}
	for account, gap := range gaps {
		roster := c.roster(t, c.readBy(account))
		if !strings.Contains(strings.Join(roster.Gaps, " "), gap) {
			t.Errorf("%s: no %q in %q", account, gap, roster.Gaps)
		}
	}
	byDN := c.posixRules()["no-lists no-memberOf member"].with("backend.bind_dn", "cn=none-cn,"+c.BaseDN)
	for _, s := range []settings{byDN, byDN.with("backend.bind_dn", "cn=none-uid,"+c.BaseDN)} {
		if !strings.Contains(strings.Join(c.roster(t, s).Gaps, " "), "the entries under") {
			t.Error("members are searched for by a hidden attribute, and no gap says so")
		}
	}
	// An attribute that the server does not have hides nobody.
	unknown := c.everyPOSIXRule().with("backend.schema.memberof_check.memberof_user_attribute", "isMemberOf")
	roster := c.roster(t, unknown)
	if len(roster.Gaps) > 0 {
		t.Errorf("gaps: %q", roster.Gaps)
	}
}

func TestPeopleCommandReportsWhatItCouldRead(t *testing.T) {
	t.Parallel()
	c := started(t, startPOSIXCrowd)
	var acls []sim.ACL
	for _, group := range c.aclGroups {
		acls = append(acls, sim.ACL{Group: group, Objects: []string{"/special/auth"}, Permission: "read"})
	}
	server, err := sim.Start(sim.Options{ACLs: acls})
	check(t, err)
	t.Cleanup(server.Close)
	password := filepath.Join(t.TempDir(), "password")
	check(t, os.WriteFile(password, []byte(c.BindPassword), 0o600))
	list := func(s settings) (int, string) {
		mustApply(t, server, s)
		return runAsAdmin(t, server, "acls", "--people", "-o", "json",
			"--secret-file", "backend.bind_password="+password)
	}
	parsed := func(_ int, output string) people.Report {
		var exported people.Report
		check(t, json.NewDecoder(strings.NewReader(output[max(0, strings.Index(output, "{")):])).Decode(&exported))
		return exported
	}

	whole := parsed(list(c.everyPOSIXRule()))
	if len(whole.Incomplete) > 0 {
		t.Errorf("incomplete: %q", whole.Incomplete)
	}
	for _, member := range c.roster(t, c.everyPOSIXRule()).Members {
		isTheirs := func(g people.Grant) bool { return g.User == member.Name && g.State == member.State }
		if !slices.ContainsFunc(whole.Grants, isTheirs) {
			t.Errorf("the export lacks %s, who is %s", member.Name, member.State)
		}
	}
	if len(parsed(list(c.readBy("capped"))).Incomplete) == 0 {
		t.Error("a read that was cut short is exported as complete")
	}
	code, output := list(c.everyPOSIXRule().with("backend.user_base_dn", "ou=Nobody,"+c.BaseDN))
	if code != 2 || !strings.Contains(output, "could not be read") {
		t.Errorf("without a user base DN it exits with %d:\n%s", code, output)
	}
}
