//go:build unix

package e2e

import (
	"syscall"
	"testing"
)

// A write to a server that has hung up raises SIGPIPE, which must not end the editor.
func TestABrokenPipeEndsNothing(t *testing.T) {
	t.Parallel()
	term := startTerminal(t, command(t, "spsauth", "demo"))
	term.waitFor("Method")
	term.signal(syscall.SIGPIPE)
	term.send(right)
	term.waitFor("Shared secret")
	term.send(ctrlC)
	term.waitFor("anyway?")
	term.send("y")
	term.wantExit(0)
}
