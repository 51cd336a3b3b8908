package screens

import (
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

const (
	asksForSecret = "does not give a stored secret back"
	asksWhom      = "Test a login"
	jsmithLogsIn  = "jsmith would log in, with write on AAA"
)

// firstTest answers the prompt of a session's first login test.
func (u *user) firstTest(name, password string) *user {
	u.Helper()
	return u.press("ctrl+t").sees(asksWhom).enters(name, password)
}

func (u *user) cursorIsOn(text string) *user {
	u.Helper()
	if !strings.Contains(u.focused(), text) {
		u.Fatalf("the cursor is not on %q:\n%s", text, u.screen())
	}
	return u
}

// portWithoutServer returns a port of loopback on which this test has stopped listening.
func portWithoutServer(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return port
}

func onDemoDirectory(t *testing.T) *user {
	t.Helper()
	return rehearse(t, model.Admin, sim.Options{}).toDemoDirectory()
}

// onStoredDirectory has live settings whose bind password only the appliance has.
func onStoredDirectory(t *testing.T) (*user, sim.Directory) {
	t.Helper()
	u := rehearse(t, model.Admin, sim.Options{Scenario: "posix"})
	return u, u.server.Demo().POSIX
}

func TestEnterOnAFailedStepGoesToItsField(t *testing.T) {
	for _, c := range []struct {
		step, field string
		spoil       func(*user, sim.Demo)
	}{
		{"Resolve", "Server 1", func(u *user, _ sim.Demo) { u.fill("Server 1", "dc1.example.com") }},
		{"Connect", "Port", func(u *user, _ sim.Demo) { u.fill("Port", portWithoutServer(t)) }},
		{"TLS", "Encryption", func(u *user, d sim.Demo) { u.fill("Port", strconv.Itoa(d.AD.Port)) }},
		{"TLS", "CA certificate", func(u *user, d sim.Demo) { u.to("CA certificate").paste(string(d.StaffCAPEM)) }},
		{"Bind", "Bind password", func(u *user, _ sim.Demo) { u.fill("Bind password", "wrong") }},
		{"User base DN", "User base DN", func(u *user, _ sim.Demo) { u.fill("User base DN", "dc=crop,dc=example") }},
		{"Group base DN", "Group base DN", func(u *user, _ sim.Demo) { u.fill("Group base DN", "dc=crop,dc=example") }},
	} {
		t.Run(c.field, func(t *testing.T) {
			u := onDemoDirectory(t)
			c.spoil(u, u.server.Demo())
			u.firstTest("jsmith", sim.Password).cursorIsOn("✗ " + c.step).press("enter").cursorIsOn(c.field)
		})
	}
}

func TestAFailedStepOfASecondServerGoesToThatServer(t *testing.T) {
	u := onDemoDirectory(t).to("+ Add server").press("enter").write("dc2.example.com")
	u.firstTest("jsmith", sim.Password).press("enter").cursorIsOn("Server 2")
}

func TestAWrongSharedSecretGoesToItsFieldAndIsAskedForAgain(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "radius"}).firstTest("operator", sim.Password)
	secrets := u.draft().StoredSecrets(model.SettingsResource)
	for range secrets {
		u.enters("not the secret")
	}
	u.press("enter").cursorIsOn("Shared secret").press("ctrl+t")
	for range secrets {
		u.sees(asksForSecret).enters(u.server.Demo().RADIUSSecret)
	}
	u.sees("operator would log in").press("ctrl+t").misses(asksForSecret, asksWhom).sees("The server accepts operator")
}

func TestAPersonsOwnFailureLeadsBackToThePrompt(t *testing.T) {
	u := onDemoDirectory(t).firstTest("nobody", sim.Password).cursorIsOn("✗ User")
	u.press("enter").sees(asksWhom).cursorIsOn("nobody").press("ctrl+u").enters("jsmith", "wrong").
		cursorIsOn("✗ Password")
	u.press("ctrl+t").sees(asksWhom, "was not accepted").press("esc enter").cursorIsOn("Password")
	u.enters(sim.Password).sees(jsmithLogsIn).press("esc").misses(jsmithLogsIn)
}

