package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

const (
	checkPasswordVariable = "SPSAUTH_CHECK_PASSWORD"
	adminPasswordVariable = "SPSAUTH_ADMIN_PASSWORD"

	formatJSON = "json"
)

// format is the value of -o.
type format struct {
	name    string
	allowed []string
}

// outputFlag adds -o, whose default is the first of the formats.
func outputFlag(cmd *cobra.Command, f *format, allowed ...string) {
	*f = format{name: allowed[0], allowed: allowed}
	cmd.Flags().VarP(f, "output", "o", "the output's form: "+strings.Join(allowed, ", "))
	completeFrom(cmd, "output", allowed)
}

func completeFrom(cmd *cobra.Command, flag string, values []string) {
	// It fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}

func (f *format) String() string { return f.name }
func (f *format) Type() string   { return "format" }
func (f *format) json() bool     { return f.name == formatJSON }

func (f *format) Set(name string) error {
	f.name = strings.ToLower(name)
	if !slices.Contains(f.allowed, f.name) {
		return errors.New("use " + strings.Join(f.allowed, " or "))
	}
	return nil
}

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
	path = strings.TrimPrefix(strings.Trim(path, "/ "), "api/configuration")
	*r = resourcePath(strings.Trim(path, "/"))
	if *r == "" {
		return errors.New("name one, such as " + model.SettingsResource)
	}
	return nil
}

// secretFiles is the value of --secret-file.
type secretFiles workflow.SecretFiles

func secretFileFlag(cmd *cobra.Command, files *workflow.SecretFiles) {
	*files = workflow.SecretFiles{}
	cmd.Flags().Var(secretFiles(*files), "secret-file",
		"read a secret from a file rather than ask, as in backend.bind_password=bind.txt; may be repeated")
}

func (s secretFiles) String() string { return "" }
func (s secretFiles) Type() string   { return "field=file" }

func (s secretFiles) Set(pair string) error {
	field, file, ok := strings.Cut(pair, "=")
	if !ok || strings.Trim(file, "=") == "" { // A secret in base64 may end so, and would be repeated as a field's name.
		return errors.New("write FIELD=FILE, such as backend.bind_password=bind.txt")
	}
	s[strings.NewReplacer("[", ".", "]", "").Replace(field)] = file // servers[0] is servers.0
	return nil
}

// arguments checks the count of a command's arguments, and shows its usage if that is wrong.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		usage := "Usage: " + cmd.UseLine()
		switch {
		case len(args) < least:
			return workflow.Problem("an argument is missing", usage)
		case len(args) > most:
			return workflow.Problem("there are too many arguments", usage)
		}
		return nil
	}
}

// noSuchCommand refuses an argument in the place of a subcommand.
func noSuchCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	const cause = "there is no such command"
	for _, distance := range []int{1, 2} {
		cmd.SuggestionsMinimumDistance = distance
		similar := cmd.SuggestionsFor(args[0])
		if len(similar) > 0 {
			return workflow.Problem(cause, "Did you mean '"+cmd.CommandPath()+" "+similar[0]+"'?")
		}
	}
	return workflow.Problem(cause, "See '"+cmd.CommandPath()+" --help'.")
}

// flagMistake words an error in the flags without the text that was given, which may be a password.
func flagMistake(err error) string {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		flag := invalid.GetFlag()
		switch flag.Value.Type() {
		case "bool":
			return "--" + flag.Name + " needs a bool, such as false"
		case "duration":
			return "--" + flag.Name + " needs a duration, such as 30s or 2m"
		}
		return "--" + flag.Name + ": " + invalid.Unwrap().Error()
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() != "" {
		return "unknown flag: -" + unknown.GetSpecifiedName()
	}
	return err.Error()
}
