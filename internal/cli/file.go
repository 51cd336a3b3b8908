package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/input"
	"github.com/spsauth/spsauth/model"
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

// readSettings parses a settings file, or standard input for "-".
func (env *Environment) readSettings(name string) (*input.File, error) {
	read := func() ([]byte, error) { return input.ReadFile(name) }
	if name == "-" {
		read = func() ([]byte, error) { return input.ReadAll(env.In) }
	}
	data, err := read()
	if err != nil {
		return nil, err
	}
	return input.ParseFile(name, data), nil
}

func errorsAmong(problems []input.Problem) []input.Problem {
	return slices.DeleteFunc(slices.Clone(problems), func(p input.Problem) bool { return p.Severity != model.Error })
}
