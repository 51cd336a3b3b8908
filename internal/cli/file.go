package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// resourcePath is the value of --resource.
type resourcePath string

func resourceFlag(cmd *cobra.Command, r *resourcePath) {
	*r = model.SettingsResource
	cmd.Flags().Var(r, "resource", "the resource, below /api/configuration")
}

func (r *resourcePath) String() string { return string(*r) }
func (r *resourcePath) Type() string   { return "path" }

// Set also takes the whole path, as an href has it.
func (r *resourcePath) Set(path string) error {
	*r = resourcePath(strings.Trim(strings.TrimPrefix(strings.Trim(path, "/ "), "api/configuration"), "/"))
	if *r == "" {
		return errors.New("name one, such as " + model.SettingsResource)
	}
	return nil
}

// arguments checks the count of a command's arguments, and shows its usage if that is wrong.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch usage := "Usage: " + cmd.UseLine(); {
		case len(args) < least:
			return problem("an argument is missing", usage)
		case len(args) > most:
			return problem("there are too many arguments", usage)
		}
		return nil
	}
}

// noSuchCommand refuses an argument in the place of a subcommand.
func noSuchCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	fix := "See '" + cmd.CommandPath() + " --help'."
	for _, cmd.SuggestionsMinimumDistance = range []int{2, 1} { // the closest match has the last word
		if similar := cmd.SuggestionsFor(args[0]); len(similar) > 0 {
			fix = "Did you mean '" + cmd.CommandPath() + " " + similar[0] + "'?"
		}
	}
	return problem("there is no such command", fix)
}

// readSettings parses a settings file, or standard input for "-".
func (env *Environment) readSettings(ctx context.Context, name string) (*settings.File, error) {
	read := func() ([]byte, error) { return userfile.ReadFile(name) }
	if name == "-" {
		read = func() ([]byte, error) { return userfile.ReadAll(env.In) }
	}
	// A terminal or pipe may never end, and signals do not interrupt a read.
	var data []byte
	failed := make(chan error, 1)
	go func() {
		var err error
		data, err = read()
		failed <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-failed:
		if err != nil {
			return nil, err
		}
		return settings.ParseFile(name, data), nil
	}
}

// refusedFile is the error for a file with errors in it, each of which is reported by itself.
func refusedFile(errs []settings.Problem) error {
	return problem("the file has "+ui.Count(len(errs), "error"), "")
}

func errorsAmong(problems []settings.Problem) []settings.Problem {
	return slices.DeleteFunc(slices.Clone(problems), func(p settings.Problem) bool { return p.Severity != model.Error })
}
