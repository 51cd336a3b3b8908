//go:build unix

package screens

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

const directoryMethod = model.LoginMethodsCollection + "/method-2"

// withEditor makes a shell command the user's $EDITOR.
func (u *user) withEditor(script string) *user {
	u.env["EDITOR"] = "f() { " + script + "; }; f"
	return u
}

func (u *user) bodyHas(resource, text string) *user {
	u.Helper()
	if body := string(u.server.Body(resource)); !strings.Contains(body, text) {
		u.Fatalf("%s lacks %s: %s\n%s", resource, text, body, u.screen())
	}
	return u
}

func TestLaterFirmwareIsAListOfObjects(t *testing.T) {
	edit(t, "v8").looksLike("objects").openObject("Directory").looksLike("object-form").
		press("esc 2").sees("operator").press("3").sees("auth-write")
}

func TestAnUnknownFieldIsCheckedByADryRunAndReverted(t *testing.T) {
	u := later(t)
	before := string(u.server.Body(settingsResource))
	u.press("enter").fill("Made up idle minutes", "2").press("ctrl+s").
		sees("Settings not checked locally", "1 value not checked locally").
		press("d").sees("made_up_idle_minutes must be").committed(0).
		press("enter ctrl+u").write("30").review().press("d").sees("accepted the writes").committed(0).
		press("c y").sees("Applied").bodyHas(settingsResource, `"made_up_idle_minutes":30`).
		press("enter esc 4").sees("20 → 30").press("r u c y").sees("Applied")
	if after := string(u.server.Body(settingsResource)); after != before {
		t.Fatalf("the revert left\n%s\nin place of\n%s", after, before)
	}
}

func TestChangingALoginMethodIsARiskAndIsConfirmedThroughIt(t *testing.T) {
	u := later(t).openObject("Directory").choose("Made up ldap server", "corp-tls").press("ctrl+s").
		sees("Lock-out risks", "corp → corp-tls", "Undone unless").
		press("c").write("sps-demo").press("enter").choose("Login method", "Directory").fill("User", "jsmith").
		press("enter").write(sim.Password).press("enter")
	u.sees("Confirmed").committed(1)
}

func TestADeletedMethodComesBackWithItsOldSecret(t *testing.T) {
	u := later(t).moveTo("down", "RADIUS").press("d ctrl+s").sees("Lock-out risks", "Login method RADIUS (deleted)").
		press("c").write("old!").press("enter").write("sps-demo").press("enter").sees("It is undone in").press("esc y").
		sees("Undone")
	if keys := u.server.Keys(model.LoginMethodsCollection); len(keys) != 3 {
		t.Fatalf("the login methods are %q", keys)
	}
	u.press("enter").sees("Login method RADIUS")
}

func TestAnObjectInUseCannotBeDeleted(t *testing.T) {
	later(t).moveTo("down", "LDAP server corp").press("d ctrl+s").sees("while Login method Directory refers to it").
		press("enter ctrl+r").sees("no changes")
}

func TestACopyAsksForItsSecretAndCanBeReferredTo(t *testing.T) {
	u := later(t).moveTo("down", "corp-tls").press("c").sees("the copy needs its own").write("copy!").press("enter").
		sees("corp-tls copy").
		press("esc g").openObject("Directory").to("Made up ldap server").press("enter").moveTo("down", "corp-tls copy").
		press("enter").
		review().press("c").write("sps-demo").press("enter").sees("Applied").misses("does not hold")
	if keys := u.server.Keys(model.LDAPServersCollection); len(keys) != 3 || strings.Contains(string(u.server.Body(directoryMethod)), "~new") {
		t.Fatalf("%q; %s", keys, u.server.Body(directoryMethod))
	}
}