func TestTheCopyKeyTakesTheStepsMessage(t *testing.T) {
	u := onDemoDirectory(t).fill("Group base DN", "dc=crop,dc=example").firstTest("", "").press("y")
	if !strings.HasPrefix(u.copied, "dc=crop,dc=example is not on this server") {
		t.Errorf("copied %q", u.copied)
	}
}

func TestTheTestRunsAgainWithoutAsking(t *testing.T) {
	u, posix := onStoredDirectory(t)
	u.firstTest("jsmith", sim.Password).sees(asksForSecret).enters(posix.BindPassword).sees(jsmithLogsIn)
	u.press("ctrl+t").sees(jsmithLogsIn, "Remembered from earlier: Bind password").misses(asksWhom)
	u.press("esc ctrl+t").sees(jsmithLogsIn, "accepts the password")
	u.press("u ctrl+u").enters("intern", "").misses(asksForSecret).sees("intern would log in")
	u.restart().firstTest("jsmith", sim.Password).sees(asksForSecret)
}

func TestARememberedSecretGoesNowhereElse(t *testing.T) {
	for name, change := range map[string]func(*user){
		"another host":       func(u *user) { u.fill("Server 1", "other.localhost") },
		"another port":       func(u *user) { u.fill("Port", strconv.Itoa(u.server.Demo().POSIX.TLSPort)) },
		"another name":       func(u *user) { u.fill("Bind name", "cn=other,dc=example") },
		"no encryption":      func(u *user) { u.choose("Encryption", "None") },
		"no check of the CA": func(u *user) { u.choose("Check certificate", "Off") },
		"another CA":         func(u *user) { u.to("CA certificate").paste(string(u.server.Demo().StaffCAPEM)) },
	} {
		t.Run(name, func(t *testing.T) {
			u := rehearse(t, model.Admin, sim.Options{Scenario: "ad"})
			change(u.firstTest("jsmith", sim.Password).enters(u.server.Demo().AD.BindPassword).sees(jsmithLogsIn).press("esc"))
			u.press("ctrl+t")
			if name != "another name" { // The person's own name is still the same.
				u.sees("Type the password again").enters("")
			}
			u.sees(asksForSecret)
		})
	}
}

func TestASecretThatNeverArrivedOutlastsTheFix(t *testing.T) {
	u, posix := onStoredDirectory(t)
	u.to("Port")
	port := u.draft().Document(model.SettingsResource).Get("backend", "servers", "0", "port").Text()
	u.fill("Port", portWithoutServer(t)).firstTest("jsmith", sim.Password).enters(posix.BindPassword)
	u.press("enter ctrl+e ctrl+u").write(port).press("ctrl+t").sees(jsmithLogsIn, "accepts the password")
}

func TestARefusedBindPasswordIsNotSentAgainUnasked(t *testing.T) {
	u, _ := onStoredDirectory(t)
	u.firstTest("jsmith", sim.Password).enters("wrong").cursorIsOn("✗ Bind").press("ctrl+t").sees(asksForSecret)

	u = onDemoDirectory(t).fill("Bind password", "wrong").firstTest("jsmith", sim.Password)
	u.press("ctrl+t").sees("Send it again?").press("n enter ctrl+e ctrl+u").write(u.server.Demo().AD.BindPassword)
	u.press("ctrl+t").sees(jsmithLogsIn)
}

func TestTheLookUpUsesTheTestsBindPassword(t *testing.T) {
	u, posix := onStoredDirectory(t)
	u.firstTest("", "").enters(posix.BindPassword).press("esc alt+3 p enter").misses(asksForSecret).sees("jsmith")
}

func TestAnUntrustedCertificateGoesToTheCAList(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "x509"}).choose("Trusted CA", "partner-ca")
	certificate, _ := u.server.ClientCertificate("operator")
	u.press("ctrl+t").enters(file(t, certificate)).cursorIsOn("✗ Trusted CA").press("enter").cursorIsOn("Trusted CA")
	u.choose("Trusted CA", "staff-ca").press("ctrl+t").sees("operator would log in")
}
