// Package cli is the command line: one file a command, the flags that they share, and the exit codes.
// Package workflow decides; this one only asks and prints.
package cli

import (
	"context"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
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
	Version             string
	Input               io.Reader
	Output              io.Writer
	Getenv              func(string) string
}

// Run carries out a command line and returns the exit code.
func Run(ctx context.Context, args []string, env *Environment) int {
	p := newProgram(env)
	defer p.close()
	root := newRoot(p)
	root.SetArgs(append([]string{}, args...)) // With nil, Cobra would read the process's own.
	return int(p.tell(root.ExecuteContext(ctx)))
}

// Tree returns the commands for describing them, as man pages do. They have no streams and must not be run.
func Tree() *cobra.Command { return newRoot(newProgram(&Environment{})) }

func newRoot(p *program) *cobra.Command {
	env := p.env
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
		RunE: func(cmd *cobra.Command, _ []string) error {
			return p.openEditor(cmd.Context(), ScreenOptions{})
		},
	}
	root.SetIn(env.In)
	root.SetOut(env.Out)
	root.SetErr(env.Err)
	root.SetVersionTemplate("spsauth {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return workflow.Problem(flagMistake(err), "See '"+cmd.CommandPath()+" --help'.")
	})
	p.connection.register(root)
	root.AddCommand(
		newDemo(p),
		newSetup(p),
		newACLs(p),
		newGet(p),
		newValidate(p),
		newDiff(p),
		newApply(p),
		newCheck(p),
		newAudit(p),
		newConfirm(p),
		newHistory(p),
		newRevert(p),
		newCompat(p),
		newProfile(p),
		newSimulate(p),
		newSchema(p),
		newVersion(p),
	)
	return root
}
