package people_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

const (
	aaa    = "/special/auth"
	search = "/special/searchmenu"
)

func stockACLs() []model.ACL {
	return []model.ACL{
		{Group: "auth-write", Objects: []string{aaa}, Permission: people.Write},
		{Group: "auth-view", Objects: []string{aaa}, Permission: people.Read},
		{Group: "search", Objects: []string{search}, Permission: people.Read},
	}
}

// member is an enabled person. A group may be a chain, such as "it-staff>auth-write".
func member(name string, groups ...string) directory.Member {
	m := directory.Member{Name: name, State: directory.Enabled, Groups: map[string][]string{}}
	for _, group := range groups {
		chain := strings.Split(group, ">")
		m.Groups[chain[len(chain)-1]] = chain[:len(chain)-1]
	}
	return m
}

func inState(m directory.Member, state directory.State) directory.Member {
	m.State = state
	return m
}

func listOf(members ...directory.Member) people.List {
	local := people.OfAppliance(stockACLs(), model.Accounts{}, model.Login{Directory: true})
	return local.With(directory.Roster{Members: members}, people.Origin{})
}

func cutShort(list people.List) people.List {
	list.Gaps = []string{"The server's size limit cut a search short."}
	return list
}

func spell(changes []people.Change) string {
	var lines []string
	for _, c := range changes {
		lines = append(lines, fmt.Sprintf("%s/%s %s %s>%s", c.User, c.Group, c.Privilege, c.Old, c.New))
	}
	return strings.Join(lines, "; ")
}

func TestEffect(t *testing.T) {
	ann, bob := member("ann", "auth-write"), member("bob", "search")
	for _, test := range []struct {
		name          string
		before, after people.List
		changes       string
		keep          int
		onlyAdmin     bool
	}{
		{name: "nothing changes", before: listOf(ann, bob), after: listOf(ann, bob), keep: 2},
		{
			name:   "another group with the same privilege is no change",
			before: listOf(ann), after: listOf(member("ann", "it>auth-write", "auth-view")), keep: 1,
		},
		{
			name:   "the last administrator can only read",
			before: listOf(ann, bob), after: listOf(member("ann", "auth-view"), bob),
			changes: "ann/auth-write AAA write>read", keep: 1, onlyAdmin: true,
		},
		{
			name:   "a disabled account administers nothing",
			before: listOf(ann), after: listOf(inState(member("eve", "auth-write"), directory.Disabled)),
			changes: "ann/auth-write AAA write>none", onlyAdmin: true,
		},
		{
			name:   "there was no administrator before",
			before: listOf(bob), after: listOf(), changes: "bob/search Search read>none",
		},
		{
			name:   "what was not read is not lost",
			before: listOf(ann), after: cutShort(listOf(bob)), changes: "bob/search Search none>read",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			e := people.EffectOf(&test.before, test.after)
			if spell(e.Changes) != test.changes || e.Keep != test.keep || e.LeavesOnlyAdmin != test.onlyAdmin {
				t.Errorf("changes %q, %d keep, only admin %v", spell(e.Changes), e.Keep, e.LeavesOnlyAdmin)
			}
			if len(e.Notes) != len(test.after.Gaps) {
				t.Errorf("notes %q for the gaps %q", e.Notes, test.after.Gaps)
			}
		})
	}
}

func TestALocalNamesakeHidesNoLoss(t *testing.T) {
	local := people.Person{Name: "ann", Source: people.Local, Groups: map[string][]string{"auth-write": nil}}
	before, after := listOf(member("ann", "auth-write")), listOf()
	after.People = append(after.People, local)
	if changes := people.EffectOf(&before, after).Changes; len(changes) > 0 {
		t.Errorf("across a switch of backend a name is one person, but got %s", spell(changes))
	}

	before.People = append(before.People, local)
	got := spell(people.EffectOf(&before, after).Changes)
	if got != "ann/auth-write AAA write>none" {
		t.Errorf("with both accounts at once, got %q", got)
	}
}

func TestShiftsPutLossesFirstAndNameTheNestedGroup(t *testing.T) {
	before := listOf(member("kchen", "it-staff>auth-write"), member("rvale", "it-staff>auth-write"))
	e := people.EffectOf(&before, listOf(member("ann\x1b", "search")))
	var got []string
	for _, s := range e.Shifts() {
		got = append(got, fmt.Sprintf("%s %s %s (%s)", strings.Join(s.People, ","), e.Verb(s), s.What, s.Through))
	}
	want := []string{
		"kchen,rvale lose write on AAA (through it-staff, which is nested)",
		model.Printable("ann\x1b") + " gains read on Search ()",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAnUnknownOldSideIsSaid(t *testing.T) {
	e := people.EffectOf(nil, listOf(member("ann", "auth-write")))
	if e.LeavesOnlyAdmin || !strings.Contains(e.Headline(), "not known") || e.Verb(e.Shifts()[0]) != "will have" {
		t.Errorf("got %+v, %q", e, e.Headline())
	}
}

func TestAShortReadClaimsNothingAboutThoseNotSeen(t *testing.T) {
	before := listOf(member("ann", "auth-write"))
	for _, after := range []people.List{listOf(), listOf(member("bob", "search"))} {
		got := people.EffectOf(&before, cutShort(after)).Headline()
		if got != "It is not known who keeps what they have." {
			t.Errorf("got %q", got)
		}
	}
}

// exported is a list's report after a trip through JSON.
func exported(t *testing.T, list people.List) people.Report {
	t.Helper()
	report := people.Report{About: &people.About{People: true}, Grants: list.Grants(), Incomplete: list.Gaps}
	text, err := json.Marshal(report)
	if err == nil {
		report, err = people.ParseReport(string(text))
	}
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestSince(t *testing.T) {
	ann, bob := member("ann", "auth-write"), member("bob", "search")
	for _, test := range []struct {
		name          string
		earlier, now  people.List
		changes, note string
	}{
		{name: "the same", earlier: listOf(ann), now: listOf(ann)},
		{
			name:    "a group gets its first member, and another loses its last",
			earlier: listOf(ann), now: listOf(bob),
			changes: "ann/auth-write AAA write>none; bob/search Search none>read",
		},
		{
			name:    "an account is enabled again",
			earlier: listOf(inState(ann, directory.Disabled)), now: listOf(ann),
			changes: "ann/auth-write AAA none>write",
		},
		{
			name:    "live is cut short",
			earlier: listOf(ann), now: cutShort(listOf()), note: "not known whether they are lost",
		},
		{
			name:    "the export was cut short",
			earlier: cutShort(listOf()), now: listOf(bob),
			changes: "bob/search Search none>read", note: "a gain may be none",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			since := exported(t, test.now).Since(exported(t, test.earlier), test.now.Access)
			notes := strings.Join(since.Incomplete, " ")
			if spell(since.Changes) != test.changes || !strings.Contains(notes, test.note) {
				t.Errorf("changes %q, notes %q", spell(since.Changes), notes)
			}
		})
	}
}

func TestParseReportNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"":                    "line 1",
		"{\n\"grants\": [\n,": "line 3",
		"{\n\"grants\": 7}":   "line 2",
		`{"changes": []}`:     `no "grants"`,
		`{"grants": [{"object": "/special/auth", "permission": "all"}]}`: "grant 1",
	} {
		_, err := people.ParseReport(text)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
