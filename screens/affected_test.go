package screens

import (
	"fmt"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/model"
)

const onlyAdminRisk = "nobody but admin can change the AAA settings"

func onScenario(t *testing.T, scenario string) *user {
	t.Helper()
	return rehearse(t, model.Admin, sim.Options{Scenario: scenario}).resize(120, 60)
}

func TestTheReviewSaysWhichLocalUsersAreAffected(t *testing.T) {
	u := edit(t, "fresh").press("esc 2").moveTo("down", "operator").press("enter").tick("auth-write").press("ctrl+s")
	u.sees("operator loses write on AAA").misses("Lock-out")
	u.press("esc").moveTo("up", "aaa-only").press("d ctrl+s").sees("Lock-out risks", onlyAdminRisk)
	u.moveTo("down", "what they have").press("enter").sees("Who is affected", "Write on AAA afterwards: admin.")
	u.press("esc down").sees("go to field").press("enter").misses("Nothing has been sent yet")
}

func TestManyPeopleAreCountedAndEnterListsThem(t *testing.T) {
	u := edit(t, "fresh").press("esc 2")
	for i := range 5 {
		u.addUser(fmt.Sprint("new", i), "Long-Passw0rd!", "auth-view")
	}
	u.press("ctrl+s").sees("5 people gain read on AAA", "enter lists them").misses("new0, new1")
	u.press("enter").sees("new0, new1, new2, new3, new4")
}

func TestTheLoginTestComparesTwoDirectorySettings(t *testing.T) {
	u := onScenario(t, "posix").fill("User base DN", "ou=Services,dc=example,dc=com")
	u.press("ctrl+s").sees("says who is affected").misses("what they have")
	u.try("", "").answer(servers.BindPassword).sees("jsmith loses write on AAA").misses("compare with live")
	u.press("enter").sees(onlyAdminRisk, "write on AAA")
	u.press("esc").fill("User base DN", "dc=example,dc=com").press("ctrl+s").misses(onlyAdminRisk, "what they have")
}

func TestASwitchToADirectoryIsCompared(t *testing.T) {
	onScenario(t, "fresh").toDemoDirectory().try("jsmith", sim.Password).press("ctrl+s").
		sees("operator loses write on AAA", "gain").misses(onlyAdminRisk)
}

func TestASwitchToLocalUsersIsComparedOnceLivesSecretIsGiven(t *testing.T) {
	u := onScenario(t, "posix").choose("Backend", "Local").try("operator", "")
	u.sees("Who has it now is not known", "operator will have write on AAA", "Bind password was not given")
	u.press("p").sees("only to the servers of the live settings").answer(servers.BindPassword)
	u.press("ctrl+s").sees("operator gains write on AAA", "lose").misses("is not known", servers.BindPassword)
}

func TestADraftWhosePeopleCannotBeReadSaysSo(t *testing.T) {
	u := onScenario(t, "posix").fill("User base DN", "dc=example,dc=com").try("", "").answer("").press("ctrl+s")
	u.sees("not known who gains or loses access", "Bind password was not given").misses(onlyAdminRisk)
}

func TestTheLookupFollowsTheVerdictAndCanBeCancelled(t *testing.T) {
	u := onScenario(t, "fresh").toDemoDirectory()
	release := make(chan struct{})
	defer close(release)
	u.server.Intercept(func(r sim.Request) sim.Fault {
		if r.Path == "/api/configuration/"+model.UsersCollection { // Only the lookup reads them.
			<-release
		}
		return sim.Fault{}
	})
	u.press("ctrl+t").write("jsmith").press("enter").write(sim.Password)
	u.hurried = true
	u.press("enter").until(func() bool { return u.rooms.draft.Change().Test.Report.Verdict != "" })
	u.sees("jsmith would log in", "Looking up who gains and loses access")
	u.press("esc").patient().sees("jsmith would log in", "The lookup was cancelled")
}

func TestTheSetupNamesTheAdministrators(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	u.throughDirectory(u.server.Demo().AD, "jsmith", sim.Password)
	u.sees("jsmith", "will administer it, with write on AAA")
	u.press("enter enter").resize(120, 60).sees("Review and commit", "operator loses write on AAA")
}

func TestAnLDAPServerIsComparedOnlyIfALoginMethodUsesIt(t *testing.T) {
	const nobodyThere = "ou=Services,dc=example,dc=com"
	u := onScenario(t, "v8")
	u.openObject("LDAP server corp").fill("User base DN", nobodyThere).try("", "").answer(servers.BindPassword)
	u.press("ctrl+s").sees("jsmith loses write on AAA")

	u = onScenario(t, "v8")
	u.openObject("corp-tls").fill("User base DN", nobodyThere).try("", "").answer("", "").sees("test again")
	u.misses("gains")
}

func TestALoginMethodThatMovesToAnotherServerIsCompared(t *testing.T) {
	u := onScenario(t, "v8")
	u.openObject("Login method Directory").choose("Made up ldap server", "corp-tls").press("esc")
	u.openObject("LDAP server corp-tls").choose("Nested groups", "On").try("", "")
	u.answer(string(u.server.Demo().DirectoryCAPEM), servers.BindPassword)
	u.sees("Who has it now is not known", "Bind password (corp) was not given")
	u.press("p").answer(servers.BindPassword).press("ctrl+s")
	u.sees("kchen, rvale gain write on AAA", "does not know the fields of Login method Directory").misses("lose")
}

func TestTheReviewSaysWhatItsComparisonLeavesOut(t *testing.T) {
	u := onScenario(t, "v8")
	u.openObject("LDAP server corp").fill("User base DN", "ou=Services,dc=example,dc=com").press("esc esc 2")
	u.moveTo("down", "operator").press("enter").tick("auth-write").press("ctrl+s")
	u.sees("Not everything was compared", "operator loses write on AAA",
		"LDAP server corp changes, and its people were not compared")
}
