package model_test

import (
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestMerge(t *testing.T) {
	// keepingMine and takingTheirs are the edits to live that give each result.
	for _, c := range []struct{ live, mine, theirs, conflict, keepingMine, takingTheirs string }{
		{ad, "Port=3268", "Require message=On", "", "Port=3268|Require message=On", ""},
		{ad, "Port=3268", "Port=3268", "", "Port=3268", ""},
		{ad, "Port=3268", "Port=3269|Nested groups=On", "Server 1 / Port: 3268 or 3269", "Port=3268|Nested groups=On",
			"Port=3269|Nested groups=On"},
		{radius, "Port=1645", "Server 2!up", "", "Port=1645|Server 2!up", ""},
		{radius, "Server 2!remove", "Port=1645", "", "Port=1645|Server 2!remove", ""},
		{radius, "Server 1!remove", "Port=1645", "Servers: r2.example.com or r1.example.com; r2.example.com",
			"Server 1!remove", "Port=1645"},
		{ad, "Backend=Local", "Port=3268", "Backend: Local or LDAP, with other settings", "Backend=Local", "Port=3268"},

		// One side turns off a field that the other edited.
		{fresh, "Method=X.509 certificate|Trusted CA=ca-1", "Expiry in days=30", "",
			"Method=X.509 certificate|Trusted CA=ca-1", ""},
		{fresh, "Expiry in days=30", "Method=X.509 certificate|Trusted CA=ca-1", "",
			"Method=X.509 certificate|Trusted CA=ca-1", ""},
		{ad, "Backend=Local", "Method=X.509 certificate|Trusted CA=ca-1", "",
			"Backend=Local|Method=X.509 certificate|Trusted CA=ca-1", ""},
	} {
		t.Run(c.mine+" and "+c.theirs, func(t *testing.T) {
			theirs := draft(t, c.live, steps(c.theirs)...).Document(settings)
			for _, keep := range []bool{true, false} {
				script := c.keepingMine
				if !keep && c.takingTheirs != "" {
					script = c.takingTheirs
				}
				keepMine := func(model.Conflict) bool { return keep }
				merged, conflicts := draft(t, c.live, steps(c.mine)...).Merge(settings, theirs, keepMine)
				var got string
				for _, conflict := range conflicts {
					got += conflict.Label + ": " + conflict.Mine + " or " + conflict.Theirs
				}
				if got != c.conflict {
					t.Errorf("conflicts %q, want %q", got, c.conflict)
				}
				want := draft(t, c.live, steps(script)...).Document(settings)
				if !merged.Document(settings).Equal(want) {
					t.Errorf("keeping mine %v:\ngot  %v\nwant %v", keep, merged.Document(settings), want)
				}
			}
		})
	}
}

func TestHiddenBranchesOutliveAMerge(t *testing.T) {
	d := draft(t, fresh, "Method=RADIUS", "Server 1=r.example", "Method=Password")
	for _, d := range []model.Draft{d, edit(t, d, "Password history=1")} {
		d, _ = d.Merge(settings, draft(t, fresh, "Require message=On").Document(settings), nil)
		got := rowOf(t, edit(t, d, "Method=RADIUS"), "Server 1").Shown
		if got != "r.example" {
			t.Errorf("the server is %q", got)
		}
	}
}

func TestUneditedHiddenBranchFollowsLive(t *testing.T) {
	d, _ := draft(t, ad, "Backend=Local").Merge(settings, draft(t, ad, "Port=3268").Document(settings), nil)
	changes := edit(t, d, "Backend=LDAP").Changes()
	if len(changes) > 0 {
		t.Errorf("switching back undoes their change:\n%s", changeLines(changes))
	}
}

func TestRulesThatAMergeTurnedOffComeBack(t *testing.T) {
	d, _ := draft(t, fresh, "Expiry in days=30").Merge(settings, parse(t, x509ed), nil)
	got := rowOf(t, edit(t, d, "Method=Password"), "Expiry in days").Shown
	if got != "30" {
		t.Errorf("the expiry is %q", got)
	}
}
