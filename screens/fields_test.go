package screens

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestTypingOverThePortReplacesIt(t *testing.T) {
	u := edit(t, "fresh").choose("Backend", "LDAP").to("Port").write("389")
	if port := u.draft().Document(model.SettingsResource).Get("backend", "servers", "0", "port"); port.Text() != "389" {
		t.Errorf("the port is %s", port)
	}
}

func TestEmptyFieldsShowExamplesAndOnlyTheReviewFaultsThem(t *testing.T) {
	edit(t, "fresh").choose("Backend", "LDAP").sees("example: ldap.example.com", "example: ou=People").misses("✗").
		press("ctrl+s").sees("This is required.").misses("example: ")
}

func TestTabCompletesAPathFromHome(t *testing.T) {
	u := edit(t, "ad")
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	certificate := u.to("CA certificate").draft().Document(model.SettingsResource).
		Get("backend", "encryption", "server_certificate_check", "server_certificate_ca")
	pem := model.CertificatePEM(model.Certificates(certificate)...)
	if err := os.WriteFile(filepath.Join(home, "corp-root.pem"), []byte(pem), 0o600); err != nil {
		t.Fatal(err)
	}
	u.write("~/co").sees("~/corp-root.pem", "tab complete").press("tab").misses("tab complete").
		press("enter").misses("Type the path")
}

func TestTheCopyKeyTakesValuesAndFingerprintsButNoSecret(t *testing.T) {
	u := edit(t, "ad").fill("Server 1", "dc9.example.com").to("Server 1").press("ctrl+k")
	if u.copied != "dc9.example.com" {
		t.Errorf("copied %q for a host", u.copied)
	}
	u.to("CA certificate").press("ctrl+k").sees("SHA-256 fingerprint")
	u.to("Bind password").press("ctrl+k").sees("A secret is never copied.")
	u.write("typed-secret").press("ctrl+k").sees("A secret is never copied.")
	ca := u.draft().Document(model.SettingsResource).Get("backend", "encryption")
	halves := model.Fingerprint(model.Certificates(ca)[0])
	if u.copied != halves[0]+halves[1] {
		t.Errorf("the last that was copied is %q, not the fingerprint", u.copied)
	}
}

func TestInADialogTheCopyKeyTakesTheErrorThatIsShown(t *testing.T) {
	u := edit(t, "ad").to("CA certificate").write("absent.pem").press("ctrl+k")
	if u.copied != "absent.pem" {
		t.Errorf("copied %q for the value", u.copied)
	}
	if !strings.Contains(u.press("enter ctrl+k").copied, "does not exist") {
		t.Errorf("copied %q for the error", u.copied)
	}
}

func TestAnUnknownFieldThatLooksSecretIsNotCopied(t *testing.T) {
	u := edit(t, "fresh").meddle(func(settings map[string]any) { settings["api_token"] = "hush" }).restart()
	if u.to("Api token").press("ctrl+k").sees("A secret is never copied.").copied != "" {
		t.Errorf("copied %q", u.copied)
	}
}
