package cli

import (
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"
)

type diffOptions struct {
	planOptions
	output format
}

func newDiff(conn *connection) *cobra.Command {
	var o diffOptions
	cmd := &cobra.Command{
		Use:     "diff FILE",
		Short:   "Show what applying a settings file would change",
		Long:    "Compare a settings file with the live settings. Exit 0 if they are the same, and 1 if they differ.",
		Example: "  spsauth diff login.yaml --keep-secrets --profile east,west",
		Args:    arguments(1, 1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runDiff(cmd.Context(), conn, args[0], o) },
	}
	o.register(cmd)
	outputFlag(cmd, &o.output, "text", formatJSON)
	return cmd
}

func runDiff(ctx context.Context, conn *connection, file string, o diffOptions) error {
	jobs, err := conn.planFile(ctx, file, o.planOptions)
	if err != nil {
		return err
	}
	defer closeAll(jobs)
	out := conn.Out
	if o.output.json() {
		out = io.Discard
	}
	switch {
	case !conn.showPlans(out, jobs):
		err = exitFailed
	case slices.ContainsFunc(jobs, func(j *job) bool { return j.state == stateDiffers }):
		err = exitNo
	}
	return conn.finish(jobs, o.output, err)
}
