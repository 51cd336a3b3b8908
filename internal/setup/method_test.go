package setup_test

import (
	"path/filepath"
	"strconv"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func (u *user) fillRADIUS() *user {
	u.Helper()
	return u.fill("Server 1", u.demo.IP).
		fill("Port", strconv.Itoa(u.demo.RADIUSPort)).
		fill("Shared secret", u.demo.RADIUSSecret)
}

func (u *user) fillNewList() *user {
	u.Helper()
	return u.choose("CA list", "New").fill("Name of the list", "admins-ca").giveCA(u.demo.StaffCAPEM).
		fill("A user's certificate", u.certificateFile("jsmith"))
}

func TestRADIUSNeedsAServerAndALocalAccount(t *testing.T) {
	u := startWith(t, "The appliance", "RADIUS").isStopped("This is required.")
	u.fillRADIUS().next().sees("everyone also needs an account here")
	u.goTo("A test login").fill("Test user", "jsmith").fill("Their password", sim.Password).next().
		sees("failure: ", "Go back to fix it.")
	u.backTo("The first administrators").fill("Administrator 1", "jsmith").misses("Password =").passesTest("jsmith")
}

func TestAStoredSharedSecretIsTypedOnlyForTheTests(t *testing.T) {
	u := start(t, "radius").next()
	u.fill("Shared secret (test)", u.demo.RADIUSSecret).goTo("A test login")
	u.fill("Test user", "operator").fill("Their password", sim.Password).passesTest("operator")
	if writes := u.guide.Draft.Writes(); len(writes) > 0 {
		t.Errorf("the draft writes %v", writes)
	}
}

func TestANewCAListNeedsANameAndACertificate(t *testing.T) {
	u := startWith(t, "The appliance", "X.509").sees("CA list = On the appliance").choose("CA list", "New")
	u.isStopped("Name of the list: This is required.")
	u.fill("Name of the list", "admins-ca").isStopped("CA certificate: This is required.").creates()
	u.giveCA(u.demo.StaffCAPEM).fill("A user's certificate", filepath.Join(t.TempDir(), "missing.pem")).
		isStopped("A user's certificate: This file cannot be used")
	u.fill("A user's certificate", "").next().misses("holds").creates("admins-ca")

	u.backTo("Certificates").fill("Name of the list", "renamed-ca").next().creates("renamed-ca")
	u.backTo("Certificates").choose("CA list", "On the appliance").choose("Trusted CA", "staff-ca").next().creates()
}

func TestWithoutACAListANewOneIsSuggested(t *testing.T) {
	u := start(t, "fresh")
	u.guide = u.guide.Resume(u.guide.Draft.Offer(model.TrustedCACollection, nil))
	u.choose("Method", "X.509").next().sees("CA list = New, from a file")
}

func TestTheSampleShowsWhereTheNameIs(t *testing.T) {
	u := startWith(t, "The appliance", "X.509").fillNewList().next().
		sees("pass: Common name holds jsmith.", "is empty in the sample.").misses("Choose another field.")
	u.choose("Name field", "E-mail").sees("warning: E-mail", "Choose another field.")
	u.choose("Name field", "Common name").next().sees("The sample certificate belongs to jsmith, who needs an account")
	u.fill("Administrator 1", "jsmith").passesTest("jsmith")
}

func TestACertificateOfAnotherCAFailsTheTest(t *testing.T) {
	u := startWith(t, "The appliance", "X.509")
	u.choose("Trusted CA", "partner-ca").fill("A user's certificate", u.certificateFile("operator")).
		goTo("The first administrators").misses("who needs an account").
		goTo("The test").sees("failure: ", "Go back to fix it.")
}

func TestPasswordRulesArePresetOnce(t *testing.T) {
	u := startWith(t, "The appliance", "Password").
		has("backend.minimum_password_strength", `"strong"`).has("backend.cracklib_enabled", "true")
	u.choose("Password strength", "Good").backTo("Your administrators").next().
		has("backend.minimum_password_strength", `"good"`)
}

func TestPasswordRulesThatSomeoneHasSetStay(t *testing.T) {
	u := start(t, "fresh")
	live := u.guide.Draft.Live(model.SettingsResource)
	live = live.With(model.Path{"backend", "expiration_days"}, model.Number("90"))
	u.guide = u.guide.Resume(u.guide.Draft.Track(model.SettingsResource, live))
	u.next().sees("Password rules").has("backend.cracklib_enabled", "false")
}

func TestASecretTypedForTheTestsStaysWithItsServer(t *testing.T) {
	u := start(t, "radius").next().fill("Shared secret (test)", "typed").sees("Shared secret (test) = entered")
	u.fill("Server 1", "127.0.0.2").misses("Shared secret (test) = entered")
}
