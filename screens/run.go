// Package screens is the interactive editor: the root Bubble Tea model and one file per screen.
package screens

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/input"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Profile says how to reach an appliance: its address, the account, and the trust.
type Profile = store.Profile

// Options say where the editor connects and on which terminal it runs. It asks for what is missing.
type Options struct {
	Profile  Profile
	Password model.Secret
	Timeout  time.Duration // for each request; zero means 30 seconds
	Debug    io.Writer     // gets a line for each request

	// ConfigDir has the profiles and StateDir the drafts and history. Without them nothing is kept.
	ConfigDir, StateDir string

	// LoopbackOnly keeps login checks from resolving or dialling anything but loopback.
	LoopbackOnly bool

	// Start is what opens first: the Login tab, or "access" or "setup".
	Start string

	// Demo marks the appliance as the built-in one. Its lines tell the user about it.
	Demo []string
	// SetupHints are the demo's values, for the steps of the guided set-up.
	SetupHints map[string]string

	// Input, Output and Getenv default to the process's own.
	Input  io.Reader
	Output io.Writer
	Getenv func(string) string
}

func (o Options) store() store.Store {
	return store.Store{ConfigDir: o.ConfigDir, StateDir: o.StateDir}
}

// target reads the files that a profile names.
func (o Options) target(p Profile, passphrase model.Secret) (t appliance.Target, err error) {
	t = appliance.Target{Store: o.store(), Config: sps.Config{Timeout: o.Timeout, Debug: o.Debug}}.With(p)
	if t.RootCAs, err = input.Roots(p.CAFile); err == nil {
		t.Certificate, err = input.KeyPair(p.ClientCert, p.ClientKey, passphrase)
	}
	return t, err
}

// Run shows the editor until the user quits or ctx ends. A commit that is under way by then is
// rolled back or, if it has gone too far for that, seen through, and one that awaits its
// confirmation is undone, before Run returns.
func Run(ctx context.Context, options Options) error {
	if options.Input == nil {
		options.Input = os.Stdin
	}
	if options.Output == nil {
		options.Output = os.Stdout
	}
	if options.Getenv == nil {
		options.Getenv = os.Getenv
	}
	a := newApp(ctx, options)
	_, err := tea.NewProgram(a, tea.WithContext(ctx), tea.WithoutSignalHandler(),
		tea.WithInput(options.Input), tea.WithOutput(options.Output)).Run()
	if ctx.Err() != nil && errors.Is(err, tea.ErrProgramKilled) {
		err = ctx.Err()
	}
	return a.close(err, func(line string) { _, _ = fmt.Fprintln(options.Output, line) })
}
