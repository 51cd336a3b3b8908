//go:build servers && unix

package e2e

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
)

// auditor runs the audit of one appliance, with one state folder.
type auditor struct {
	*testing.T
	server *sim.Server
	state  string
}

// auditOutput is one run's exit code, errors and rules, each as "result: cause".
type auditOutput struct {
	code   int
	errors string
	rules  map[string]string
}

// newAuditor starts an appliance whose live settings are s.
func newAuditor(t *testing.T, s settings) auditor {
	t.Helper()
	server := startSimulator(t)
	mustApply(t, server, s)
	return auditor{T: t, server: server, state: t.TempDir()}
}

func (a auditor) run(bindPassword string, flags ...string) auditOutput {
	a.Helper()
	args := []string{"audit", "--people", "-o", "json", "--secret-file", "backend.bind_password=password"}
	cmd := command(a.T, "spsauth", append(args, flags...)...)
	check(a.T, os.WriteFile(filepath.Join(cmd.Dir, "password"), []byte(bindPassword), 0o600))
	cmd.Env = append(cmd.Env, "SPSAUTH_URL="+a.server.URL(), "SPSAUTH_FINGERPRINT="+a.server.Fingerprint(),
		"SPSAUTH_USER=admin", "SPSAUTH_PASSWORD="+sim.Password, "XDG_STATE_HOME="+a.state)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if _, ok := errors.AsType[*exec.ExitError](err); !ok {
		check(a.T, err)
	}
	var report struct {
		Rules []struct{ ID, Result, Cause string }
	}
	if err := json.Unmarshal(stdout, &report); err != nil {
		a.Fatalf("no report: %v\n%s%s", err, stdout, &stderr)
	}
	if strings.Contains(string(stdout)+stderr.String(), bindPassword) {
		a.Errorf("the audit shows the password:\n%s%s", stdout, &stderr)
	}
	out := auditOutput{code: cmd.ProcessState.ExitCode(), errors: stderr.String(), rules: map[string]string{}}
	for _, rule := range report.Rules {
		out.rules[rule.ID] = rule.Result + ": " + rule.Cause
	}
	return out
}

func (o auditOutput) want(t *testing.T, id, result, inCause string) {
	t.Helper()
	if !strings.HasPrefix(o.rules[id], result+":") || !strings.Contains(o.rules[id], inCause) {
		t.Errorf("%s is %q, want %s with %q\n%s", id, o.rules[id], result, inCause, o.errors)
	}
}

func TestTheAuditsDirectoryRulesPassAndFail(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		start    func() (audited, error)
		settings func(directory) settings
		// passwordDays is beyond the end of the tidy service account's password.
		passwordDays string
	}{
		"OpenLDAP": {startAuditedOpenLDAP, directory.posixSettings, "100"},
		"Samba":    {startAuditedSamba, directory.adSettings, "43"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := started(t, c.start)
			ofTidy := newAuditor(t, c.settings(d.tidy))
			tidy := ofTidy.run(servicePassword)
			untidy := newAuditor(t, c.settings(d.untidy)).run(servicePassword)
			for id, cause := range map[string]string{
				"bind-password-expiry": soon().Format(time.DateOnly),
				"named-administrator":  "Nobody but admin",
				"unclaimed-group":      auditReaders,
				"duplicate-group":      auditViewers,
				"disabled-member":      "gone",
				"dormant-account":      "idle",
				"bind-account-access":  auditViewers,
			} {
				tidy.want(t, id, "pass", "")
				untidy.want(t, id, "fail", cause)
			}
			tidy.want(t, "server-certificate-expiry", "pass", "")
			const beyondTheCertificate = "800"
			farAhead := ofTidy.run(servicePassword, "--warn-days", beyondTheCertificate)
			farAhead.want(t, "server-certificate-expiry", "fail", loopback)
			ahead := ofTidy.run(servicePassword, "--warn-days", c.passwordDays)
			ahead.want(t, "bind-password-expiry", "fail", "password")

			for _, step := range []struct{ password, error string }{
				{wrongSecret, "wrong name or password"},
				{servicePassword, "is not tried again"},
			} {
				refused := ofTidy.run(step.password)
				if refused.code != 2 || !strings.Contains(refused.errors, step.error) {
					t.Errorf("exit code %d, want 2 with %q:\n%s", refused.code, step.error, refused.errors)
				}
				refused.want(t, "server-certificate-expiry", "pass", "")
				refused.want(t, "named-administrator", "unknown", "")
			}
			ofTidy.run(servicePassword, "--retry-bind").want(t, "named-administrator", "pass", "active")
			ofTidy.run(servicePassword).want(t, "named-administrator", "pass", "active")
		})
	}
}

func TestTheAuditSaysNoMoreOfAPasswordThanOpenLDAPShows(t *testing.T) {
	t.Parallel()
	d := started(t, startAuditedOpenLDAP).tidy
	for account, result := range map[string]string{
		"ageless": "pass", "exempt": "pass",
		"old": "fail", "warned": "fail",
		"unwarned": "unknown", "blind": "unknown", "blind-to-policy": "unknown",
	} {
		t.Run(account, func(t *testing.T) {
			d.BindDN = "cn=" + account + "," + crowdBase
			out := newAuditor(t, d.posixSettings()).run(servicePassword)
			out.want(t, "bind-password-expiry", result, "")
			if result == "fail" {
				out.want(t, "bind-password-expiry", result, soon().Format(time.DateOnly))
			}
		})
	}
}

func TestTheAuditOfAnOpenLDAPWithAnEndedCertificate(t *testing.T) {
	t.Parallel()
	pki, err := newTestPKI("Ended Test CA")
	check(t, err)
	pki, err = pki.withEndedServer()
	check(t, err)
	d, err := startAuditSlapd(pki, false)
	check(t, err)

	out := newAuditor(t, d.posixSettings()).run(servicePassword)
	out.want(t, "server-certificate-expiry", "fail", loopback)
	out.want(t, "bind-password-expiry", "unknown", "")

	// Without the check it can be read. It has no ppolicy, so nothing ends.
	unchecked := d.posixSettings().with("backend.encryption.server_certificate_check", object{"enabled": false})
	newAuditor(t, unchecked).run(servicePassword).want(t, "bind-password-expiry", "pass", "")
}

func TestTheAuditSeesTheCertificateOfAServerThatWantsOneToo(t *testing.T) {
	t.Parallel()
	out := newAuditor(t, started(t, startOpenLDAP).Mutual.posixSettings()).run(servicePassword)
	out.want(t, "server-certificate-expiry", "pass", "")
	out.want(t, "named-administrator", "unknown", "")
}
