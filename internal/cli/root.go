// Package cli is the command line: one file per command, the streams and the exit codes.
package cli

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// Environment is everything that the commands take from the process.
type Environment struct {
	In       io.Reader
	Out, Err io.Writer
	Getenv   func(string) string
	Version  string

	// OnInterrupt calls do at the next Ctrl+C, unless stop comes first. Only the first one ends ctx.
	OnInterrupt func(do func()) (stop func())

	// Screens runs the interactive editor.
	Screens func(context.Context, ScreenOptions) error

	plain    bool       // questions are asked line by line, even without a terminal, and nothing is painted
	terminal sync.Mutex // one question or line of progress at a time
}

// ScreenOptions mirrors screens.Options, which this package may not import.
type ScreenOptions struct {
	Profile             store.Profile
	Password            model.Secret
	Timeout             time.Duration
	Debug               io.Writer
	ConfigDir, StateDir string
	LoopbackOnly        bool
	Start               string
	Demo                []string
	SetupHints          map[string]string
	Input               io.Reader
	Output              io.Writer
	Getenv              func(string) string
}

// Run carries out a command line and returns the exit code.
func Run(ctx context.Context, args []string, env *Environment) int {
	conn := &connection{Environment: env}
	defer conn.close()
	root := newRoot(conn)
	root.SetArgs(append([]string{}, args...))
	return env.exit(root.ExecuteContext(ctx))
}

func newRoot(conn *connection) *cobra.Command {
	env := conn.Environment
	root := &cobra.Command{
		Use:   "spsauth",
		Short: "Edit the login settings of an SPS appliance",
		Long: `spsauth edits who may log in to One Identity Safeguard for Privileged Sessions (SPS).
Without a command it opens the editor, and asks where to connect unless a flag, variable or profile says.
Each connection flag is also a variable: --ca-file is SPSAUTH_CA_FILE.

Exit codes: 0 done; 1 the answer is no; 2 failed, and nothing changed; 3 locked or changed by
someone else; 4 outcome unknown; 5 changed, but not as asked.

It was built from the vendor's documentation, has not met a real appliance, and is
not the vendor's product.`,
		Example: `  spsauth demo
  spsauth --url sps.example.com --user admin`,
		Version:       env.version(),
		Args:          noSuchCommand,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          func(cmd *cobra.Command, _ []string) error { return conn.openScreens(cmd.Context(), ScreenOptions{}) },
	}
	root.SetIn(env.In)
	root.SetOut(env.Out)
	root.SetErr(env.Err)
	root.SetVersionTemplate("spsauth {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return problem(flagMistake(err), "See '"+cmd.CommandPath()+" --help'.")
	})
	conn.register(root)
	root.AddCommand(
		newDemo(conn), newSetup(conn), newACLs(conn), newGet(conn), newValidate(env), newDiff(conn), newApply(conn), newCheck(conn), newHistory(conn), newRevert(conn),
		newCompat(conn), newProfile(conn), newSimulate(env), newSchema(env), newVersion(env))
	return root
}
