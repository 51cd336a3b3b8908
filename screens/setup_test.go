package screens

import (
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// setUp opens the guide from its banner and answers the first step.
func setUp(t testing.TB, where, method string) *user {
	t.Helper()
	return rehearse(t, model.Admin, sim.Options{}).sees("factory settings").press("f3").sees("Step 1 of").
		choose("Accounts are in", where).choose("Method", method).goOn()
}

func (u *user) goOn() *user { u.Helper(); return u.to("[ Go on ]").press("enter") }

// answer types each value and Enter, wherever the guide has put the cursor.
func (u *user) answer(values ...string) *user {
	u.Helper()
	for _, value := range values {
		u.paste(value).press("enter")
	}
	return u
}

func (u *user) findDirectory(port int) *user {
	u.Helper()
	return u.sees("The directory").answer(fmt.Sprint(u.server.Demo().Host, ":", port)).sees("The connection")
}

func (u *user) signIn(d sim.Directory) *user {
	u.Helper()
	return u.sees("The service account").answer(d.BindDN, d.BindPassword).sees("A test user")
}

// throughDirectory takes every suggestion, and ends after the membership rules.
func (u *user) throughDirectory(d sim.Directory, person ...string) *user {
	u.Helper()
	return u.findDirectory(d.TLSPort).press("right enter").signIn(d).answer(person...).
		sees("find the groups of jsmith", "auth-write").press("enter")
}

func (u *user) throughRADIUS() *user {
	u.Helper()
	demo := u.server.Demo()
	return u.sees("RADIUS servers").fill("Server 1", demo.IP).fill("Port", strconv.Itoa(demo.RADIUSPort)).
		fill("Shared secret", demo.RADIUSSecret).goOn()
}

// complete goes from the test's result to the end, confirming as the person who was tried.
func (u *user) complete() *user {
	u.Helper()
	return u.sees("The test").press("enter").sees("Review and commit").press("c y").sees("It is undone in").
		to("Pass").press("enter").sees("Set-up is complete", "spsauth revert 1").committed(1)
}

func (u *user) has(dotted, want string) *user {
	u.Helper()
	doc, err := model.ParseDocument(settingsResource, u.server.Body(settingsResource))
	if got := doc.Get(strings.Split(dotted, ".")...).String(); err != nil || got != want {
		u.Fatalf("%s is %s (%v), want %s", dotted, got, err, want)
	}
	return u
}

func (u *user) certificateOf(name string) string {
	certificate, key := u.server.ClientCertificate(name)
	return file(u, append(certificate, key...))
}

func TestSetupWithADirectory(t *testing.T) {
	for where, kind := range map[string]string{"Active Directory": "ad", "Other LDAP": "posix"} {
		for _, method := range []string{"Password", "RADIUS", "X.509"} {
			t.Run(where+" and "+method, func(t *testing.T) {
				u := setUp(t, where, method)
				d := map[string]sim.Directory{"ad": u.server.Demo().AD, "posix": u.server.Demo().POSIX}[kind]
				want := `"passwd"`
				switch method {
				case "Password":
					u.throughDirectory(d, "jsmith", sim.Password)
				case "RADIUS":
					u.throughDirectory(d, "jsmith", sim.Password).throughRADIUS()
					want = `"radius"`
				default:
					u.throughDirectory(d, "jsmith").choose("Trusted CA", "staff-ca").press("enter").
						answer(u.certificateOf("jsmith")).press("enter")
					want = `"x509"`
				}
				u.sees("auth-write is in the directory").misses("Nobody but admin").press("enter").
					sees("jsmith would log in, with write on AAA").complete().
					has("method.selection", want).has("backend.schema.selection", `"`+kind+`"`).
					has("backend.encryption.selection", `"ssl"`).
					has("backend.encryption.server_certificate_check.enabled", "true").
					logsIn("jsmith", sim.Password, method != "X.509").logsIn("intern", sim.Password, false).
					logsIn(model.Admin, sim.Password, true)
			})
		}
	}
}

func TestTheConfirmationTakesANewOneTimeCode(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	u.throughDirectory(u.server.Demo().AD, "jsmith", "spent-123456").press("enter").sees("would not log in").
		press("esc").sees("one-time code").to("Their password").press("ctrl+u").paste(sim.Password).goOn().
		sees("jsmith would log in").press("enter").sees("Review and commit").press("c y").
		sees("It is undone in", "one-time code").to("Password").press("ctrl+u").paste(sim.Password).press("enter").
		sees("Set-up is complete")
}

func TestSetupWithLocalPasswordsThenSaving(t *testing.T) {
	const password = "Long-Passw0rd!"
	u := setUp(t, "The appliance", "Password").sees("Step 2 of 7", "◉ Strong").press("enter").
		answer("dana", password, "typo").goOn().sees("The two passwords differ").
		fill("Password again", password).to("Groups").press("enter").sees("[x] auth-write", "write on AAA").
		moveTo("down", "basic-view").press("space enter").sees("Groups auth-write, basic-view").goOn().
		sees("dana will have write on AAA").press("enter").sees("Test user dana").press("enter").
		complete().has("backend.minimum_password_strength", `"strong"`).logsIn("dana", password, true).misses(password)

	path := filepath.Join(t.TempDir(), "login.yaml")
	u.press("p").answer("lab").press("enter enter").sees("--profile lab").press("s ctrl+u").answer(path).sees("Saved")
	if saved, err := os.ReadFile(path); err != nil || !strings.Contains(string(saved), "minimum_password_strength: strong") {
		t.Errorf("the file has %s (%v)", saved, err)
	}
	if p, err := u.options.store().Profile("lab"); err != nil || p.URL != u.server.URL() {
		t.Errorf("the profile is %+v (%v)", p, err)
	}
	u.press("enter").sees("no changes").misses("factory settings")
}

func TestSetupWithRADIUSAndLocalAccounts(t *testing.T) {
	setUp(t, "The appliance", "RADIUS").throughRADIUS().sees("also needs an account here").answer("jsmith").goOn().
		press("enter").
		sees("Test user jsmith").answer(sim.Password).sees("jsmith would log in").complete().
		has("method.selection", `"radius"`).logsIn("jsmith", sim.Password, true).logsIn("viewer", sim.Password, false)
}

// newList answers the step for certificates with a new list that holds the appliance's CAs.
func (u *user) newList() *user {
	u.Helper()
	var authorities []byte
	for _, key := range u.server.Keys(model.TrustedCACollection) {
		at := model.TrustedCACollection + "/" + key
		list, err := model.ParseDocument(at, u.server.Body(at))
		if err != nil {
			u.Fatal(err)
		}
		for _, c := range model.Certificates(list) {
			authorities = append(authorities, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw})...)
		}
	}
	return u.choose("CA list", "New").press("enter").answer("admins-ca").write(file(u, authorities)).
		press("enter enter").
		answer(u.certificateOf("jsmith")).sees("Common name holds jsmith")
}

