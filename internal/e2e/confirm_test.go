//go:build unix

package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

// countdown is a guarded commit that waits at its prompt, in a terminal of its own.
type countdown struct {
	*terminal
	server *sim.Server
}

func startCountdown(t *testing.T) countdown {
	t.Helper()
	t.Parallel()
	server := startSimulator(t)
	cmd := command(t, "spsauth", "apply", "login.json", "--confirm-within", "1h", "--user", "admin")
	cmd.Env = append(cmd.Env,
		"SPSAUTH_URL="+server.URL(), "SPSAUTH_FINGERPRINT="+server.Fingerprint(), "SPSAUTH_PASSWORD="+sim.Password)
	settings := strings.Replace(string(server.Body(settingsPath)), `"expiration_days":0`, `"expiration_days":30`, 1)
	check(t, os.WriteFile(filepath.Join(cmd.Dir, "login.json"), []byte(settings), 0o600))
	term := startTerminal(t, cmd)
	term.answer(exchange{"[y/N]", "y"})
	term.waitFor("Confirm as")
	return countdown{term, server}
}

func (c countdown) kill() {
	c.signal(syscall.SIGKILL)
	c.exitCode()
}

// beside runs a command as operator on the same files, and wants an exit code and a text.
// It returns the standard output.
func (c countdown) beside(line string, code int, text string) string {
	c.t.Helper()
	cmd := command(c.t, "spsauth", strings.Fields(line)...)
	cmd.Env = slices.Concat(c.cmd.Env, []string{"SPSAUTH_USER=operator"})
	var stdout, stderr strings.Builder
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	_ = cmd.Run() // The exit code tells how it ended.
	output := stdout.String() + stderr.String()
	if got := cmd.ProcessState.ExitCode(); got != code || !strings.Contains(output, text) {
		c.t.Fatalf("%s: exit %d, want %d and %q:\n%s", line, got, code, text, output)
	}
	return stdout.String()
}

func (c countdown) wantCommits(n int) {
	c.t.Helper()
	if got := len(c.server.Commits()); got != n {
		c.t.Errorf("%d commits, want %d", got, n)
	}
}

func TestConfirmEndsACountdownInAnotherProcess(t *testing.T) {
	c := startCountdown(t)
	c.beside("confirm --user guest", 2, "cannot reach the AAA settings")
	c.beside("confirm --user nobody", 2, "refused the login")
	c.beside("confirm", 0, "The change stays")
	c.wantExit(0)
	c.waitFor("Confirmed")
	c.wantCommits(1)
	c.beside("history", 0, "applied, confirmed")
	c.beside("confirm", 2, "no change is waiting")
	c.beside("confirm 1", 2, "it is applied, confirmed")
}

func TestConfirmSettlesTheEntryOfADeadGuard(t *testing.T) {
	c := startCountdown(t)
	c.kill()
	c.beside("get", 0, "'spsauth confirm 1' keeps it")

	var entry struct {
		Number                int
		Outcome, Confirmation string
	}
	check(t, json.Unmarshal([]byte(c.beside("confirm 1 -o json", 0, "The change stays")), &entry))
	if entry.Number != 1 || entry.Outcome != "applied" || entry.Confirmation != "confirmed" {
		t.Errorf("the report is %+v", entry)
	}
	c.beside("history", 0, "applied, confirmed")
	c.wantCommits(1)
}

func TestConfirmIsTooLateOnceTheUndoingHasBegun(t *testing.T) {
	c := startCountdown(t)
	release := c.server.HoldLock()
	c.send("no", enter)
	c.waitFor("Ctrl+C gives up")
	c.beside("confirm", 2, "time was up")
	release()
	c.wantExit(2)
	c.wantCommits(2)
	c.beside("confirm 1", 2, "it is applied, undone")
}

func TestConfirmRefusesWhatItsLoginSaysNothingAbout(t *testing.T) {
	c := startCountdown(t)
	c.kill()
	other := startSimulator(t)
	there := " --url " + other.URL() + " --fingerprint " + other.Fingerprint()
	c.beside("confirm 1"+there, 2, "connect to that appliance")
	c.beside("confirm"+there, 2, "no change is waiting")
	if requests := other.Requests(); len(requests) > 0 {
		t.Errorf("the other appliance was sent %v", requests)
	}
	c.beside("confirm 2", 2, "no history entry 2")
	c.beside("confirm one", 2, "not an entry's number")

	check(t, c.server.Change(settingsPath, func(body map[string]any) {
		body["backend"].(map[string]any)["expiration_days"] = 0
	}))
	c.beside("confirm", 2, "does not have the change")
	c.beside("history", 0, "applied, unconfirmed")
}

func TestASecondGuardedApplyIsRefused(t *testing.T) {
	c := startCountdown(t)
	second := filepath.Join(t.TempDir(), "second.json")
	settings := strings.Replace(string(c.server.Body(settingsPath)), `"expiration_days":30`, `"expiration_days":60`, 1)
	check(t, os.WriteFile(second, []byte(settings), 0o600))
	apply := "apply " + second + " --yes --confirm-within 1m"
	c.beside(apply, 3, "Another guarded change")
	c.wantCommits(1)

	c.kill()
	c.beside(apply, 0, "change stays")
}
