package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func newSimulate(p *program) *cobra.Command {
	var options sim.Options
	var switches []string
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Run the simulated appliance as a server on loopback",
		Long: "Run the simulated appliance until interrupted, and print its URL, credentials and CA file.\n" +
			"Its directories and RADIUS server are listed on standard error.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			for _, name := range switches {
				if err := options.Switches.TurnOn(strings.TrimSpace(name)); err != nil {
					return err
				}
			}
			return runSimulate(cmd.Context(), p, options)
		},
	}
	simulatorFlags(cmd, &options)
	cmd.Flags().StringVar(&options.Addr, "listen", "127.0.0.1:0", "the loopback `address` to listen on")
	cmd.Flags().StringSliceVar(&switches, "switch", nil,
		"take another reading of the vendor's documentation, by the switch's `name`; may be repeated")
	completeFrom(cmd, "switch", sim.SwitchNames())
	return cmd
}

func runSimulate(ctx context.Context, p *program, options sim.Options) error {
	return withSimulator(options, "spsauth-simulate-", func(server *sim.Server, dir string) error {
		// The variables that the other commands read, so that the output can be pasted into a shell.
		p.console.Print(p.env.Out,
			cmdline.Export("SPSAUTH_URL", server.URL()),
			cmdline.Export("SPSAUTH_USER", model.Admin),
			cmdline.Export("SPSAUTH_PASSWORD", sim.Password),
			cmdline.Export("SPSAUTH_CA_FILE", filepath.Join(dir, applianceCAFile)))
		fmt.Fprintf(p.env.Err, "\n%s\n\nThe simulated appliance is running. Ctrl+C stops it.\n",
			strings.Join(demoLines(server, dir), "\n"))
		<-ctx.Done()
		return nil
	})
}
