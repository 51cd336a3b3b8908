package screens

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

const (
	settingsResource = model.SettingsResource
	rulesOff         = `{"selection":"local","cracklib_enabled":false,"expiration_days":0,"minimum_password_strength":"disabled","remember_previous_passwords":0}`
)

func file(t testing.TB, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOpensOnMethodWithoutADialog(t *testing.T) {
	u := edit(t, "fresh").sees("admin@sps-demo.example.com", "SPS 6.2.0", "no changes")
	if !strings.Contains(u.focused(), "Method") {
		t.Fatal(u.screen())
	}
}

func TestLocalPasswordExample(t *testing.T) {
	edit(t, "radius").choose("Method", "Password").choose("Password strength", "Good").fill("Password history", "10").
		commit().sees("Applied").holds(`{"method":{"selection":"passwd"},"require_commitlog":false,"backend":
		{"selection":"local","cracklib_enabled":false,"expiration_days":0,"minimum_password_strength":"good","remember_previous_passwords":10}}`)
}

func TestRADIUSExample(t *testing.T) {
	edit(t, "fresh").choose("Method", "RADIUS").sees("Password rules are off").
		fill("Server 1", "192.0.2.7").fill("Port", "1645").fill("Shared secret", "s3cret!").misses("s3cret!").
		commit().sees("Applied").holds(`{"require_commitlog":false,"backend":` + rulesOff + `,"method":{"selection":"radius",
		"servers":[{"address":{"selection":"ip","value":"192.0.2.7"},"port":1645,"shared_secret":"s3cret!"}]}}`)
}

func TestX509Example(t *testing.T) {
	edit(t, "fresh").choose("Method", "X.509").to("Trusted CA").press("enter").sees("partner-ca").
		moveTo("down", "staff-ca").press("enter").
		commit().sees("Applied").holds(`{"require_commitlog":false,"backend":` + rulesOff + `,
		"method":{"selection":"x509","trusted_ca":"KEY","username_attribute":"commonName","admin_fallback":true}}`)
}

func (u *user) fillDirectory() *user {
	u.Helper()
	return u.fill("Server 1", "192.0.2.9").fill("Bind name", "cn=sps,dc=example").fill("Bind password", "b1nd!").
		fill("User base DN", "ou=People,dc=example").fill("Group base DN", "ou=Groups,dc=example")
}

const filledDirectory = `"selection":"ldap","servers":[{"host":{"selection":"ip","value":"192.0.2.9"},"port":389}],"bind_dn":"cn=sps,dc=example",
	"bind_password":"b1nd!","user_base_dn":"ou=People,dc=example","group_base_dn":"ou=Groups,dc=example"`

func TestPOSIXExample(t *testing.T) {
	edit(t, "fresh").choose("Backend", "LDAP").choose("Directory type", "POSIX").choose("Encryption", "None").
		fillDirectory().
		press("ctrl+s").sees("not encrypted", "LDAP disables every local user").press("esc").
		commit().sees("Applied").holds(`{"require_commitlog":false,"method":{"selection":"passwd"},"backend":{` + filledDirectory + `,
		"encryption":{"selection":"disabled"},"schema":{"selection":"posix","username_attribute":"uid","user_dn_in_groups":[],
		"membership_check":{"enabled":true,"member_uid_attribute":"memberUid"},
		"memberof_check":{"enabled":true,"memberof_user_attribute":"memberOf","memberof_group_objectclass":"groupOfNames"}}}}`)
}

func TestActiveDirectoryExample(t *testing.T) {
	u := edit(t, "fresh")
	certificate, key := u.server.ClientCertificate("sps")
	u.choose("Backend", "LDAP").choose("Encryption", "STARTTLS").
		to("CA certificate").paste(strings.ReplaceAll(string(u.server.CAPEM()), "\n", "\r\n")).sees("expires").
		choose("Mutual TLS", "On").to("Client certificate").press("enter").write(file(t, certificate)).press("enter").
		sees("Private key").paste(string(key)).sees("sps, expires").misses("PRIVATE").
		fillDirectory().choose("Nested groups", "On").
		commit().sees("Applied").holds(`{"require_commitlog":false,"method":{"selection":"passwd"},"backend":{` + filledDirectory + `,
		"encryption":{"selection":"starttls","server_certificate_check":{"enabled":true,"server_certificate_ca":"PEM"},
		"client_authentication":{"enabled":true,"x509_identity":"KEY"}},
		"schema":{"selection":"ad","user_dn_in_groups":[],"membership_check":{"enabled":true,"nested_groups":true},
		"memberof_check":{"enabled":true,"memberof_user_attribute":"memberOf"}}}}`)
}

func TestKeysSentBeforeTheConnectionLandInTheirFields(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := hurry(t, server, as(model.Admin, server))
	u.press("right tab tab").write("end.up.example").press("tab ctrl+u").write("1645").press("tab").write("q")
	u.patient().commit().holds(`{"require_commitlog":false,"backend":` + rulesOff + `,"method":{"selection":"radius",
		"servers":[{"address":{"selection":"fqdn","value":"end.up.example"},"port":1645,"shared_secret":"q"}]}}`)
}

func TestPasswordRulesComeBack(t *testing.T) {
	edit(t, "fresh").fill("Password history", "7").choose("Method", "RADIUS").misses("Password history").
		choose("Method", "Password").sees("Password history 7", "1 change")
}

func TestServersAreAddedMovedAndRemoved(t *testing.T) {
	edit(t, "radius").to("Add server").press("enter").write("r3.example.com").fill("Shared secret", "third").
		press("ctrl+p ctrl+p").sees("Server 1 r3.example.com").press("ctrl+s").sees("+ Server 1 r3.example.com").
		press("esc").
		to("Server 2").press("ctrl+x").commit().
		holds(`{"require_commitlog":false,"backend":` + rulesOff + `,"method":{"selection":"radius","authentication_protocol":"pap","servers":[
		{"address":{"selection":"fqdn","value":"r3.example.com"},"port":1812,"shared_secret":"third"},
		{"address":{"selection":"ip","value":"192.0.2.32"},"port":1812,"shared_secret":"demo-radius-secret-2"}]}}`)
}

func TestAnErrorSitsUnderItsFieldAndBlocksTheCommit(t *testing.T) {
	u := edit(t, "radius").fill("Port", "70000").press("tab").sees("70000 ✗ A port is a number from 1 to 65535.").
		to("Method").press("ctrl+s c").sees("Errors block the commit").press("enter")
	if !strings.Contains(u.focused(), "70000") {
		t.Fatalf("Enter on the finding did not go to its field:\n%s", u.screen())
	}
	u.press("ctrl+r").sees("no changes")
}

func TestResetAllAsksFirst(t *testing.T) {
	edit(t, "fresh").choose("Method", "RADIUS").press("alt+r enter").sees("changes").misses("no changes").
		press("alt+r y").sees("no changes")
}

func TestAURLInAHostIsSplit(t *testing.T) {
	edit(t, "posix").fill("Server 1", "ldaps://dc1.corp.example:1636").press("enter").
		sees("Server 1 dc1.corp.example", "Port 1636", "◉ TLS").
		fill("Server 1", "").paste("ldap://dc2.corp.example:1389").sees("split into fields").press("enter").
		sees("Port 1389")
}

func TestTheCAKeyIsTypedWithoutThePoliciesPrivilege(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "x509"})
	launch(t, server, byCertificate(t, "aaa-only", server)).to("Trusted CA").sees("Type the key")
}

func TestUnknownFieldsAreShownAndSurvive(t *testing.T) {
	server := simulate(t, sim.Options{Switches: sim.Switches{UnknownFields: true}})
	launch(t, server, as(model.Admin, server)).sees("Other settings").fill("Password history", "3").commit().
		sees("Applied")
	if !strings.Contains(string(server.Body(settingsResource)), "Authorised use only") {
		t.Fatalf("an unknown field was lost: %s", server.Body(settingsResource))
	}
}

func TestQuittingWithChangesAsksFirst(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3").press("ctrl+c").sees("quit anyway?").press("enter").
		sees("1 change")
	u.press("esc q y").until(func() bool { return u.quit })
}

func TestAWideWindowShowsTheReviewBesideTheForm(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").press("tab").misses("10 → 3").resize(140, 40).sees("10 → 3").
		resize(50, 10).sees("too small")
}

func TestHelpRunsAKey(t *testing.T) {
	edit(t, "fresh").press("f1").moveTo("down", "Change the choice").press("enter").sees("◉ RADIUS")
}
