package setup_test

import (
	"crypto/tls"
	"fmt"
	"strconv"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func (u *user) findDirectory(port int) *user {
	u.Helper()
	return u.fill("Domain or server", fmt.Sprint("localhost:", port)).next().sees("The connection")
}

func TestDiscoveryFillsInTheConnection(t *testing.T) {
	// The user's guess at the kind of directory is wrong both times.
	u := startWith(t, "Other LDAP", "Password")
	u.findDirectory(u.demo.AD.TLSPort).sees("pass: Found Active Directory, dc=example,dc=com.").
		has("backend.schema.selection", `"ad"`).
		has("backend.encryption.selection", `"ssl"`).
		has("backend.servers.0.port", strconv.Itoa(u.demo.AD.TLSPort)).
		has("backend.user_base_dn", `"dc=example,dc=com"`).
		has("backend.group_base_dn", `"dc=example,dc=com"`)
	u.choose("Trust this CA", "Yes").next().sees("Write the bind name as NAME@example.com.")

	// Another server's CA has to be trusted anew.
	u.backTo("The directory").findDirectory(u.demo.POSIX.Port).
		sees("pass: Found an LDAP directory", "Trust this CA = No").
		has("backend.schema.selection", `"posix"`).
		has("backend.encryption.selection", `"starttls"`)
	u.choose("Trust this CA", "Yes").next().sees("such as cn=NAME,dc=example,dc=com.")
}

func TestTheServerMustBeAnAddress(t *testing.T) {
	startWith(t, "Active Directory", "Password").
		isStopped("Domain or server: This is required.").
		fill("Domain or server", "two words").misses("This is required.").
		isStopped("Domain or server: This is not a domain")
}

func TestACAIsTrustedOnlyOnAYes(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	fingerprint := model.Fingerprint(model.Certificates(model.Text(string(u.demo.DirectoryCAPEM)))[0])
	u.findDirectory(u.demo.AD.TLSPort).sees(fingerprint[0], fingerprint[1], "Trust this CA = No").
		isStopped("CA certificate: This is required.")
	u.choose("Trust this CA", "Yes").misses("CA certificate =").
		choose("Trust this CA", "No").isStopped("CA certificate: This is required.")

	// No does not take away a CA from a file, and no password goes to a server that this CA did not sign.
	u.giveCA(u.demo.StaffCAPEM).choose("Trust this CA", "No").next().answerPage(u.demo.AD)
	u.isStopped("failure: ", "certificate", "go on again to leave it untested")
}

func TestAServerThatDoesNotPresentItsCA(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	issuer := certtest.Issue("Hidden CA", certtest.NewKey(), nil)
	own := certtest.Issue("localhost", certtest.NewKey(), &issuer)
	config := &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{own.Cert.Raw}, PrivateKey: own.Key}}}
	relay := startRelay(tls.NewListener(listen(t), config), u.demo.AD.Port)
	u.findDirectory(relay.port).sees("It does not present its CA, Hidden CA.").misses("Trust this CA").
		isStopped("CA certificate: This is required.")
}

func TestEncryptionIsNeverTurnedOffForTheUser(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	relay := startRelay(listen(t), u.demo.AD.Port)
	u.findDirectory(relay.port).sees("warning: It offers neither TLS nor STARTTLS.").
		has("backend.encryption.selection", `"starttls"`)
	u.giveCA(u.demo.DirectoryCAPEM).next().answerPage(u.demo.AD)
	u.isStopped("failure: ")
	if n := relay.timesSent(u.demo.AD.BindPassword); n > 0 {
		t.Errorf("the bind password crossed in the clear %d times", n)
	}
}

func TestARefusedPasswordIsSentOnce(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	directory := u.demo.AD
	relay := startRelay(listen(t), directory.Port)
	u.findDirectory(relay.port).choose("Encryption", "None").next()
	u.fill("Bind name", directory.BindDN).fill("Bind password", "mistyped").
		isStopped("refused the service account", "Fix it to go on.").misses("mistyped")
	if !u.guide.Page().Refused {
		t.Error("the page does not say that a secret was refused")
	}
	u.isStopped().fill("User base DN", directory.UserBaseDN).isStopped("refused the service account")
	if n := relay.timesSent("mistyped"); n != 1 {
		t.Errorf("it was sent %d times", n)
	}
	u.fill("Bind password", directory.BindPassword).next().sees("A test user")
}

