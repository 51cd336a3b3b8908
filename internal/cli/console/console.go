package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// descriptor returns a stream's file descriptor, and whether that is a terminal.
func descriptor[Stream any](stream Stream) (int, bool) {
	file, ok := any(stream).(*os.File)
	if !ok {
		return 0, false
	}
	return int(file.Fd()), term.IsTerminal(int(file.Fd()))
}

// interactive reports whether there is a person to ask, who would see the question.
func (env *Environment) interactive() bool {
	_, typing := descriptor(env.In)
	_, reading := descriptor(env.Err)
	return typing && reading || env.plain
}

// canDraw reports whether the screens can run.
func (env *Environment) canDraw() bool {
	_, typing := descriptor(env.In)
	_, reading := descriptor(env.Out)
	return typing && reading && env.Getenv("TERM") != "dumb"
}

// say writes a line of progress.
func (env *Environment) say(line string) {
	env.terminal.Lock()
	defer env.terminal.Unlock()
	fmt.Fprintln(env.Err, line)
}

// print writes painted lines, without their colours unless a terminal wants them.
func (env *Environment) print(w io.Writer, lines ...string) {
	_, terminal := descriptor(w)
	for _, line := range lines {
		if !terminal || env.plain || env.Getenv("NO_COLOR") != "" || env.Getenv("TERM") == "dumb" {
			line = ansi.Strip(line)
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

// canvas returns the theme and width to draw with. Output that is piped is plain ASCII art that
// never wraps, whatever the locale.
func (env *Environment) canvas(w io.Writer) (*ui.Theme, int) {
	const unwrapped = 1 << 12
	fd, terminal := descriptor(w)
	width, _, err := term.GetSize(fd)
	if !terminal || err != nil || width < 40 {
		width = unwrapped
	}
	return ui.NewTheme(!terminal || env.plain || env.Getenv("TERM") == "dumb" || ui.NeedsASCII(env.Getenv)), width
}

var errInputEnded = errors.New("the input ended before the answer")

// read prompts for one line, unseen if it is secret and comes from a terminal. Signals only cancel
// ctx, so it must not simply block.
func (env *Environment) read(ctx context.Context, prompt string, secret bool) (string, error) {
	env.terminal.Lock()
	defer env.terminal.Unlock()
	if err := ctx.Err(); err != nil {
		return "", err
	}
	fd, terminal := descriptor(env.In)
	if secret && terminal {
		state, err := term.GetState(fd)
		if err != nil {
			return "", err
		}
		defer func() { _ = term.Restore(fd, state) }()
		// term.ReadPassword would turn echo off in the goroutine below, racing with the prompt and the restore.
		if err := hideTyping(fd); err != nil {
			return "", err
		}
	}
	type answer struct {
		line string
		err  error
	}
	answered := make(chan answer, 1)
	go func() { line, err := readLine(env.In); answered <- answer{line, err} }()
	fmt.Fprint(env.Err, prompt)
	select {
	case a := <-answered:
		if secret || !terminal || a.err != nil {
			fmt.Fprintln(env.Err)
		}
		if errors.Is(a.err, io.EOF) {
			return "", errInputEnded
		}
		return a.line, a.err
	case <-ctx.Done():
		fmt.Fprintln(env.Err)
		return "", ctx.Err()
	}
}

// readLine takes a byte at a time, so that nothing meant for the next question is read ahead.
func readLine(r io.Reader) (string, error) {
	const longest = 1 << 16
	var line []byte
	for b := make([]byte, 1); len(line) < longest; line = append(line, b[0]) {
		if _, err := io.ReadFull(r, b); err != nil {
			return "", err
		}
		if b[0] == '\n' {
			return strings.TrimSuffix(string(line), "\r"), nil
		}
	}
	return "", errors.New("the answer is longer than 64 KiB")
}

// ask prompts for a value. Without a terminal the error says how else to give it.
func (env *Environment) ask(ctx context.Context, what, otherwise string) (string, error) {
	return env.need(ctx, what, otherwise, false)
}

func (env *Environment) askSecret(ctx context.Context, what, otherwise string) (model.Secret, error) {
	typed, err := env.need(ctx, what, otherwise, true)
	return model.NewSecret(typed), err
}

func (env *Environment) need(ctx context.Context, what, otherwise string, secret bool) (string, error) {
	if !env.interactive() {
		return "", problem(what+": needed, and there is no terminal to ask on", otherwise)
	}
	typed, err := env.read(ctx, what+": ", secret)
	if err == nil && typed == "" {
		return "", problem(what+": nothing was entered", otherwise)
	}
	return typed, err
}

// confirm asks a question whose default is no.
func (env *Environment) confirm(ctx context.Context, question string) bool {
	typed, err := env.read(ctx, question+" [y/N] ", false)
	return err == nil && saysYes(typed)
}

func saysYes(typed string) bool {
	typed = strings.ToLower(strings.TrimSpace(typed))
	return typed == "y" || typed == "yes"
}
