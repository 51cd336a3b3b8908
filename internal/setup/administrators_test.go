package setup_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

const password = "Long-Passw0rd!"

func askedForAdministrators(t *testing.T) *user {
	t.Helper()
	return startWith(t, "The appliance", "Password").goTo("The first administrators")
}

func (u *user) fillPasswords(text string) *user {
	u.Helper()
	return u.fill("Password", text).fill("Password again", text)
}

// tick chooses these groups, and no others.
func (u *user) tick(names ...string) *user {
	u.Helper()
	row := u.row("Groups")
	choices := u.guide.Groups(row)
	for i, choice := range choices {
		choices[i].Ticked = slices.Contains(names, choice.Name)
	}
	u.guide = u.guide.SetGroups(row, choices)
	return u
}

func TestAGroupThatWasDeletedElsewhereIsReported(t *testing.T) {
	u := askedForAdministrators(t)
	draft, group := u.guide.Draft.AddGroup("a\x1b[2Jb")
	u.guide = u.guide.Resume(draft)
	u.fill("Administrator 1", "dana").fillPasswords(password).tick(model.Printable("a\x1b[2Jb")).
		sees("Groups = a").misses("\x1b")
	u.guide = u.guide.Resume(u.guide.Draft.RemoveAccount(group))
	u.isStopped("no longer exists").misses("\x1b").tick().sees("Groups = none").next().creates("dana")
}

func TestMistakesInAnAccountAreShownAtTheirRow(t *testing.T) {
	u := askedForAdministrators(t).fill("Administrator 1", "dana").isStopped("1 Password: This is required.")
	u.fill("Password", password).fill("Password again", "typo").isStopped("1 Password again: The two passwords differ.")
	u.fillPasswords(strings.Repeat("x", 151)).isStopped("Administrator 1 Password: ", "150")
	u.fillPasswords(password).fill("Administrator 1", "operator").isStopped("Administrator 1: ")
	u.fill("Administrator 1", "dana").tick("auth-write", "basic-view").sees("Groups = auth-write, basic-view").
		next().sees("pass: dana will have write on AAA").creates("dana")

	accounts := u.guide.Draft.Accounts()
	access := model.NewAccess(u.guide.Situation.ACLs, accounts, model.Login{Method: "passwd"})
	i := slices.IndexFunc(access.Users, func(h model.Holder) bool { return h.Name == "dana" })
	got := access.Users[i].Summary()
	want := access.Join([]string{"auth-write", "basic-view"}).Summary()
	if got != want {
		t.Errorf("dana has %s, want %s", got, want)
	}
	u.next().sees("Test user = dana", "Their password = entered").passesTest("dana")
}

func TestEachNameAddsARowForTheNext(t *testing.T) {
	u := startWith(t, "The appliance", "RADIUS").fillRADIUS().next().misses("Administrator 2", "Groups =")
	u.fill("Administrator 1", "dana").sees("Groups = auth-write").
		fill("Administrator 2", "lee").sees("Administrator 3 =").next().creates("dana", "lee")
	u.backTo("The first administrators").fill("Administrator 1", "").sees("Administrator 2 = lee").next().creates("lee")
}

func TestItWarnsIfOnlyAdminCouldChangeTheSettings(t *testing.T) {
	u := start(t, "fresh")
	u.guide.Situation.ACLs = []model.ACL{{Group: "report", Objects: []string{"/special/auth"}, Permission: "write"}}
	u.goTo("Who will administer it").sees("warning: Nobody but admin", "put an administrator into report.")
}

func TestWithoutTheACLsNothingIsClaimed(t *testing.T) {
	u := start(t, "fresh")
	u.guide.Situation.ACLs = nil
	u.goTo("Who will administer it").sees("warning: The ACLs could not be read").misses("Nobody but admin", "will have")
}
