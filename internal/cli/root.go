// Package cli is the command line: one file per command, the streams and the exit codes.
package cli

import (
	"context"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Environment is everything that the commands take from the process.
type Environment struct {
	In       io.Reader
	Out, Err io.Writer
	Getenv   func(string) string
	Version  string

	// Screens runs the interactive editor.
	Screens func(context.Context, ScreenOptions) error
}

// ScreenOptions mirrors screens.Options, which this package may not import.
type ScreenOptions struct {
	Connection sps.Config
	User       string
	Password   model.Secret
	Demo       []string
	Input      io.Reader
	Output     io.Writer
}

// Run carries out a command line and returns the exit code.
func Run(ctx context.Context, args []string, env Environment) int {
	root := newRoot(&env)
	root.SetArgs(append([]string{}, args...))
	return env.exit(root.ExecuteContext(ctx))
}

func newRoot(env *Environment) *cobra.Command {
	conn := &connection{env: env}
	root := &cobra.Command{
		Use:   "spsauth",
		Short: "Edit the login settings of an SPS appliance",
		Long: `spsauth edits who may log in to One Identity Safeguard for Privileged Sessions (SPS).
Without a command it opens the editor, and asks where to connect if nothing says.

It was built from the vendor's documentation, has not met a real appliance, and is
not the vendor's product.`,
		Example: `  spsauth demo
  spsauth --url sps.example.com --user admin`,
		Version:       env.version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          func(cmd *cobra.Command, _ []string) error { return runEditor(cmd.Context(), conn) },
	}
	root.SetIn(env.In)
	root.SetOut(env.Out)
	root.SetErr(env.Err)
	root.SetVersionTemplate("spsauth {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return problem(err.Error(), "See '"+cmd.CommandPath()+" --help'.")
	})
	conn.register(root)
	root.AddCommand(newDemo(conn), newSimulate(env), newVersion(env))
	return root
}

func (env *Environment) readsTerminal() bool {
	file, ok := env.In.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (env *Environment) writesTerminal() bool {
	file, ok := env.Out.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
