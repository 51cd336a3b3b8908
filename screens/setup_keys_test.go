package screens

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// setupCounter is the only way to the keyboard in a counted run, so that no key is left out.
type setupCounter struct {
	user         *user
	keys, values int
}

// at wants the texts on screen, and then presses the keys.
func (c *setupCounter) at(keys string, texts ...string) {
	c.user.Helper()
	c.user.sees(texts...).press(keys)
	c.keys += len(strings.Fields(keys))
}

// types answers the field that has the cursor. The Enter after the value is a key.
func (c *setupCounter) types(label, value string) {
	c.user.Helper()
	if !strings.Contains(c.user.focused(), label) {
		c.user.Fatalf("the cursor is not on %q:\n%s", label, c.user.screen())
	}
	c.user.write(value)
	c.values++
	c.at("enter")
}

// setupOpened is the program as "spsauth setup" starts it, on factory settings.
func setupOpened(t *testing.T) *user {
	t.Helper()
	server := simulate(t, sim.Options{Servers: true})
	options := as(model.Admin, server)
	options.ConfigDir = t.TempDir()
	options.StateDir = t.TempDir()
	options.Start = "setup"
	return launch(t, server, options)
}

func setupFingerprint(u *user) [2]string {
	return model.Fingerprint(model.Certificates(model.Text(string(u.server.Demo().DirectoryCAPEM)))[0])
}

func TestSetupReachesActiveDirectoryIn16KeysAnd5Values(t *testing.T) {
	u := setupOpened(t)
	ad := u.server.Demo().AD
	fingerprint := setupFingerprint(u)
	u.has("backend.selection", `"local"`).logsIn("jsmith", sim.Password, false)

	c := &setupCounter{user: u}
	c.at("right enter enter", "Step 1 of")
	c.types("Domain or server", fmt.Sprint(u.server.Demo().Host, ":", ad.TLSPort))
	c.at("right enter", "Trust this CA ◉ No", fingerprint[0], fingerprint[1])
	u.sees("User base DN "+ad.BaseDN, "Group base DN "+ad.BaseDN)
	c.types("Bind name", ad.BindDN)
	c.types("Bind password", ad.BindPassword)
	c.types("Test user", "jsmith")
	c.types("Their password", sim.Password)
	c.at("enter", "find the groups of jsmith")
	c.at("enter", "will administer it")
	c.at("enter", "jsmith would log in")
	c.at("enter", "Review and commit")
	u.committed(0)
	c.at("y", "Commit")
	c.at("enter", "It is undone in")

	if c.keys > 16 || c.values > 5 {
		t.Errorf("it took %d keys and %d typed values, want at most 16 and 5", c.keys, c.values)
	}
	u.sees("Set-up is complete").committed(1).
		has("backend.selection", `"ldap"`).
		has("backend.schema.selection", `"ad"`).
		has("backend.servers.0.port", strconv.Itoa(ad.TLSPort)).
		has("backend.encryption.selection", `"ssl"`).
		has("backend.encryption.server_certificate_check.enabled", "true").
		has("backend.bind_dn", strconv.Quote(ad.BindDN)).
		has("backend.user_base_dn", strconv.Quote(ad.BaseDN)).
		logsIn("jsmith", sim.Password, true).
		logsIn("intern", sim.Password, false)
	u.press("enter esc 4").sees("onfirmed").misses("nconfirmed", "ot confirmed")
}

func TestSetupShowsThePersonsResultWithoutScrolling(t *testing.T) {
	for password, verdict := range map[string]string{sim.Password: "✓ Password", "mistyped": "✗ Password"} {
		u := setUp(t, "Active Directory", "Password")
		u.throughDirectory(u.server.Demo().AD, "jsmith", password).press("enter").
			sees("The test", "✓ User", "✓ Groups", "auth-write", verdict).
			press("pgdown pgdown pgdown").sees("✓ Bind")
	}
}

func TestSetupGoesBackToAField(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	ad := u.server.Demo().AD
	u.throughDirectory(ad, "jsmith", sim.Password).press("esc")
	for _, label := range []string{"Test user", "Bind name", "Server 1", "Domain or server", "Accounts are in"} {
		if !strings.Contains(u.press("esc").focused(), label) {
			t.Fatalf("the cursor is not on %q:\n%s", label, u.screen())
		}
	}
}

func TestSetupLosesNoTypingOnTheButton(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	u.to("[ Go on ]").write("two words").sees("Domain or server two words").press("ctrl+u")
	u.findDirectory(u.server.Demo().AD.TLSPort).write("y").sees("Press Left or Right", "Trust this CA ◉ No")
	u.press("right").to("[ Go on ]").write("dc2").sees("Your typing was not used").
		press("enter").sees("The connection", "the cursor was on the button").misses("dc2")
}

func TestSetupSaysWhyTheNumberOfStepsChanges(t *testing.T) {
	u := setupOpened(t).sees("Step 1 of 7", "has 7 steps", "Password rules").
		press("right").sees("Step 1 of 9", "has 9 steps", "The service account").misses("Password rules")
	u.goOn().press("f3").choose("Method", "RADIUS").press("f3").sees("Step 1 of 10", "changed outside the set-up").
		goOn().press("esc").misses("changed outside the set-up")
}

func TestSetupCopiesTheFingerprintTheResultAndTheRescueCommand(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	ad := u.server.Demo().AD
	fingerprint := setupFingerprint(u)
	if u.findDirectory(ad.TLSPort).press("ctrl+k"); u.copied != fingerprint[0]+fingerprint[1] {
		t.Errorf("on the question of trust it copied %q", u.copied)
	}
	u.press("right enter").signIn(ad).answer("jsmith", sim.Password).press("enter enter y")
	if !strings.Contains(u.copied, "jsmith would log in") || strings.Contains(u.copied, sim.Password) {
		t.Errorf("on the test it copied %q", u.copied)
	}
	if u.complete().press("y"); !strings.HasPrefix(u.copied, "spsauth revert 1") {
		t.Errorf("on the last page it copied %q", u.copied)
	}
}

func TestSetupKeepsTheGroupsIfTheListIsCancelled(t *testing.T) {
	setUp(t, "The appliance", "RADIUS").throughRADIUS().answer("dana").write("x").sees("Press Space").
		press("enter").sees("[x] auth-write write on AAA", "[ ] auth-view read on AAA").
		moveTo("down", "auth-view").press("space esc").sees("Groups auth-write").
		press("space").moveTo("down", "auth-write").press("space enter").sees("Groups none").
		goOn().sees("Who will administer it").misses("dana will have")
}

func TestSetupCompletesThePathOfACertificate(t *testing.T) {
	u := setUp(t, "The appliance", "X.509").choose("Trusted CA", "staff-ca").press("enter")
	path := u.certificateOf("jsmith")
	u.paste(path[:len(path)-1]).press("tab enter").sees("Common name holds jsmith")
}
