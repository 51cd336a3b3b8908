package probe

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

func TestSurveyChoosesTheFewestRules(t *testing.T) {
	only := func(kept ...string) func(*fakeDirectory) {
		return func(d *fakeDirectory) {
			for dn, entry := range d.entries {
				if strings.HasSuffix(dn, ","+groupsDN) && !slices.Contains(kept, entry["cn"][0]) {
					delete(d.entries, dn)
				}
			}
		}
	}
	unique := [2]string{"groupOfUniqueNames", "uniqueMember"}
	for _, c := range []struct {
		name, kind, user, wanted string
		arrange                  func(*fakeDirectory)
		want                     Rules
		groups                   string
	}{
		{"AD, one rule is enough", "ad", "jsmith", "auth-write", only("Auth-Write", "loop-a"),
			Rules{Found: true, MemberLists: true}, "Auth-Write"},
		{"AD, memberOf finds more", "ad", "jsmith", "absent", func(*fakeDirectory) {},
			Rules{Found: true, MemberOf: true, GroupTypes: [][2]string{unique}}, "Auth-Write backlink by-sid unique"},
		{"AD, a wanted group is nested", "ad", "jsmith", "LOOP-B", only("Auth-Write", "loop-a", "loop-b"),
			Rules{Found: true, MemberLists: true, Nested: true}, "Auth-Write loop-a loop-b"},
		{"AD, primary group alone", "ad", "jsmith", "", only("by-sid"),
			Rules{Found: true, MemberLists: true, MemberOf: true}, "by-sid"},
		{"AD, no such user", "ad", "*", "", only(), Rules{MemberLists: true, MemberOf: true}, ""},
		{"POSIX, every rule", "posix", "jsmith", "", func(*fakeDirectory) {},
			Rules{Found: true, NameAttribute: "uid", MemberLists: true, MemberOf: true, GroupClass: "groupOfNames",
				GroupTypes: [][2]string{unique}},
			"Auth-Write backlink by-gid unique"},
		{"POSIX, by another name", "posix", "jsmith@corp.example", "", only("unique"),
			Rules{Found: true, NameAttribute: "userPrincipalName", GroupTypes: [][2]string{unique}}, "unique"},
		{"POSIX, room for one class", "posix", "jsmith@corp.example", "backlink", only("Auth-Write", "backlink"),
			Rules{Found: true, NameAttribute: "userPrincipalName", MemberOf: true,
				GroupClass: "groupOfNames"}, "backlink"},
		{"POSIX, no group", "posix", "jsmith", "", only(),
			Rules{Found: true, NameAttribute: "uid", MemberLists: true,
				GroupTypes: [][2]string{{"groupOfNames", "member"}, unique}}, ""},
		{"AD, two users", "ad", "jsmith", "",
			func(d *fakeDirectory) { d.entries["cn=twin,"+peopleDN] = d.entries[jsmithDN] },
			Rules{MemberLists: true, MemberOf: true}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := corp()
			c.arrange(d)
			r := ldapRequest(hangsUp(t), d.start(t))
			r.set("backend.schema",
				document(`{"selection": "`+c.kind+`", "membership_check": {"enabled": true, "nested_groups": true}}`))
			got := Survey(t.Context(), r.Network, r.Settings, c.user, []string{c.wanted})
			steps, groups := got.Steps, strings.Join(directory.NamesOf(got.Groups), " ")
			got.Steps, got.Groups = nil, nil
			if !reflect.DeepEqual(got, c.want) || groups != c.groups {
				t.Errorf("got %+v and %q after %+v", got, groups, steps)
			}
			failed := steps[len(steps)-1].Status == Failure
			if failed == c.want.Found {
				t.Errorf("steps: %+v", steps)
			}
		})
	}
}

func TestSurveyAndFindGroupsStopAtARefusedBind(t *testing.T) {
	second := corp()
	first := corp().start(t)
	r := ldapRequest(first, second.start(t))
	r.set("backend.bind_password", secret("wrong"))
	rules := Survey(t.Context(), r.Network, r.Settings, "jsmith", nil)
	wantStep(t, Report{Steps: rules.Steps}, first, stepBind, Failure, "refused")
	_, err := FindGroups(t.Context(), r.Network, r.Settings, []string{"unique"})
	wantWords(t, fmt.Sprint(err), "refused")
	if rules.Found || second.bindsSeen() != nil {
		t.Errorf("%+v, with binds %q on the second server", rules, second.bindsSeen())
	}
}

func TestFindGroupsAmongHundredsOfNames(t *testing.T) {
	d := corp()
	d.sizeLimit = 7
	d.addGroup("printer", "device", record{})
	names, want := []string{"", "*", "outside", "printer"}, []string(nil)
	for i := range 350 {
		names = append(names, fmt.Sprint("g(", i))
		if i%10 == 0 {
			want = append(want, names[len(names)-1])
			d.addGroup(names[len(names)-1], "group", record{})
		}
	}
	r := ldapRequest(d.start(t))
	if got, err := FindGroups(t.Context(), r.Network, r.Settings, names); err != nil || !slices.Equal(got.Names, want) {
		t.Errorf("got %q, %v", got, err)
	}
	r.set("backend.group_base_dn", model.Text("ou=x,"+suffix))
	_, err := FindGroups(t.Context(), r.Network, r.Settings, names)
	wantWords(t, fmt.Sprint(err), "is not on this server")
}
