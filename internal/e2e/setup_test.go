//go:build servers && unix

package e2e

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

// newcomer answers the guided set-up, and counts what has to be typed rather than chosen or approved.
type newcomer struct {
	*terminal
	typed int
}

func (n *newcomer) types(step string, values ...string) {
	n.t.Helper()
	n.waitFor(step)
	for _, value := range values {
		n.send(value, enter)
		n.typed++
	}
}

// names submits the directory's address only once it shows whole, since this binary may dial anything.
func (n *newcomer) names(server string) {
	n.t.Helper()
	n.presses("Domain or server", server)
	n.waitForMatch(`Domain or server +` + regexp.QuoteMeta(server) + `\s`)
	n.send(enter)
	n.typed++
}

func (n *newcomer) presses(shown string, keys ...string) {
	n.t.Helper()
	n.waitFor(shown)
	n.send(keys...)
}

func TestSetupAgainstRealDirectories(t *testing.T) {
	t.Parallel()
	ad, posix := started(t, startSamba), started(t, startOpenLDAP)
	for name, c := range map[string]struct {
		directory
		choice, server, found, user string
		rule                        string // in the committed settings
	}{
		"Samba": {
			directory: ad.directory, choice: right, server: ad.Host,
			found: "Found Active Directory", user: ad.Writer, rule: `"selection":"ad"`,
		},
		"Samba, nested group": {
			directory: ad.directory, choice: right, server: ad.Host,
			found: "Found Active Directory", user: "nested", rule: `"nested_groups":true`,
		},
		"OpenLDAP": {
			directory: posix.directory, choice: right + right, server: hostPort(posix.Host, posix.TLSPort),
			found: "Found an LDAP directory", user: posix.Writer, rule: `"groupOfUniqueNames"`,
		},
		"OpenLDAP, STARTTLS": {
			directory: posix.directory, choice: right + right, server: hostPort(posix.Host, posix.Port),
			found: "Found an LDAP directory", user: posix.Writer, rule: `"starttls"`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := startSimulator(t)
			cmd := command(t, "spsauth", "setup",
				"--url", server.URL(), "--fingerprint", server.Fingerprint(), "--user", "admin")
			cmd.Env = append(cmd.Env, "SPSAUTH_PASSWORD="+sim.Password)
			n := &newcomer{terminal: startTerminal(t, cmd)}
			n.presses("Step 1 of", c.choice, enter, enter)
			n.names(c.server)
			n.presses(c.found+", "+c.BaseDN, right, enter)
			n.types("The service account", c.BindDN, c.BindPassword)
			n.types("A test user", c.user, userPassword)
			n.presses("find the groups of "+c.user, enter)
			n.presses("auth-write is in the directory", enter)
			n.presses(c.user+" would log in, with write on AAA", enter)
			n.presses("Review and commit", enter, "y")
			n.presses("It is undone in", enter)
			n.presses("Set-up is complete", "q")
			n.wantExit(0)
			n.wantNeverShown(c.BindPassword, userPassword)

			if n.typed != 5 {
				t.Errorf("%d values were typed, want 5", n.typed)
			}
			body := string(server.Body(settingsPath))
			if !strings.Contains(body, c.rule) {
				t.Errorf("no %s in %s", c.rule, body)
			}
			for user, want := range map[string]reach{c.user: writes, c.Viewer: readOnly, c.Outsider: shutOut} {
				got := logIn(t, server, user, userPassword)
				if got != want {
					t.Errorf("%s: %s, want %s", user, got, want)
				}
			}
		})
	}
}
