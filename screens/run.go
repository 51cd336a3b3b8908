// Package screens is the interactive editor. [Run] is for other programs too: with package sps, it is
// the library part of spsauth.
//
// This package is the root model, which wires the screens together. Each screen has a folder under internal.
package screens

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// framesPerSecond is Bubble Tea's highest rate. It draws only on a tick, so this halves the wait for
// the first frame and for a key's echo; a frame that changes nothing sends nothing.
const framesPerSecond = 120

// Profile says how to reach an appliance: its address, the account, and the trust.
type Profile = store.Profile

// Options say where the editor connects and on which terminal it runs. It asks for what is missing.
type Options struct {
	Profile  Profile
	Password model.Secret
	Timeout  time.Duration // for each request; zero means 30 seconds
	Debug    io.Writer     // gets a line for each request; a commit waits for it, so it must not block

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

	// Version is spsauth's own, which an export of people names.
	Version string

	// Input, Output and Getenv default to the process's own.
	Input  io.Reader
	Output io.Writer
	Getenv func(string) string
}

func (o Options) store() store.Store {
	return store.Store{ConfigDir: o.ConfigDir, StateDir: o.StateDir}
}

func (o Options) env() *workflow.Env {
	env := &workflow.Env{
		Store:       o.store(),
		Network:     probe.Network{LoopbackOnly: o.LoopbackOnly},
		Timeout:     o.Timeout,
		Debug:       o.Debug,
		Getenv:      o.Getenv,
		Attended:    true,
		ShowsPeople: true,
		Demo:        o.Demo != nil,
	}
	env.RememberEveryBind()
	return env
}

// Run shows the editor until the user quits or ctx ends. A commit that is under way by then is
// rolled back or, if it has gone too far for that, seen through, and one that awaits its
// confirmation is undone, before Run returns. For as long as a commit and its countdown last, Run
// keeps signals from suspending or crashing the process.
func Run(ctx context.Context, options Options) error {
	// The renderer builds a 2 MB table of widths at its first character beyond ASCII. Begun now, that
	// overlaps the rest of the start rather than holding up the first frame.
	go ansi.StringWidthWc("─")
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
	err := a.show(ctx)
	if ctx.Err() != nil && errors.Is(err, tea.ErrProgramKilled) {
		err = ctx.Err()
	}
	return a.close(err, func(line string) { _, _ = fmt.Fprintln(options.Output, line) })
}

// show runs the screens on the terminal, and gives it back as it was.
func (a *app) show(ctx context.Context) error {
	var program *tea.Program
	var root tea.Model = a
	output := a.options.Output
	colours := coloursOf(a.options)
	if colours == colorprofile.ANSI {
		a.sh.Draw.Theme.UseEightColours()
	}
	if file, ok := output.(*os.File); ok {
		kind := ui.TerminalOf(a.options.Getenv)
		if kind == ui.VT {
			root = pinned{a}
		}
		output = &display{file: file, kind: kind, repaint: func() { go program.Send(tea.ClearScreen()) }}
		a.runner.Execute = func(cmd *exec.Cmd, done tea.ExecCallback) tea.Cmd {
			cmd.Stdout = file // Anything but a file would reach the user's editor as a pipe.
			return tea.ExecProcess(cmd, done)
		}
	}
	// Bubble Tea restores what it found last, which may be the raw mode of an editor that was killed.
	if file, ok := a.options.Input.(*os.File); ok {
		if state, err := term.GetState(int(file.Fd())); err == nil {
			defer func() { _ = term.Restore(int(file.Fd()), state) }() // It fails if the terminal is gone.
		}
	}
	program = tea.NewProgram(root,
		tea.WithContext(ctx),
		tea.WithoutSignalHandler(),
		tea.WithFilter(consoleKeys()),
		tea.WithInput(a.options.Input),
		tea.WithOutput(output),
		tea.WithColorProfile(colours),
		tea.WithFPS(framesPerSecond))
	_, err := program.Run()
	return err
}

// coloursOf goes by the environment alone. Bubble Tea's own way runs tmux, takes a VT100 for a
// colour terminal, and heeds only some values of NO_COLOR.
func coloursOf(o Options) colorprofile.Profile {
	kind := ui.TerminalOf(o.Getenv)
	switch {
	case kind == ui.VT || o.Getenv("NO_COLOR") != "":
		return colorprofile.ASCII
	case kind == ui.Console:
		return colorprofile.ANSI
	}
	var environ []string
	for _, name := range []string{"TERM", "COLORTERM", "WT_SESSION"} {
		value := o.Getenv(name)
		if value != "" {
			environ = append(environ, name+"="+value)
		}
	}
	return max(colorprofile.Env(environ), colorprofile.ASCII) // Any less would hide the cursor of a field.
}
