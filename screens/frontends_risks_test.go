//go:build unix

package screens

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/model"
)

// editsObject is edits for another resource than the settings. It returns the flag that names it.
func (c *atPrompt) editsObject(resource, before, after string) string {
	c.Helper()
	flag := "--resource=" + resource
	c.runs("get", flag).exits(0)
	if !strings.Contains(c.ending, before) {
		c.Fatalf("no %s in:\n%s", before, c.ending)
	}
	c.file = c.save("object.yaml", []byte(strings.Replace(c.ending, before, after, 1)))
	return flag
}

func riskScenarios() map[string]scenario {
	const (
		guarded       = "--confirm-within=1m"
		usedServer    = model.LDAPServersCollection + "/server-1"
		spareServer   = model.LDAPServersCollection + "/server-2"
		usedWritten   = "POST transaction, PUT " + usedServer + ", PUT transaction"
		writeIsProved = ", POST transaction, PUT aaa/settings, DELETE transaction"
	)
	widens := func(c *atPrompt, server, baseDN string) string {
		return c.editsObject(server, "user_base_dn: "+baseDN, "user_base_dn: "+wideDN)
	}
	return map[string]scenario{
		"a server is confirmed through a method that refers to it": {
			start: "v8",
			commands: func(c *atPrompt) {
				c.applies(widens(c, usedServer, servers.POSIXLayout().UserBaseDN), guarded).
					answers("[y/N]", "y", "[via Directory]", "jsmith", "Password of jsmith", sim.Password).exits(0)
			},
			editor: func(e *inEditor) {
				e.openObject("LDAP server corp").fill("User base DN", wideDN)
				e.reviews().press("c")
				e.consents().press("y").sees("◉ Directory").enters("jsmith", sim.Password)
			},
			want: observed{
				Findings: []string{notEncrypted}, Writes: usedWritten + writeIsProved, Logins: 1,
				History: []string{"applied, confirmed"}, Outcome: "confirmed",
			},
		},
		"a server that no method refers to is a plain change": {
			start: "v8", account: "operator",
			commands: func(c *atPrompt) {
				c.applies(widens(c, spareServer, servers.ADLayout().UserBaseDN)).answers("[y/N]", "y").exits(0)
			},
			editor: func(e *inEditor) {
				e.openObject("corp-tls").fill("User base DN", wideDN)
				e.reviews().misses("Undone unless").press("c")
				e.consents().press("y")
			},
			want: observed{
				Writes:  "POST transaction, PUT " + spareServer + ", PUT transaction",
				History: []string{"applied"}, Outcome: "applied",
			},
		},
	}
}

func TestTheCommandsOfferAMethodOrNameItsFlag(t *testing.T) {
	for name, c := range map[string]struct {
		flags, dialogue []string
		said, history   string
	}{
		"unattended": {
			flags: []string{"--yes"}, dialogue: []string{"Password of jsmith", sim.Password},
			said: "pass --confirm-login-method method-2\n", history: "applied, kept, not proven",
		},
		"on a terminal": {
			dialogue: []string{"[Directory]", "", "Password of jsmith", sim.Password, "[y/N]", "y"},
			said:     "proves nothing about LDAP server corp", history: "applied, confirmed",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			at := &atPrompt{stage: newStage(t, "v8", model.Admin)}
			server := at.editsObject(model.LDAPServersCollection+"/server-1", "name: corp", "name: renamed")
			at.applies(append(c.flags, server, "--confirm-within=1m", "--confirm-as=jsmith")...).
				answers(c.dialogue...).exits(0)
			said := strings.ReplaceAll(at.ending, "server renamed", "server corp")
			if !strings.Contains(said, c.said) || at.history()[0] != c.history {
				t.Errorf("the history is %q, after:\n%s", at.history(), at.ending)
			}
		})
	}
}

func TestYesIsNotEnoughForTheCAListOfTheLogin(t *testing.T) {
	c := &atPrompt{stage: newStage(t, "x509", model.Admin)}
	for _, key := range c.server.Keys(model.TrustedCACollection) {
		list := c.editsObject(model.TrustedCACollection+"/"+key, "dns_lookup: false", "dns_lookup: true")
		if key != c.settings()["method.trusted_ca"] {
			c.applies(list, "--yes").exits(0)
			continue
		}
		c.applies(list, "--yes").exits(2)
		if !strings.Contains(c.ending, "X.509 login depends on this") {
			t.Errorf("no risk in:\n%s", c.ending)
		}
		c.applies(list, "--yes", "--accept-risk").exits(0)
		newInEditor(c.stage).press("esc 4 r").sees("Lock-out risks", "X.509 login depends on this", "Undone unless")
	}
	if len(c.history()) != 2 {
		t.Errorf("the history is %q", c.history())
	}
}

func TestATestFromTheReviewChangesItsRisks(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().press("ctrl+s").misses("Lock-out")
	u.try("nobody", sim.Password).press("esc").sees("Lock-out risks", "login test of this draft failed").
		press("c").sees("type the appliance's name").press("esc")
	u.press("ctrl+t u ctrl+u").enters("jsmith", sim.Password).press("enter").sees("Nothing has been sent yet").
		misses("Lock-out")
}

func TestARestoredDraftKeepsItsRisk(t *testing.T) {
	e := newInEditor(newStage(t, "fresh", "operator"))
	e.press("esc 2").moveTo("down", "operator").press("enter").tick("auth-write").
		restart().sees("Unfinished draft").press("enter ctrl+s").sees("Lock-out risks", "loses write access to AAA")
}