func TestSetupWithANewCAList(t *testing.T) {
	u := setUp(t, "The appliance", "X.509")
	before := u.server.Keys(model.TrustedCACollection)
	u.newList().press("esc").goOn().choose("Name field", "E-mail").sees("Choose another field").
		choose("Name field", "Common name").goOn().
		sees("jsmith, who needs an account").answer("jsmith").goOn().press("enter").sees("jsmith would log in").
		complete().has("method.admin_fallback", "true")
	added := slices.DeleteFunc(u.server.Keys(model.TrustedCACollection), func(key string) bool { return slices.Contains(before, key) })
	if len(added) != 1 || !strings.Contains(string(u.server.Body(settingsResource)), added[0]) {
		t.Errorf("the new lists are %v, and the settings %s", added, u.server.Body(settingsResource))
	}
}

func TestSetupLeavesNothingOfAPathThatWasGivenUp(t *testing.T) {
	u := setUp(t, "The appliance", "X.509")
	lists, users := u.server.Keys(model.TrustedCACollection), u.server.Keys(model.UsersCollection)
	u.newList().goOn().answer("dana").goOn().press("esc esc esc esc").choose("Accounts are in", "Active Directory").
		choose("Method", "Password").goOn().
		throughDirectory(u.server.Demo().AD, "jsmith", sim.Password).press("enter").complete()
	if !slices.Equal(lists, u.server.Keys(model.TrustedCACollection)) || !slices.Equal(users, u.server.Keys(model.UsersCollection)) {
		t.Errorf("a list or a user was created:\n%s", u.screen())
	}
}

func TestSetupLosesNothingGoingBackOrToTheEditor(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	d := u.server.Demo().AD
	u.throughDirectory(d, "jsmith", sim.Password).press("esc").choose("Member lists", "On").
		choose("Nested groups", "On").
		press("f3").sees("goes back to the guided set-up").fill("User base DN", d.UserBaseDN).press("f3").
		sees("Step 6 of 9").
		press("esc esc esc").sees("◉ Yes").press("esc esc").sees("Step 1 of 9").
		goOn().goOn().goOn().sees(d.UserBaseDN).goOn().sees("Test user jsmith").goOn().goOn().goOn().complete().
		has("backend.user_base_dn", strconv.Quote(d.UserBaseDN)).
		has("backend.schema.membership_check.nested_groups", "true").logsIn("jsmith", sim.Password, true)
}

func TestSetupStartsOverIfTheEditorChangesTheMethod(t *testing.T) {
	setUp(t, "The appliance", "X.509").sees("Certificates").press("f3").choose("Method", "RADIUS").press("f3").
		sees("Step 1 of", "◉ RADIUS").
		goOn().sees("RADIUS servers")
}

