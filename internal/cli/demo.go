package cli

import (
	"cmp"
	"context"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

func newDemo(conn *connection) *cobra.Command {
	var options sim.Options
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Open the editor on a built-in, simulated appliance",
		Long: `Open the editor on a simulated appliance that lives in memory and listens on loopback.
Nothing is read from or saved to your profiles, drafts or history.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return runDemo(cmd.Context(), conn, options) },
	}
	simulatorFlags(cmd, &options)
	return cmd
}

func simulatorFlags(cmd *cobra.Command, options *sim.Options) {
	cmd.Flags().StringVar(&options.Scenario, "scenario", "fresh", "the settings to start from: "+strings.Join(sim.Scenarios(), ", "))
	_ = cmd.RegisterFlagCompletionFunc("scenario", cobra.FixedCompletions(sim.Scenarios(), cobra.ShellCompDirectiveNoFileComp))
}

// runDemo takes --user, --read-only and --timeout from the command line only: variables describe
// real appliances.
func runDemo(ctx context.Context, conn *connection, options sim.Options) error {
	server, err := sim.Start(options)
	if err != nil {
		return err
	}
	defer server.Close()
	// The History tab works as ever, in a folder that goes with the appliance.
	dir, err := os.MkdirTemp("", "spsauth-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	return conn.screens(ctx, ScreenOptions{
		Profile:  store.Profile{URL: server.URL(), Fingerprint: server.Fingerprint(), User: cmp.Or(conn.given.User, model.Admin), ReadOnly: conn.given.ReadOnly},
		Password: model.NewSecret(sim.Password),
		StateDir: dir,
		Demo: []string{
			"This appliance is simulated and lives in memory. Commit whatever you like: it is gone when you quit.",
			"",
			"Address  " + server.URL(),
			server.Fingerprint(),
			"",
			"Its accounts are admin, operator, aaa-only, auditor and guest, all with the password " + sim.Password + ". Start the demo with --user to try another.",
		},
	})
}
