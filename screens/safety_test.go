package screens

import (
	"errors"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// rehearse opens the editor on a simulator with its directories and RADIUS server.
func rehearse(t testing.TB, account string, options sim.Options) *user {
	t.Helper()
	options.Servers = true
	server := simulate(t, options)
	o := as(account, server)
	o.ConfigDir, o.StateDir = t.TempDir(), t.TempDir()
	return launch(t, server, o)
}

func (u *user) toDemoDirectory() *user {
	u.Helper()
	demo := u.server.Demo()
	return u.choose("Backend", "LDAP").fill("Server 1", demo.Host).fill("Port", strconv.Itoa(demo.AD.TLSPort)).
		to("CA certificate").paste(string(demo.DirectoryCAPEM)).fill("Bind name", demo.AD.BindDN).
		fill("Bind password", demo.AD.BindPassword).
		fill("User base DN", demo.AD.UserBaseDN).fill("Group base DN", demo.AD.GroupBaseDN)
}

func (u *user) try(name, password string) *user {
	u.Helper()
	if !strings.Contains(u.press("ctrl+t").flat(), "Test a login") {
		u.press("u") // The last test has run again.
	}
	return u.moveTo("up", " User").press("ctrl+e ctrl+u").write(name).press("enter").write(password).press("enter")
}

func (u *user) backend(want string) *user {
	u.Helper()
	if body := string(u.server.Body(settingsResource)); !strings.Contains(body, `"selection":"`+want+`"`) || u.server.Locked() {
		u.Fatalf("want %s and no lock, have %s\n%s", want, body, u.screen())
	}
	return u
}

func TestAMistakeIsCaughtMendedCommittedAndConfirmed(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().fill("Group base DN", "dc=crop,dc=example")
	u.press("ctrl+s").sees("Not tested yet").try("jsmith", sim.Password).sees("✗ Group base DN", "from this machine").
		press("esc").sees("Test ✗").press("esc").fill("Group base DN", u.server.Demo().AD.GroupBaseDN).
		press("ctrl+s").sees("changed since its test").try("intern", "").sees("with no privileges").press("esc").
		try("jsmith", sim.Password).sees("jsmith would log in, with write on AAA through auth-write").press("esc").
		sees("Test ✓ jsmith would")
	u.press("c y").sees("It is undone in", "If spsauth is killed", "User jsmith").write("typo").press("enter").
		sees("refused the login").
		write(sim.Password).press("enter").sees("Confirmed").backend("ldap").press("enter esc 4").
		sees("applied, confirmed")
}

func TestAStoredSecretIsAskedForOnce(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "radius"})
	for _, row := range u.try("operator", sim.Password).draft().StoredSecrets(settingsResource) {
		u.sees(row.Label, "is never saved").write(u.server.Demo().RADIUSSecret).press("enter")
	}
	u.sees("operator would log in, with write on AAA", "no changes").press("esc").try("operator", "").
		sees("The secret is right")
}

func TestACertificateIsTried(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "x509"})
	certificate, _ := u.server.ClientCertificate("operator")
	u.press("ctrl+t").write(file(t, certificate)).press("enter").sees("operator would log in").press("esc").
		choose("Trusted CA", "partner-ca").press("ctrl+t").sees("would not log in")
}

func TestTheDemoDialsLoopbackOnly(t *testing.T) {
	rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().fill("Server 1", "dc1.example.com").try("", "").
		sees("--reach-network")
}

func TestAnInvalidDraftIsNotTried(t *testing.T) {
	edit(t, "fresh").choose("Method", "RADIUS").press("ctrl+t").sees("Fix this before the test", "This is required")
}

func TestSayingNoUndoesAndGivesTheDraftBack(t *testing.T) {
	rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().press("ctrl+s c y").sees("admin proves nothing").
		backend("ldap").
		press("esc y").sees("Undone at your request").backend("local").
		press("enter").sees("7 changes").press("ctrl+s c y").backend("ldap")
}

func TestTimeRunsOut(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory()
	u.rooms.commit.ConfirmWithin = 0
	u.press("ctrl+s c y").until(func() bool { return strings.Contains(u.flat(), "no new login succeeded in time") }).
		backend("local")
}

func TestAHangUpUndoesAndKeepsTheDraft(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().press("ctrl+s c y").backend("ldap")
	u.restart().backend("local").sees("Unfinished draft", "Local → LDAP")
}

func TestTheWayBackIsCollectedAndTriedFirst(t *testing.T) {
	u := rehearse(t, "jsmith", sim.Options{Scenario: "posix", Switches: sim.Switches{MethodChangeEndsSessions: true}})
	u.choose("Method", "RADIUS").fill("Server 1", "radius.example.com").fill("Shared secret", "s").
		fill("Bind password", "wrong").
		press("ctrl+s").sees("No sure way back").
		press("c").sees("would need the old secret").write("not it").press("enter").sees("refused by its server").
		press("enter").write(u.server.Demo().POSIX.BindPassword).press("enter").sees("Password of admin").
		write(sim.Password).press("enter").
		sees("type the appliance's name").write("sps-demo").press("enter").backend("radius").
		press("esc y").sees("Log in as admin", "Undone").backend("passwd").logsIn("jsmith", sim.Password, true)
}

func TestTheNextStartFindsAnUnconfirmedChange(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().press("ctrl+s c y").
		failing(http.MethodPost, "/transaction", sim.Fault{Kind: sim.Deny})
	if err := u.close(nil, func(string) {}); !errors.Is(err, appliance.ErrNotRestored) {
		t.Fatalf("a way back that failed ended with %v", err)
	}
	u.failing("", "", sim.Fault{})
	launch(t, u.server, u.options).sees("Unconfirmed change", "Local → LDAP").press("r u c y").backend("local").
		restart().misses("Unconfirmed")
}

func TestTheCountdownHasABarAndCanBeExtended(t *testing.T) {
	rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().press("ctrl+s c y").sees("████", "ctrl+t more time").
		press("ctrl+t ctrl+t").misses("undone in 1:", "undone in 2:", "undone in 3:")
}

func TestTheEditorAsksBeforeItKeepsAChangeOnALoginThatProvesLittle(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().press("ctrl+s c y")
	u.fill("User", "viewer").fill("Password", sim.Password).press("enter").sees("viewer can only read").
		press("enter").sees("It is undone in").fill("Password", sim.Password).press("enter k").
		sees("Kept, not proven", "viewer can only read").backend("ldap").press("enter esc 4").sees("kept, not proven")
}