func TestADirectoryThatOnlyTheApplianceCanReach(t *testing.T) {
	const advice = "go on again to leave it untested"
	u := startWith(t, "Active Directory", "Password")
	u.fill("Domain or server", "dc1.example.com:3269").next().sees("warning: No directory answered").
		has("backend.servers.0.host.value", `"dc1.example.com"`).has("backend.servers.0.port", "3269")
	u.fill("Port", "1636").backTo("The directory").next().has("backend.servers.0.port", "1636")

	u.giveCA(u.demo.DirectoryCAPEM).next().sees("NAME@DOMAIN").answerPage(u.demo.AD)
	u.fill("User base DN", u.demo.AD.BaseDN).fill("Group base DN", u.demo.AD.BaseDN).isStopped(advice)
	u.fill("Bind name", "other@example.com").isStopped(advice).next() // A change is tried again.
	u.fill("Test user", "jsmith").isStopped(advice).next().sees("warning: No user's groups were looked up")
	u.next().sees("warning: The directory's groups could not be read", "Create the group auth-write under dc=example")
	u.next().sees("failure: ", "Go back to fix it.").next()
	if !u.guide.Done() {
		t.Errorf("a failed test keeps the guide from the review:\n%s", u.page())
	}
}

func TestTheMembershipRulesSuitTheDirectory(t *testing.T) {
	u := startWith(t, "Other LDAP", "Password")
	u.answerUntil("A test user", u.demo.POSIX).fill("Test user", "nobody").isStopped("failure: User: ")
	u.fill("Test user", "jsmith@example.com").next().has("backend.schema.username_attribute", `"mail"`)

	u.backTo("A test user").fill("Test user", "jsmith").next().
		sees("pass: The rules below find the groups of jsmith", "auth-write", "sps-admins").misses("Directory type").
		has("backend.schema.username_attribute", `"uid"`).
		has("backend.schema.membership_check.member_uid_attribute", `"memberUid"`).
		has("backend.schema.memberof_check.enabled", "false").
		has("backend.schema.user_dn_in_groups.0.object_class", `"groupOfNames"`).
		has("backend.schema.user_dn_in_groups.0.attribute", `"member"`)
}

func TestAMisspeltBaseDNGetsOneThatWorks(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	right := u.demo.AD.UserBaseDN
	slip := right[:4] + right[5:]
	u.answerUntil("A test user", u.demo.AD).backTo("The service account").fill("User base DN", slip).
		isStopped(slip+" is not on this server", "Did you mean "+right)
}

func TestTheUsersOwnRulesStay(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	u.answerUntil("Group membership", u.demo.AD).choose("Member lists", "On").choose("Nested groups", "On").
		sees("You have changed these rules.")
	u.backTo("A test user").fill("Test user", "viewer").next().sees("You have changed these rules.").
		has("backend.schema.membership_check.nested_groups", "true")
}

func TestItSaysWhichGroupToCreate(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	directory := u.demo.AD
	u.answerUntil("The service account", directory).fill("Group base DN", directory.UserBaseDN).
		answerUntil("Group membership", directory).sees("warning: jsmith is in no group")
	u.next().sees("warning: Nobody but admin", "Create the group auth-write under "+directory.UserBaseDN)

	u.backTo("The service account").fill("Group base DN", directory.GroupBaseDN).goTo("Who will administer it").
		sees("pass: auth-write is in the directory", "optional groups are not in the directory").
		misses("Nobody but admin").passesTest("jsmith")
}

func TestAStoredSecretIsTypedOnlyForTheTests(t *testing.T) {
	u := start(t, "ad").next().sees("Domain or server = localhost").next().misses("Found", "No directory answered")
	u.next().sees("The appliance never shows a stored secret.").
		fill("Bind password (test)", u.demo.AD.BindPassword).sees("Bind password (test) = entered")
	u.next().fill("Test user", "jsmith").fill("Their password", sim.Password).passesTest("jsmith")

	backend := u.guide.Draft.Document(model.SettingsResource).Get("backend")
	live := u.guide.Draft.Live(model.SettingsResource).Get("backend")
	for _, field := range []string{"bind_password", "servers", "encryption"} {
		if !backend.Get(field).Equal(live.Get(field)) {
			t.Errorf("%s went from %s to %s", field, live.Get(field), backend.Get(field))
		}
	}
}

func TestTheTestUserCanBeLeftOut(t *testing.T) {
	u := startWith(t, "Active Directory", "Password")
	u.answerUntil("A test user", u.demo.AD).next().sees("warning: No user's groups were looked up")
	u.goTo("The test").misses("would log in")
}

func TestATypedServerIsNotReplacedByTheDraftsOwn(t *testing.T) {
	u := startWith(t, "Active Directory", "Password").fill("Domain or server", "typed.example.com")
	u.editElsewhere(model.Path{"backend", "servers", "0", "host"}, model.Host("edited.example.com")).
		backTo("Your administrators").next().sees("Domain or server = typed.example.com")
}
