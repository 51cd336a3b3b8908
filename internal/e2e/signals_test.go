//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
)

const (
	ctrlO         = "\x0f"
	ctrlQ         = "\x11"
	ctrlBackslash = "\x1c"
)

// countDown takes a guarded commit to its prompt, under a shell with job control. With "exec" before it,
// the terminal's process is spsauth itself.
func (d *desk) countDown(before, within string) *terminal {
	d.t.Helper()
	apply := before + " spsauth apply login.json --confirm-within " + within + asAdmin + "; exit $?"
	term := startTerminal(d.t, d.shell("-m", "-c", apply))
	term.answer(exchange{"[y/N]", "y"})
	term.waitFor("Confirm as")
	return term
}

// awaitCommits has to poll, as nothing may show.
func (d *desk) awaitCommits(n int) {
	d.t.Helper()
	giveUp := time.Now().Add(patience)
	for len(d.server.Commits()) < n {
		if time.Now().After(giveUp) {
			d.t.Fatalf("%d commits, want %d", len(d.server.Commits()), n)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func TestNoKeyKeepsAGuardFromItsDeadline(t *testing.T) {
	for name, key := range map[string]string{"Ctrl+Z": ctrlZ, "Ctrl+S": ctrlS, "Ctrl+backslash": ctrlBackslash} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			term := d.countDown("", "4s")
			term.send(key)
			d.awaitCommits(2)
			term.send(ctrlQ)
			term.wantExit(2)
			d.wantAsBefore()
		})
	}
}

func TestCtrlZSuspendsBeforeTheCommit(t *testing.T) {
	d := newDesk(t)
	term := startTerminal(t, d.shell("-m", "-c", "spsauth apply login.json"+asAdmin+"; echo suspended; fg"))
	term.waitFor("[y/N]")
	term.send(ctrlZ)
	term.waitFor("suspended")
	term.send("y", enter)
	term.wantExit(0)
}

func TestSignalsThatWouldCrashTheEditorUndoItsCommit(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGQUIT, syscall.SIGABRT} {
		t.Run(signal.String(), func(t *testing.T) {
			d := newDesk(t)
			term := startTerminal(t, d.shell("-c", "exec spsauth"+asAdmin))
			d.commitInEditor(term)
			term.send(ctrlZ, ctrlS, ctrlBackslash)
			term.signal(signal)
			term.waitFor("Undone")
			d.wantAsBefore()
		})
	}
}

// fullPipe makes a named pipe that takes no more, because nobody reads it.
func (d *desk) fullPipe(name string) {
	path := filepath.Join(d.dir, name)
	check(d.t, syscall.Mkfifo(path, 0o600))
	fd, err := syscall.Open(path, syscall.O_RDWR|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
	check(d.t, err)
	d.t.Cleanup(func() { _ = syscall.Close(fd) })
	for err == nil {
		_, err = syscall.Write(fd, make([]byte, 512))
	}
}

func TestAStuckLogHoldsNothingUp(t *testing.T) {
	d := newDesk(t)
	d.fullPipe("log")
	d.countDown("SPSAUTH_DEBUG=log", "2s").wantExit(2)
	d.wantAsBefore()
}

func TestAFailureToPrintKeepsTheExitCode(t *testing.T) {
	for _, format := range []string{"text", "json"} {
		t.Run(format, func(t *testing.T) {
			d := newDesk(t)
			reader, closed, err := os.Pipe()
			check(t, err)
			defer closed.Close()
			check(t, reader.Close())
			for _, commit := range []string{"apply login.json --confirm-within 1m", "revert 1"} {
				cmd := d.shell("-c", "spsauth "+commit+" --yes -o "+format+asAdmin)
				cmd.Stdout, cmd.Stderr = closed, closed
				check(t, cmd.Run())
			}
			d.wantAsBefore()
		})
	}
}

func TestAHangUpAfterACommitIsNoFailureOfTheEditor(t *testing.T) {
	d := newDesk(t)
	term := startTerminal(t, editorOn(t, d.server))
	term.waitFor("Method")
	commitRADIUS(term)
	term.waitFor("Applied")
	term.send(enter)
	term.waitFor("Shared secret")
	term.signal(syscall.SIGHUP)
	term.wantExit(0)
}

func TestAnIgnoredSignalStaysIgnored(t *testing.T) {
	d := newDesk(t)
	simulator, exports := d.simulate("trap '' HUP INT; exec spsauth simulate")
	check(t, simulator.Process.Signal(syscall.SIGHUP))
	check(t, simulator.Process.Signal(syscall.SIGINT))
	d.run(0, exports+"spsauth get && spsauth get")
	check(t, simulator.Process.Signal(syscall.SIGTERM))
	check(t, simulator.Wait())
}

func TestASignalEndsTheWaitForAPipe(t *testing.T) {
	for _, line := range []string{
		"get" + asAdmin + " --password-file pipe",
		asAdmin + " --password-file pipe",
		"get" + asAdmin + " --ca-file pipe",
		"apply login.json --yes --confirm-within 1m --confirm-as operator --check-password-file pipe" + asAdmin,
		"apply radius.yaml" + asAdmin,
		"validate radius.yaml",
		"check radius.yaml",
		"profile add east --url 127.0.0.1 --ca-file pipe",
	} {
		t.Run(strings.Replace(line, asAdmin, "", 1), func(t *testing.T) {
			d := newDesk(t)
			d.write("radius.yaml", "method: {selection: radius, servers: [{shared_secret: {file: pipe}}]}")
			path := filepath.Join(d.dir, "pipe")
			check(t, syscall.Mkfifo(path, 0o600))
			for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
				term := startTerminal(t, d.shell("-c", "exec spsauth "+line))
				var silent *os.File
				opened := make(chan struct{})
				go func() {
					defer close(opened)
					silent, _ = os.OpenFile(path, os.O_WRONLY, 0) // It waits for the reader; Close tells of a failure.
				}()
				term.await("the pipe to be opened", opened)
				term.signal(signal)
				term.wantExit(2)
				check(t, silent.Close())
			}
		})
	}
}