func TestAnLDAPServerIsCreatedWithTheOrdinaryFormAndTried(t *testing.T) {
	u := later(t)
	posix := u.server.Demo().POSIX
	u.press("a").write("second").choose("Directory type", "POSIX").fill("Server 1", "localhost").
		fill("Port", strconv.Itoa(posix.Port)).
		fill("Bind name", posix.BindDN).fill("Bind password", posix.BindPassword).fill("User base DN", "example.com").
		press("tab").sees("dc=example,dc=com").
		fill("User base DN", posix.BaseDN).fill("Group base DN", posix.BaseDN).
		try("jsmith", sim.Password).sees("write on AAA").press("esc ctrl+s").sees("LDAP server second (new)").
		press("c y").sees("Applied").misses("does not hold")
}

func TestTheCheckAsksForTheCAWhereTLSIsUnknown(t *testing.T) {
	u := later(t)
	demo := u.server.Demo()
	u.openObject("corp-tls").try("jsmith", sim.Password).sees("Directory's CA").write(file(t, demo.DirectoryCAPEM)).
		press("enter").
		write(demo.AD.BindPassword).press("enter").sees("✓ STARTTLS", "write on AAA")
}

func TestTheTextEditorChangesASelection(t *testing.T) {
	seen := filepath.Join(t.TempDir(), "seen")
	u := later(t).press("enter").withEditor(`ls -ld "$1" "${1%/*}" >`+seen+`; sed -i.old -e 's/timed/"off"/' -e '/made_up_minutes/d' -e '/help.example/d' -e 's/links:/links: []/' "$1"`).
		press("ctrl+v").sees("Selection off").misses("Made up minutes").commit().sees("Applied").
		bodyHas(settingsResource, `"made_up_lockout":{"selection":"off"}`)
	listing, _ := os.ReadFile(seen)
	words := strings.Fields(string(listing))
	if _, err := os.Stat(filepath.Dir(words[len(words)-1])); !os.IsNotExist(err) || !strings.Contains(string(listing), "drwx------") || !strings.Contains(string(listing), "-rw-------") {
		t.Fatalf("the file was not private, or is still there (%v):\n%s", err, listing)
	}
	u.press("enter").withEditor(`echo 'a: [' >>"$1"`).press("ctrl+v").sees("cannot be read").
		withEditor(`sed -i.old -e '$d' -e 's/use only/use/' "$1"`).press("enter").sees("1 change").
		withEditor("exit 1").press("ctrl+v").sees("The editor failed", "1 change")
}

func TestTheTextHoldsNoSecretAndKeepsATypedOne(t *testing.T) {
	seen := filepath.Join(t.TempDir(), "seen")
	u := later(t).openObject("RADIUS").fill("Made up shared secret", "typed!").withEditor(`cp "$1" ` + seen).
		press("ctrl+v")
	if text, err := os.ReadFile(seen); err != nil || strings.Contains(string(text), "typed!") || len(u.draft().MissingSecrets()) > 0 || len(u.changes()) != 1 {
		t.Fatalf("%v, %v:\n%s", err, u.changes(), text)
	}
}

func TestTheConnectScreenOffersTheLoginMethods(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "v8", Servers: true})
	u := launch(t, server, Options{Profile: as("jsmith", server).Profile}).write(sim.Password).press("enter").
		sees("several login methods", "◉ Local")
	for _, r := range server.Requests() {
		if r.Path == "/api/authentication" {
			t.Fatal("the password was sent before the method was chosen")
		}
	}
	u.choose("Login method", "Directory").press("enter").sees("jsmith@sps-demo", "Login method RADIUS")
}

func TestSetupSaysWhatItCannotDoAndOpensTheEditor(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "v8"})
	options := as(model.Admin, server)
	options.Start = "setup"
	launch(t, server, options).sees("cannot run on this firmware").press("enter").sees("Login method Local")
}

func TestAccountingAsksForAMessage(t *testing.T) {
	later(t).openObject("Accounting").choose("Require commitlog", "On").press("ctrl+s c").sees("A message is required")
}
