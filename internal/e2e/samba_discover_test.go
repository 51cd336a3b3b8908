//go:build servers && linux

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

// The demo keeps the names on Samba's certificate from this machine's DNS.
func TestSambasRootIsFoundInTheTrustStore(t *testing.T) {
	t.Parallel()
	samba := started(t, startStockSamba)
	store := filepath.Join(t.TempDir(), "roots.pem")
	check(t, os.WriteFile(store, []byte(samba.CAPEM), 0o600))
	fingerprint := model.Fingerprint(model.Certificates(model.Text(samba.CAPEM))[0])

	t.Run("in the editor", func(t *testing.T) {
		cmd := command(t, "spsauth", "demo")
		cmd.Env = append(cmd.Env, "SSL_CERT_FILE="+store)
		n := &newcomer{terminal: startTerminal(t, cmd)}
		n.presses("Method", "\t", right, "\t", "\t", samba.Host, enter)
		n.waitFor("Found Active Directory, " + samba.BaseDN)
		n.waitFor("this machine's trust store")
		n.presses(fingerprint[0], "y")
		n.waitForMatch(`CA certificate +DC1`)
	})

	for variable, want := range map[string]string{
		"SSL_CERT_FILE=" + store:      fingerprint[0],
		"SSL_CERT_FILE=" + os.DevNull: "It does not present its CA",
	} {
		cmd := command(t, "spsauth", "setup", "--plain", "--demo")
		cmd.Env = append(cmd.Env, variable)
		cmd.Stdin = strings.NewReader("active\npassword\n" + samba.Host + "\n")
		output, _ := cmd.CombinedOutput() // The input ends at the connection's first question.
		if !strings.Contains(string(output), want) {
			t.Errorf("with %s, no %q in:\n%s", variable, want, output)
		}
	}
}