func TestCtrlCBelongsToTheOutsideEditor(t *testing.T) {
	const script = `trap 'text=$(sed "s/require_commitlog: .*/require_commitlog: true/" "$1"); echo "$text" >"$1"
exit $STATUS' INT; echo Your turn; read -r line`
	for name, editor := range map[string]string{
		"plain": "env STATUS=0 sh editor", "in a list": "cd . && STATUS=0 sh editor", "failing": "STATUS=1 sh editor",
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			d.write("editor", script)
			d.env = append(d.env, "EDITOR="+editor)
			term := startTerminal(t, d.shell("-c", "exec spsauth"+asAdmin))
			term.waitFor("Method")
			term.send(ctrlV)
			term.waitFor("Your turn")
			term.send(ctrlC)
			if name == "failing" {
				term.waitFor("Use it")
				term.send(right, enter)
			}
			term.waitFor("The draft has 1 change")
		})
	}
}

func TestTheOutsideEditorGetsNoPassword(t *testing.T) {
	d := newDesk(t)
	d.run(0, "spsauth profile add other --url 127.0.0.1 --password-env OF_A_PROFILE")
	d.write("radius.yaml", "method: {selection: radius, servers: [{shared_secret: {env: OF_A_FILE}}]}")
	for _, name := range []string{
		"SPSAUTH_PASSWORD", "SPSAUTH_ADMIN_PASSWORD", "SPSAUTH_KEY_PASSPHRASE", "OF_A_PROFILE", "OF_A_FILE",
	} {
		d.env = append(d.env, name+"="+sim.Password)
	}
	d.env = append(d.env, "EDITOR=env >seen; echo Your turn; read -r line; :")
	term := startTerminal(t, d.shell("-c", "exec spsauth"+asAdmin))
	term.waitFor("Method")
	term.send(ctrlO)
	term.waitFor("Load a settings file")
	term.send(ctrlU, "radius.yaml", enter)
	term.waitForMatch("Loaded|Not loaded")
	term.send(enter, ctrlV)
	term.waitFor("Your turn")
	if seen := d.run(0, "cat seen"); strings.Contains(seen, "="+sim.Password) || !strings.Contains(seen, "URL=") {
		t.Errorf("the editor's environment is\n%s", seen)
	}
}

func TestADraftThatCannotBeKeptKeepsTheEditorOpen(t *testing.T) {
	d := newDesk(t)
	term := startTerminal(t, d.shell("-c", "exec spsauth"+asAdmin))
	term.waitFor("Method")
	d.run(0, "mkdir -p state/spsauth && rm -rf state/spsauth/drafts && touch state/spsauth/drafts")
	keep := func() {
		term.send(ctrlC)
		term.waitFor("Keep it for next time")
		term.send(right, right, enter)
	}
	term.send(right)
	keep()
	term.waitFor("could not be saved, so")

	d.run(0, "rm state/spsauth/drafts")
	term.send(enter)
	keep()
	term.wantExit(0)
	awaitDraft(term, "radius")
}
