package settings

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestAllTakesATabWhereOneResourceDoes(t *testing.T) {
	const file = "spsauth: 1\naaa/settings:\n  method:\n    selection: passwd\n  backend:\n    selection: local\n"
	want := ParseFile("s.yaml", []byte(file)).root
	for _, line := range []string{"selection: passwd", "selection: local"} {
		got := ParseFile("s.yaml", []byte(strings.Replace(file, "    "+line, "\t"+line, 1)))
		if !got.Parsed() || !got.root.sameAs(want) {
			t.Errorf("a tab before %q changes the file: %v", line, got.failure)
		}
	}
	unclear := ParseFile("s.yaml", []byte(file+"\tother: 1\n")).failure
	if unclear == nil || unclear.line != 7 || !strings.Contains(unclear.cause, "width of a tab") {
		t.Errorf("a tab whose width matters gives %v", unclear)
	}
}

func loadACLRow(row string, live *All) Loaded {
	text := "spsauth: 1\naaa/acls:\n  - group: api\n    objects: [/special/rpcapi]\n" + row
	return ParseFile("s.yaml", []byte(text)).LoadAll(AllOptions{Live: live})
}

func applianceGranting(permission string) *All {
	row := model.Object().
		With(model.Path{"group"}, model.Text("api")).
		With(model.Path{"permission"}, model.Text(permission)).
		With(model.Path{"objects"}, model.List(model.Text("/special/rpcapi")))
	return &All{ACLs: model.List(row)}
}

func TestAllWarnsOfAnUnknownPermission(t *testing.T) {
	const warning = "s.yaml:5:17: warning…neither read nor write…[usable]"
	for _, word := range []string{"write.", "ｗｒｉｔｅ", "Besatué"} {
		row := "    permission: " + word + "\n"
		loaded{problems: loadACLRow(row, nil).Problems}.wantProblems(t, warning)
		other := loadACLRow(row, applianceGranting("write"))
		loaded{problems: other.Problems}.wantProblems(t, warning)
		same := loadACLRow(row, applianceGranting(word))
		loaded{problems: same.Problems}.wantProblems(t)
		if len(other.Left) != 1 || len(same.Left) != 0 {
			t.Errorf("%s differs from write by %v, and from itself by %v", word, other.Left, same.Left)
		}
	}
	for _, word := range []string{"read", "WRITE", "“write”", `" write "`} {
		loaded{problems: loadACLRow("    permission: "+word+"\n", nil).Problems}.wantProblems(t)
	}
}

func TestAllRefusesACLRowsThatALostDashJoins(t *testing.T) {
	got := loadACLRow("    permission: read\n    Group: search\n    permission: write\n", nil)
	loaded{problems: got.Problems}.wantProblems(t, "s.yaml:6:5: error…with a dash…[unreadable]")
}

func TestAWholeNumberWithAPointIsNoChange(t *testing.T) {
	const resource = "aaa/later"
	live := model.Object().With(model.Path{"minutes"}, model.Number("20"))
	appliance := &All{Draft: model.Draft{}.Track(resource, live)}
	for number, want := range map[string]int{"20.0": 0, "20.00": 0, "20.5": 1, "200": 1, "2.0": 1} {
		body := "{minutes: " + number + "}"
		one := newBench(t, resource, live).load(body)
		all := ParseFile("s.yaml", []byte("spsauth: 1\n"+resource+": "+body)).LoadAll(AllOptions{Live: appliance})
		if len(one.draft.Changes()) != want || len(all.Draft.Changes()) != want || len(all.Problems) > 0 {
			t.Errorf("%s gives %v and %v, with %v", number, one.draft.Changes(), all.Draft.Changes(), all.Problems)
		}
	}
}
