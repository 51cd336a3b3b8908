//go:build unix

package e2e

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/charmbracelet/x/termios"

	"github.com/spsauth/spsauth/internal/sim"
)

// riskySettings need a message and consent to a lock-out risk.
const riskySettings = `
method: {selection: x509, trusted_ca: {name: staff-ca}, username_attribute: commonName, admin_fallback: false}
backend: {selection: local}
require_commitlog: true
`

func applyRisky(t *testing.T, server *sim.Server, flags ...string) *exec.Cmd {
	t.Helper()
	cmd := command(t, "spsauth", append([]string{"apply", "login.yaml", "--url", server.URL()}, flags...)...)
	check(t, os.WriteFile(filepath.Join(cmd.Dir, "login.yaml"), []byte(riskySettings), 0o600))
	return cmd
}

// again returns a command like one that has run, with the same files.
func again(t *testing.T, ran *exec.Cmd) *exec.Cmd {
	t.Helper()
	cmd := command(t, "spsauth", ran.Args[1:]...)
	cmd.Dir, cmd.Env = ran.Dir, ran.Env
	return cmd
}

type exchange struct{ prompt, answer string }

// applyExchanges are the questions of applyRisky on first use, with the answers that commit.
func applyExchanges() []exchange {
	return []exchange{
		{"User on", "admin"},
		{"Password of admin", sim.Password},
		{"Trust it? [y/N]", "y"},
		{"type the appliance's name", "sps-demo"},
		{"Commit message:", "Certificates only"},
		{"Commit to sps-demo.example.com? [y/N]", "y"},
	}
}

func (term *terminal) answer(exchanges ...exchange) {
	term.t.Helper()
	for _, e := range exchanges {
		term.waitFor(e.prompt)
		term.send(e.answer, enter)
	}
}

func TestApplyAsksForAllItLacksAndPinsTheCertificate(t *testing.T) {
	t.Parallel()
	server, exchanges := startSimulator(t), applyExchanges()
	cmd := applyRisky(t, server)
	term := startTerminal(t, cmd)
	term.answer(exchanges[:2]...)
	got := shownFingerprint(term)
	if got != server.Fingerprint() || len(server.Requests()) > 0 {
		t.Errorf("it shows %s after the requests %v; want %s and none", got, server.Requests(), server.Fingerprint())
	}
	term.answer(exchanges[2:]...)
	term.wantExit(0)
	term.wantNeverShown(sim.Password)
	commits := server.Commits()
	if !slices.Equal(commits, []string{"Certificates only"}) {
		t.Errorf("the commits are %q", commits)
	}

	term = startTerminal(t, again(t, cmd))
	term.answer(exchanges[:2]...)
	term.waitFor("refused the login") // the risk was real: admin's password no longer works
	term.wantExit(2)
	term.wantNeverShown("Trust it?")
}

func TestApplyStopsAtAnyPrompt(t *testing.T) {
	t.Parallel()
	exchanges := applyExchanges()
	for i, at := range exchanges {
		refusals := map[string]string{"Ctrl+C": ctrlC, "Ctrl+D": "\x04", "Enter": enter}
		if at.answer == "sps-demo" {
			refusals["yes"] = "y" + enter
		}
		for name, keys := range refusals {
			t.Run(at.prompt+" "+name, func(t *testing.T) {
				t.Parallel()
				server := startSimulator(t)
				term := startTerminal(t, applyRisky(t, server))
				term.answer(exchanges[:i]...)
				term.waitFor(at.prompt)
				term.send(keys)
				term.wantExit(2)
				requests := server.Requests()
				if slices.ContainsFunc(requests, func(r sim.Request) bool { return r.Method != http.MethodGet }) {
					t.Errorf("it sent more than GET: %v", requests)
				}
				state, err := termios.GetTermios(int(term.pty.Fd()))
				check(t, err)
				if state.Lflag&syscall.ECHO == 0 {
					t.Error("the terminal was left without echo")
				}
			})
		}
	}
}

func TestNothingIsAskedWhereItCannotBeSeen(t *testing.T) {
	t.Parallel()
	term := startTerminal(t, command(t, "sh", "-c", `spsauth get --url "$0" 2>log; cat log`, startSimulator(t).URL()))
	term.waitFor("Pass --user")
}

func TestInterruptEndsTheWaitForAFile(t *testing.T) {
	t.Parallel()
	cmd := command(t, "spsauth", "validate", "-")
	file, err := cmd.StdinPipe()
	check(t, err)
	check(t, cmd.Start())
	// More than a pipe holds, so the command is reading by the time that this returns.
	_, err = file.Write(make([]byte, 1<<19))
	check(t, err)
	check(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 2 {
		t.Errorf("it ended with %v, want exit code 2", err)
	}
}
