package screens

import (
	"net/http"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/model"
)

// onRule goes to a rule of the Audit tab.
func (u *user) onRule(id string) *user {
	u.Helper()
	return u.press("g").moveTo("down", " "+id+" ")
}

func TestAFailedRuleIsFixedSeenToPassAndCommitted(t *testing.T) {
	u := edit(t, "fresh").press("alt+5").looksLike("audit").onRule("password-strength").sees("This rule fails").
		press("enter")
	if !strings.Contains(u.focused(), "Password strength") {
		t.Fatalf("the cursor is on %q", u.focused())
	}
	u.choose("Password strength", "Strong").press("alt+5").
		sees("✓ password-strength ●", "This rule passes", "the appliance's result is: fail")
	u.commit().sees("Applied").press("enter alt+5").sees("✓ password-strength").misses("the appliance's result")
}

func TestTheAuditOnlyReads(t *testing.T) {
	u := edit(t, "x509").press("alt+5 right right right").sees("◉ DISA").misses("compliant")
	for _, request := range u.server.Requests() {
		if request.Method != http.MethodGet {
			t.Errorf("it sent %s %s", request.Method, request.Path)
		}
	}
}

func TestABaselineChangesThresholdsAndNamesControls(t *testing.T) {
	u := edit(t, "fresh").press("alt+5").onRule("password-expiry").sees("does not apply")
	u.press("right").sees("◉ PCI", "spsauth's reading").onRule("password-expiry").sees("This rule fails", "8.3.9")
}

func TestTheAuditReadsTheDirectoryOnRequestAndGoesToThePerson(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "ad"}).press("alt+5").sees("Press p to read it").
		onRule("disabled-member").sees("not known").misses("--people")
	u.press("p enter").enters(servers.BindPassword).sees("The directory was read at").
		onRule("disabled-member").sees("This rule fails", "mleft").press("enter").sees("[3 Access]", "◉ By user")
	if !strings.Contains(u.focused(), "mleft") {
		t.Errorf("the cursor is on %q", u.focused())
	}
}

func TestWhatWasReadSaysNothingOfAnotherBase(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "ad"}).press("alt+5 p enter").enters(servers.BindPassword)
	u.press("alt+1").fill("Group base DN", "dc=example,dc=com").press("alt+5").onRule("disabled-member").
		sees("not known")
	u.press("ctrl+z alt+5").onRule("disabled-member").sees("This rule fails")
}

func TestAFailedReadingIsSaidAndPassesNothing(t *testing.T) {
	rehearse(t, model.Admin, sim.Options{Scenario: "ad"}).press("alt+5 p enter").enters("wrong").
		sees("could not be read").onRule("named-administrator").sees("not known")
}

func TestTheStartMentionsACertificateThatEndsSoon(t *testing.T) {
	ending := certtest.Issue("Ending CA", certtest.NewKey(), nil).CertPEM()
	edit(t, "ad").misses(" ends ").meddle(withDirectoryCA(ending)).restart().sees("Ending CA", "ends")

	u := edit(t, "x509")
	for _, key := range u.server.Keys(model.TrustedCACollection) {
		err := u.server.Change(model.TrustedCACollection+"/"+key, func(list map[string]any) {
			list["authorities"].([]any)[0].(map[string]any)["certificate"] = ending
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	u = u.restart().sees("Ending CA", "ends").press("alt+5").onRule("certificate-expiry").sees("This rule fails").
		press("enter")
	if !strings.Contains(u.focused(), "Trusted CA") {
		t.Errorf("the cursor is on %q", u.focused())
	}
}

// withDirectoryCA returns an edit of the login settings that replaces the directory's CA.
func withDirectoryCA(pem string) func(map[string]any) {
	return func(settings map[string]any) {
		encryption := settings["backend"].(map[string]any)["encryption"].(map[string]any)
		encryption["server_certificate_check"].(map[string]any)["server_certificate_ca"] = pem
	}
}

func TestTheLineOnACertificateIsOnEveryTabAndFollowsAReload(t *testing.T) {
	ending := certtest.Issue("Ending CA", certtest.NewKey(), nil).CertPEM()
	const line = ": the CA Ending CA."
	u := edit(t, "ad").meddle(withDirectoryCA(ending)).misses(line).press("ctrl+l").sees(line)
	for _, tab := range []string{"alt+2", "alt+3", "alt+4", "alt+1"} {
		u.press(tab).sees(line)
	}
	u.meddle(withDirectoryCA(string(u.server.CAPEM()))).press("ctrl+l").misses(" ends ")
}

func TestTheStartReadsTheLoginObjectsOnceAndMentionsTheirCertificate(t *testing.T) {
	ending := certtest.Issue("Ending CA", certtest.NewKey(), nil).CertPEM()
	u := edit(t, "v8")
	listings := 0
	for _, request := range u.server.Requests() {
		if request.Path == "/api/configuration/aaa" {
			listings++
		}
	}
	if listings != 1 {
		t.Errorf("AAA was listed %d times", listings)
	}
	for _, key := range u.server.Keys(model.LDAPServersCollection) {
		err := u.server.Change(model.LDAPServersCollection+"/"+key, func(server map[string]any) {
			server["encryption"] = map[string]any{
				"selection":                "ssl",
				"server_certificate_check": map[string]any{"enabled": true, "server_certificate_ca": ending},
				"client_authentication":    map[string]any{"enabled": false},
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	u = u.restart().sees(": the CA Ending CA.")
	u.options.Start = "access"
	u.restart().sees("[3 Access]", ": the CA Ending CA.")
}

func TestAnUnsettledCommitIsSettledFromItsRule(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().press("ctrl+s c y").
		failing(http.MethodPost, "/transaction", sim.Fault{Kind: sim.Deny})
	_ = u.close(nil, func(string) {})
	u.failing("", "", sim.Fault{})
	launch(t, u.server, u.options).sees("Unconfirmed change").press("enter alt+5").onRule("unconfirmed-commit").
		sees("This rule fails").press("enter").sees("Unconfirmed change").press("k").sees("✓ unconfirmed-commit")
}
