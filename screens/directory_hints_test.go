package screens

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func TestAFieldShowsItsFailureUntilItIsEdited(t *testing.T) {
	u := onDemoDirectory(t).fill("Group base DN", "dc=crop,dc=example").firstTest("jsmith", sim.Password)
	u.press("enter").sees("Login test: dc=crop,dc=example is not on this server")
	u.press("up").sees("Login test:").press("down").write("s").misses("Login test:")
}

func TestAnLDAPServerOfSPS8ShowsItsFailure(t *testing.T) {
	u := later(t).openObject("LDAP server corp").fill("User base DN", "dc=crop,dc=example")
	u.firstTest("", "").enters(u.server.Demo().POSIX.BindPassword).cursorIsOn("✗ User base DN")
	u.press("enter").cursorIsOn("User base DN").sees("Login test: dc=crop,dc=example is not on this server")
}

func TestABaseCompletesOnceTheDirectoryHasBeenReached(t *testing.T) {
	u := onDemoDirectory(t).misses("ACL groups").firstTest("", "").press("esc")
	u.fill("Group base DN", "ou=sta").press("tab").cursorIsOn("ou=Staff,dc=example,dc=com").sees("None of the")
	u.press("ctrl+u").write("ou=gr").press("tab").sees("ACL groups lie under it:", "auth-write").misses("At least")
	u.press("ctrl+u").write("dc=elsewhere").sees("It is not known which ACL groups").misses("None of the")
	u.fill("Server 1", "other.localhost").to("Group base DN").misses("ACL groups")
}

func TestARefusedReadIsNeverSaidToFindNoGroups(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "ad"}).firstTest("", "").enters("wrong")
	u.press("esc").to("Group base DN").sees("No bind has worked yet")
	if strings.Contains(u.flat(), "None of the") {
		t.Errorf("a refused read found none:\n%s", u.screen())
	}
}

func TestAFailureOutlastsATestThatStopsEarlier(t *testing.T) {
	u := onDemoDirectory(t).fill("Group base DN", "dc=crop,dc=example").firstTest("", "").press("esc")
	u.fill("Bind password", "wrong").press("ctrl+t").cursorIsOn("✗ Bind").press("esc").to("Group base DN")
	u.sees("Login test: dc=crop,dc=example is not on this server")
}

func TestABaseCompletesInTheSetup(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	ad := u.server.Demo().AD
	u.findDirectory(ad.TLSPort).press("right enter").signIn(ad).press("esc")
	u.fill("Group base DN", "ou=gr").press("tab").cursorIsOn(ad.GroupBaseDN).sees("ACL groups lie under it:")
}
