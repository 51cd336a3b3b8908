package passcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"

	"golang.org/x/term"

	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// grace is how long a cancelled program has to end, and how long an agent that it left behind may
// keep its output open.
const grace = time.Second

// Run returns what the command prints, read as a password file is. The caller must leave the
// terminal alone meanwhile. The program gets input only if that is a terminal, since anything else
// may be a settings file. What it writes to standard error goes to messages.
func (c *Command) Run(ctx context.Context, input io.Reader, messages io.Writer) (model.Secret, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	output := &capped{stop: stop}
	words := c.arguments()
	cmd := exec.CommandContext(running, words[0], words[1:]...)
	cmd.Env = append([]string{}, c.Environ...) // With nil, it would get all of ours.
	cmd.Stdout = output
	cmd.Stderr = messages
	cmd.WaitDelay = grace
	if runtime.GOOS != "windows" {
		cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	}
	terminal, giveBack := borrowTerminal(input)
	defer giveBack()
	cmd.Stdin = terminal

	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return model.Secret{}, ctx.Err()
	case output.overflowed:
		return model.Secret{}, c.failure("printed more than the limit of 1 MiB", printOnlyThePassword)
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return model.Secret{}, c.explain(err)
	}
	text, err := userfile.SecretText(output.data)
	if err == nil {
		return model.NewSecret(text), nil
	}
	if _, err := userfile.DecodeText(output.data); err != nil {
		return model.Secret{}, c.failure("printed something that is not readable text", printOnlyThePassword)
	}
	return model.Secret{}, c.failure("ended with exit status 0 but printed no password", printOnlyThePassword)
}

const printOnlyThePassword = "make it print only the password, on standard output"

func (c *Command) failure(what, fix string) error {
	return fmt.Errorf("the password command %s %s, so no login was tried; %s", c.Program(), what, fix)
}

func (c *Command) explain(err error) error {
	const runIt = "run it by itself to see why"
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		if exit.Exited() {
			return c.failure(fmt.Sprintf("ended with exit status %d", exit.ExitCode()), runIt)
		}
		return c.failure("was stopped ("+exit.String()+")", "try again, and let it finish")
	}
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, exec.ErrDot) || errors.Is(err, fs.ErrNotExist) {
		return c.failure("was not found", "give its full path, in quotes if that has a space")
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err) // The outer errors only repeat the program.
	}
	return c.failure("could not be started ("+err.Error()+")", "check that it is a program that you may run")
}

// capped collects output, and stops the program once there is more than a file may hold.
type capped struct {
	data       []byte
	overflowed bool
	stop       func()
}

func (c *capped) Write(p []byte) (int, error) {
	if len(c.data)+len(p) > userfile.MaxSize {
		c.overflowed = true
		c.stop()
		return 0, userfile.ErrTooLarge
	}
	c.data = append(c.data, p...)
	return len(p), nil
}

// borrowTerminal returns input if it is a terminal, or else the process's own, or else nil. giveBack
// restores its modes, since a program that is stopped at its prompt leaves the echo off.
func borrowTerminal(input io.Reader) (terminal io.Reader, giveBack func()) {
	if file, ok := input.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return file, restorer(file)
	}
	name := "/dev/tty"
	if runtime.GOOS == "windows" {
		name = "CONIN$"
	}
	file, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return nil, func() {}
	}
	restore := restorer(file)
	return file, func() {
		restore()
		_ = file.Close() // Nothing was written to it.
	}
}

// restorer sets the modes only if they have changed, since setting them stops a job in the background.
func restorer(terminal *os.File) (restore func()) {
	fd := int(terminal.Fd())
	before, err := term.GetState(fd)
	if err != nil {
		return func() {}
	}
	return func() {
		if now, err := term.GetState(fd); err == nil && *now != *before {
			_ = term.Restore(fd, before) // It fails if the terminal is gone.
		}
	}
}
