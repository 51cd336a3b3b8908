//go:build unix

package e2e

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// Keys as xterm sends them.
const (
	enter    = "\r"
	tab      = "\t"
	shiftTab = "\x1b[Z"
	home     = "\x1b[H"
	right    = "\x1b[C"
	f4       = "\x1bOS"
	ctrlC    = "\x03"
	ctrlS    = "\x13"
	ctrlU    = "\x15"
)

// patience turns a wait that would never end into a failure. No passing test waits for it.
const patience = time.Minute

// terminal is a command running in a pseudo-terminal, seen through a terminal emulator.
type terminal struct {
	t     *testing.T
	cmd   *exec.Cmd
	pty   *os.File
	drawn chan struct{} // has a value if there was output since it was last read
	ended chan struct{} // closed once the command has exited and all its output is drawn

	keyboard *strings.Replacer // from xterm's keys to this terminal's

	mu       sync.Mutex
	emulator *vt.Emulator
	output   []byte
}

// startTerminal runs cmd, which must come from command, at 80x24 until it exits or the test ends.
func startTerminal(t *testing.T, cmd *exec.Cmd) *terminal {
	t.Helper()
	return startAnswering(t, cmd, true)
}

// startAnswering is startTerminal with the choice of a terminal that answers no query.
func startAnswering(t *testing.T, cmd *exec.Cmd, answers bool) *terminal {
	t.Helper()
	const columns, rows = 80, 24
	file, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: columns, Rows: rows})
	check(t, err)
	term := &terminal{
		t: t, cmd: cmd, pty: file, emulator: vt.NewEmulator(columns, rows),
		drawn: make(chan struct{}, 1), ended: make(chan struct{}), keyboard: strings.NewReplacer(),
	}
	var running sync.WaitGroup
	running.Go(func() {
		defer close(term.ended)
		_, _ = io.Copy(term, file) // Linux reports the end of a terminal's output as an error.
		_ = cmd.Wait()             // exitCode tells how it ended.
	})
	running.Go(func() {
		// The emulator blocks until its answers to queries are read, even if the command has gone.
		if answers {
			_, _ = io.Copy(file, term.emulator)
		}
		_, _ = io.Copy(io.Discard, term.emulator)
	})
	t.Cleanup(func() {
		<-term.ended
		// Emulator.Close races with Read; closing the pipe does not.
		_ = term.emulator.InputPipe().(io.Closer).Close()
		running.Wait()
		_ = file.Close()
	})
	return term
}

// Write draws the command's output.
func (term *terminal) Write(output []byte) (int, error) {
	term.mu.Lock()
	defer term.mu.Unlock()
	term.output = append(term.output, output...)
	select {
	case term.drawn <- struct{}{}:
	default:
	}
	return term.emulator.Write(output)
}

// send types all the keys in one write, as a fast typist on a slow link does.
func (term *terminal) send(keys ...string) {
	term.t.Helper()
	_, err := term.pty.WriteString(term.keyboard.Replace(strings.Join(keys, "")))
	check(term.t, err)
}

func (term *terminal) signal(signal os.Signal) {
	term.t.Helper()
	check(term.t, term.cmd.Process.Signal(signal))
}

func (term *terminal) resize(columns, rows uint16) {
	term.t.Helper()
	term.mu.Lock()
	defer term.mu.Unlock()
	term.emulator.Resize(int(columns), int(rows))
	check(term.t, pty.Setsize(term.pty, &pty.Winsize{Cols: columns, Rows: rows}))
}

// screen returns the text that shows now, without styles.
func (term *terminal) screen() string {
	term.mu.Lock()
	defer term.mu.Unlock()
	return term.emulator.String()
}

// raw returns every byte that the command has written.
func (term *terminal) raw() []byte {
	term.mu.Lock()
	defer term.mu.Unlock()
	return bytes.Clone(term.output)
}

// waitFor returns once the text shows on one line of the screen.
func (term *terminal) waitFor(text string) {
	term.t.Helper()
	term.waitForMatch(regexp.QuoteMeta(text))
}

// waitForMatch returns the match and its groups once the screen has one.
func (term *terminal) waitForMatch(pattern string) []string {
	term.t.Helper()
	var match []string
	wanted := regexp.MustCompile(pattern)
	term.waitUntil(pattern, func(screen string) bool { match = wanted.FindStringSubmatch(screen); return match != nil })
	return match
}

// waitUntil returns once the screen passes the test. The emulator is held still meanwhile.
func (term *terminal) waitUntil(what string, passes func(screen string) bool) {
	term.t.Helper()
	for ended, giveUp := false, time.After(patience); ; {
		term.mu.Lock()
		screen := term.emulator.String()
		passed := passes(screen)
		term.mu.Unlock()
		if passed {
			return
		}
		if ended {
			term.t.Fatalf("the command ended (%v) without showing %q:\n%s", term.cmd.ProcessState, what, screen)
		}
		select {
		case <-term.drawn:
		case <-term.ended:
			ended = true
		case <-giveUp:
			term.t.Fatalf("the screen never showed %q:\n%s", what, screen)
		}
	}
}

// await returns once something has happened off the screen.
func (term *terminal) await(what string, happened <-chan struct{}) {
	term.t.Helper()
	select {
	case <-happened:
	case <-time.After(patience):
		term.t.Fatalf("still waiting for %s:\n%s", what, term.screen())
	}
}

// exitCode waits for the command to end. It is -1 if a signal killed it.
func (term *terminal) exitCode() int {
	term.t.Helper()
	term.await("the command to exit", term.ended)
	return term.cmd.ProcessState.ExitCode()
}

// wantExit waits for the command to end with that code and to have restored the terminal.
func (term *terminal) wantExit(want int) {
	term.t.Helper()
	got := term.exitCode()
	if got != want {
		term.t.Errorf("exit code %d, want %d:\n%s", got, want, term.screen())
	}
	term.wantRestored()
}

// wantNeverShown checks all the output so far, so it also finds what has been drawn over.
func (term *terminal) wantNeverShown(secrets ...string) {
	term.t.Helper()
	for _, secret := range secrets {
		if bytes.Contains(term.raw(), []byte(secret)) {
			term.t.Errorf("%q was written to the terminal", secret)
		}
	}
}
