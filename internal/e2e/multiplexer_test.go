//go:build servers && unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// multiplexer runs with a socket and settings of its own, in the folder that it is started in.
type multiplexer struct {
	program, settings string
	start, stop       []string
}

func (m multiplexer) run(t *testing.T, w *workshop, args ...string) *terminal {
	t.Helper()
	// Not the test's own folder: the editor is still tidying up when that is removed.
	home, err := os.MkdirTemp(w.dir, "")
	check(t, err)
	check(t, os.WriteFile(filepath.Join(home, "settings"), []byte(m.settings), 0o600))
	check(t, os.Mkdir(filepath.Join(home, "sockets"), 0o700))
	cmd := command(t, m.program, slices.Concat(m.start, []string{"spsauth"}, args)...)
	cmd.Dir = home
	cmd.Env = append(cmd.Env, "TMPDIR="+home, "SCREENDIR="+filepath.Join(home, "sockets"), "SYSSCREENRC=/dev/null")
	term := startTerminal(t, cmd)
	t.Cleanup(func() {
		stop := exec.Command(m.program, m.stop...)
		stop.Dir, stop.Env = cmd.Dir, cmd.Env
		_ = stop.Run() // It may have ended with its terminal.
	})
	return term
}

func TestTourInMultiplexers(t *testing.T) {
	t.Parallel()
	w, err := newWorkshop("mux")
	check(t, err)
	for _, m := range []multiplexer{
		{
			program:  "tmux",
			settings: "set -g status off\n",
			start:    []string{"-S", "sockets/tmux", "-f", "settings", "new-session"},
			stop:     []string{"-S", "sockets/tmux", "kill-server"},
		},
		// The emulator does not insert or scroll as xterm does, so screen is told to redraw instead.
		{
			program: "screen",
			settings: "startup_message off\nautodetach off\n" +
				"termcapinfo xterm* im@:ei@:ic@:IC@:cs@:al@:AL@:dl@:DL@:sr@\n",
			start: []string{"-c", "settings"},
			stop:  []string{"-X", "quit"},
		},
	} {
		t.Run(m.program, func(t *testing.T) {
			t.Parallel()
			start := func(t *testing.T, args ...string) *terminal { return m.run(t, w, args...) }
			tour(t, start, func(_ string, term *terminal) { term.waitForFrame() })
			t.Run("sizes", func(t *testing.T) {
				t.Parallel()
				start(t, "demo").throughSizes("Method")
			})
		})
	}
}