func TestSetupTakesADirectoryThatCannotBeReachedFromHere(t *testing.T) {
	u := setUp(t, "Active Directory", "Password").answer("two words").sees("not a domain").
		fill("Domain or server", "dc1.example.com").press("enter").
		sees("No directory answered").fill("Port", "3269").press("esc").goOn().sees("3269")
	u.to("CA certificate").paste(string(u.server.Demo().DirectoryCAPEM)).goOn().sees("NAME@DOMAIN").
		answer("svc@example.com", "its password", "dc=example,dc=com", "dc=example,dc=com").sees("go on again").goOn().
		answer("jsmith", sim.Password).sees("go on again").goOn().sees("untested").goOn().
		sees("could not be read", "Create the group auth-write").goOn().
		sees("Go back to fix it").goOn().press("c").sees("login test of this draft failed").enters("sps-demo").
		fill("User", model.Admin).fill("Password", sim.Password).press("enter").
		sees("Not proven").press("k").sees("Set-up is complete").has("backend.servers.0.port", "3269").
		has("backend.servers.0.host.value", `"dc1.example.com"`)
}

func TestSetupTrustsACAOnlyOnAYes(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	demo := u.server.Demo()
	fingerprint := model.Fingerprint(model.Certificates(model.Text(string(demo.DirectoryCAPEM)))[0])
	u.findDirectory(demo.AD.TLSPort).sees(fingerprint[0], fingerprint[1], "◉ No").goOn().
		sees("The connection", "This is required").
		choose("Trust this CA", "Yes").choose("Trust this CA", "No").goOn().sees("The connection", "This is required").
		write(file(t, demo.DirectoryCAPEM)).press("enter").goOn().sees("The service account")
}

func TestSetupTriesARefusedPasswordOnce(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	d := u.server.Demo().AD
	port, sent := tap(t, d.Port)
	u.findDirectory(port).choose("Encryption", "None").goOn().answer(d.BindDN, "mistyped").
		sees("refused the service account")
	if !strings.Contains(u.focused(), "Bind password") {
		t.Errorf("the cursor is on %q", u.focused())
	}
	u.goOn().fill("User base DN", d.UserBaseDN).goOn().sees("refused the service account")
	if n := strings.Count(sent(), "mistyped"); n != 1 {
		t.Errorf("it was sent %d times", n)
	}
	u.fill("Bind password", d.BindPassword).goOn().sees("A test user")
}

func TestSetupSendsNoPasswordBeforeEncryptionIsSettled(t *testing.T) {
	u := setUp(t, "Other LDAP", "Password")
	d := u.server.Demo().POSIX
	port, sent := tap(t, d.Port)
	u.findDirectory(port).sees("◉ STARTTLS").press("right enter").signIn(d).
		press("esc esc esc").fill("Domain or server", fmt.Sprint("ldap://localhost:", port)).press("enter").
		sees("◉ No ").
		press("right enter").goOn().answer("jsmith", sim.Password).goOn().goOn().complete().
		has("backend.encryption.selection", `"starttls"`)
	const startTLS = "1.3.6.1.4.1.1466.20037"
	if wire := sent(); !strings.Contains(wire, startTLS) || strings.Contains(wire, d.BindPassword) || strings.Contains(wire, sim.Password) {
		t.Error("STARTTLS was not asked for, or a password crossed in the clear")
	}
}

func TestSetupSaysWhichGroupToCreate(t *testing.T) {
	u := setUp(t, "Active Directory", "Password")
	d := u.server.Demo().AD
	u.findDirectory(d.TLSPort).press("right enter").answer(d.BindDN).paste(d.BindPassword).
		fill("Group base DN", d.UserBaseDN).goOn().
		answer("jsmith", sim.Password).sees("jsmith is in no group").goOn().
		sees("Nobody but admin could change these settings. Create the group auth-write under "+d.UserBaseDN).
		press("esc esc esc").fill("Group base DN", d.GroupBaseDN).goOn().goOn().goOn().misses("Nobody but admin").
		goOn().complete().logsIn("jsmith", sim.Password, true)
}

// wire is what the clients of a tap have sent.
type wire struct {
	sync.Mutex
	text strings.Builder
}

func (w *wire) Write(sent []byte) (int, error) {
	w.Lock()
	defer w.Unlock()
	return w.text.Write(sent)
}

// tap relays a loopback port, and keeps what is sent to it.
func tap(t *testing.T, to int) (port int, sent func() string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	var w wire
	relay := func(client net.Conn) {
		defer client.Close()
		if server, err := net.Dial("tcp", fmt.Sprint("127.0.0.1:", to)); err == nil {
			go func() { _, _ = io.Copy(server, io.TeeReader(client, &w)); _ = server.Close() }()
			_, _ = io.Copy(client, server)
		}
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go relay(client)
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port, func() string {
		w.Lock()
		defer w.Unlock()
		return w.text.String()
	}
}

func TestKeysTypedAfterAnEmptyAnswerAreKept(t *testing.T) {
	u := edit(t, "fresh").press("f3 right enter enter").sees("Domain or server")
	u.hurried = true
	u.press("enter").write("127.0.0.1").patient().sees("Domain or server 127.0.0.1")
}
