//go:build unix

package e2e

import (
	"bytes"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/creack/pty"
	xterm "golang.org/x/term"

	"github.com/spsauth/spsauth/internal/sim"
)

const ctrlV = "\x16"

// wantRestored checks that a command which has ended left every mode and the termios as it found them.
func (term *terminal) wantRestored() {
	term.t.Helper()
	raw, modes := term.raw(), map[string]string{}
	for _, change := range regexp.MustCompile(`\x1b\[\?(\d+)([hl])`).FindAllSubmatch(raw, -1) {
		modes[string(change[1])] = string(change[2])
	}
	for mode, last := range modes {
		setAtFirst := mode == "7" || mode == "25" // wrapping and the cursor
		if (last == "h") != setAtFirst {
			term.t.Errorf("private mode %s was left at %q", mode, last)
		}
	}
	for set, reset := range map[string]string{"\x1b[>4;2m": "\x1b[>4m", "\x1b[>1u": "\x1b[<1u"} {
		if bytes.LastIndex(raw, []byte(set)) > bytes.LastIndex(raw, []byte(reset)) {
			term.t.Errorf("the keyboard was left at %q", set)
		}
	}
	fresh, other, err := pty.Open()
	check(term.t, err)
	defer fresh.Close()
	defer other.Close()
	got, want := lineSettings(term.t, term.pty), lineSettings(term.t, fresh)
	if got != want {
		term.t.Errorf("the termios was left as %+v, want %+v", got, want)
	}
}

func lineSettings(t *testing.T, file *os.File) xterm.State {
	t.Helper()
	state, err := xterm.GetState(int(file.Fd()))
	check(t, err)
	return *state
}

// editorOn opens the editor as admin. Its time-out outlasts the test's patience.
func editorOn(t *testing.T, server *sim.Server, environment ...string) *exec.Cmd {
	t.Helper()
	cmd := command(t, "spsauth", "--url", server.URL(), "--fingerprint", server.Fingerprint(),
		"--user", "admin", "--timeout", "1h")
	cmd.Env = append(append(cmd.Env, "SPSAUTH_PASSWORD="+sim.Password), environment...)
	return cmd
}

// hangWrites has the server take a write of the settings and never answer it.
func hangWrites(server *sim.Server) (staged <-chan struct{}) {
	taken := make(chan struct{}, 1)
	server.Intercept(func(r sim.Request) sim.Fault {
		if r.Method == http.MethodPut && r.Path == "/api/configuration/"+settingsPath {
			return sim.Fault{Kind: sim.Hang, After: true, Then: func() { taken <- struct{}{} }}
		}
		return sim.Fault{}
	})
	return taken
}

func TestEveryExitRestoresTheTerminal(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		end  func(*terminal)
		code int
	}{
		"q":       {func(term *terminal) { visit{terminal: term}.reach("q quit", escape); term.send("q") }, 0},
		"Ctrl+C":  {func(term *terminal) { term.send(ctrlC) }, 0},
		"SIGINT":  {func(term *terminal) { term.signal(syscall.SIGINT) }, 2},
		"SIGTERM": {func(term *terminal) { term.signal(syscall.SIGTERM) }, 2},
		"SIGHUP":  {func(term *terminal) { term.signal(syscall.SIGHUP) }, 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			term := startTerminal(t, editorOn(t, startSimulator(t)))
			term.waitFor("Method")
			c.end(term)
			term.wantExit(c.code)
		})
	}
}

func TestHelpVersionAndEarlyErrorsWriteNoSequence(t *testing.T) {
	t.Parallel()
	for argument, code := range map[string]int{"--help": 0, "--version": 0, "version": 0, "--profile=missing": 2} {
		term := startAnswering(t, command(t, "spsauth", argument), false)
		term.wantExit(code)
		raw := term.raw()
		if len(raw) == 0 || bytes.Contains(raw, []byte(escape)) {
			t.Errorf("%s wrote %q", argument, raw)
		}
	}
}

func TestNoAnswerIsAwaitedAndLateOnesAreNotTyped(t *testing.T) {
	t.Parallel()
	term := startAnswering(t, editorOn(t, startSimulator(t)), false)
	term.waitFor("Method")
	term.send(right, tab, tab, "early")
	term.waitFor("early")
	term.send("\x1b[?2026;2$y", "\x1b[?2027;0$y", "\x1b[?1u", "\x1b[?62;22c", "\x1b[?6c",
		"\x1b]11;rgb:ffff/ffff/ffff\x1b\\", ".late")
	term.waitFor(" early.late")
	term.signal(syscall.SIGTERM)
	term.wantExit(2)
}

// lendTerminal presses Ctrl+V with a shell script as the user's editor, which has the terminal once this returns.
func lendTerminal(t *testing.T, script string) *terminal {
	t.Helper()
	path := filepath.Join(t.TempDir(), "editor")
	check(t, os.WriteFile(path, []byte("test -t 0 && test -t 1 || exit 1\n"+script), 0o600))
	term := startTerminal(t, editorOn(t, startSimulator(t), "EDITOR=exec sh "+path))
	term.waitFor("Method")
	term.send(ctrlV)
	term.waitFor("Your turn")
	return term
}

func TestOutsideEditorHasTheTerminalAndGivesItBack(t *testing.T) {
	t.Parallel()
	term := lendTerminal(t, `echo Your turn; read -r value
text=$(sed "s/require_commitlog: .*/require_commitlog: $value/" "$1") && echo "$text" >"$1"`)
	term.wantRestored()
	term.send("true", enter)
	term.waitFor("The draft has 1 change")
	term.send(ctrlC)
	term.waitFor("Drop it and quit")
	term.send("y")
	term.wantExit(0)
}

func TestSignalWhileAnOutsideEditorIsInRawMode(t *testing.T) {
	t.Parallel()
	term := lendTerminal(t, "stty raw -echo; echo Your turn; read -r line")
	term.signal(syscall.SIGTERM)
	term.wantExit(2)
}
