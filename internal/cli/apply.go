package cli

import (
	"context"

	"github.com/spf13/cobra"
)

type applyOptions struct {
	plan   planOptions
	commit commitOptions
}

func newApply(conn *connection) *cobra.Command {
	var o applyOptions
	cmd := &cobra.Command{
		Use:   "apply FILE",
		Short: "Review a settings file against the live settings, and commit it",
		Long: `Show the changes and findings, ask, and commit them whole or not at all.
With several profiles it plans for all, commits one at a time, and stops at the first failure.`,
		Example: `  spsauth apply login.yaml
  spsauth apply login.yaml --profile east,west --yes -m "Add the second RADIUS server"`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return runApply(cmd.Context(), conn, args[0], o) },
	}
	o.plan.register(cmd)
	o.commit.register(cmd)
	return cmd
}

func runApply(ctx context.Context, conn *connection, file string, o applyOptions) error {
	if len(o.commit.secrets) > 0 && o.commit.confirm.within == 0 {
		return problem("--secret-file gives apply only the old secrets for the way back", "Pass --confirm-within too. A new secret belongs in the settings file, as {file: PATH}.")
	}
	jobs, err := conn.planFile(ctx, file, o.plan)
	if err != nil {
		return err
	}
	defer closeAll(jobs)
	return conn.finish(jobs, o.commit.output, conn.commitAll(ctx, jobs, o.commit))
}
