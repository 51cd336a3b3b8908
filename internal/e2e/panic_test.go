//go:build unix

package e2e

import (
	"bytes"
	"context"
	"os"
	"testing"

	"github.com/spsauth/spsauth/internal/cli"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/screens"
)

// faultVariable makes the test binary stand in for spsauth, with a bug: it panics when the editor
// reads the variable of that name, or logs a request that has that text.
const faultVariable = "E2E_FAULT"

type faultyLog string

func (l faultyLog) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte(l)) {
		plantedBug()
	}
	return len(line), nil
}

func plantedBug() { panic("planted") }

func runWithFault(fault string) int {
	return cli.Run(context.Background(), os.Args[1:], &cli.Environment{
		In: os.Stdin, Out: os.Stdout, Err: os.Stderr, Getenv: os.Getenv,
		Screens: func(ctx context.Context, o cli.ScreenOptions) error {
			o.Debug, o.Getenv = faultyLog(fault), func(name string) string {
				if name == fault {
					plantedBug()
				}
				return os.Getenv(name)
			}
			return screens.Run(ctx, screens.Options(o))
		},
	})
}

func TestPanicRestoresTheTerminalAndLosesNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fault string
		reach func(*terminal)
	}{
		"on the update loop": {"VISUAL", func(term *terminal) {
			term.send(right, tab, tab, radiusHost, tab, ctrlU, "1645", tab, sharedSecret, tab, ctrlV)
		}},
		"in a write, with the lock held": {"PUT /api/configuration/" + settingsPath, commitRADIUS},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := startSimulator(t)
			cmd := editorOn(t, server, faultVariable+"="+c.fault)
			var err error
			cmd.Path, err = os.Executable()
			check(t, err)
			term := startTerminal(t, cmd)
			term.waitFor("Method")
			c.reach(term)

			term.wantExit(2)
			if !bytes.Contains(term.raw(), []byte("e2e.plantedBug")) {
				t.Errorf("the stack does not say where it happened:\n%s", term.screen())
			}
			if server.Locked() || len(server.Commits()) > 0 {
				t.Errorf("locked %t, %d commits; want neither", server.Locked(), len(server.Commits()))
			}
			draft := awaitDraft(term, `"port": 1645`)
			if bytes.Contains(draft, []byte(sharedSecret)) {
				t.Errorf("the draft holds the secret: %s", draft)
			}
			term.wantNeverShown(sharedSecret, sim.Password)
		})
	}
}
