// Package screens is the interactive editor: the root Bubble Tea model and one file per screen.
package screens

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Options say where the editor connects and on which terminal it runs. It asks for what is missing.
type Options struct {
	Connection sps.Config
	User       string
	Password   model.Secret

	// Demo marks the appliance as the built-in one. Its lines tell the user about it.
	Demo []string

	// Input and Output default to the process's own.
	Input  io.Reader
	Output io.Writer
}

// Run shows the editor until the user quits or ctx ends. A commit that is under way by then is
// rolled back or, if it has gone too far for that, seen through, before Run returns.
func Run(ctx context.Context, options Options) error {
	if options.Input == nil {
		options.Input = os.Stdin
	}
	if options.Output == nil {
		options.Output = os.Stdout
	}
	a := newApp(ctx, options, !utf8Locale(os.Getenv))
	_, err := tea.NewProgram(a, tea.WithContext(ctx), tea.WithoutSignalHandler(),
		tea.WithInput(options.Input), tea.WithOutput(options.Output)).Run()
	if farewell := a.close(); farewell != "" {
		_, _ = fmt.Fprintln(options.Output, farewell)
	}
	if ctx.Err() != nil && errors.Is(err, tea.ErrProgramKilled) {
		return ctx.Err()
	}
	return err
}

// utf8Locale follows the order in which POSIX reads the locale variables.
func utf8Locale(getenv func(string) string) bool {
	if strings.HasPrefix(getenv("TERM"), "vt") || getenv("TERM") == "linux" {
		return false // their fonts lack the symbols whatever the locale says
	}
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := strings.ToLower(getenv(name)); locale != "" {
			return strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
		}
	}
	return runtime.GOOS == "windows"
}
