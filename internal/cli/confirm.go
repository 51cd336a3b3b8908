package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/cli/report"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
)

func newConfirm(p *program) *cobra.Command {
	var output format
	cmd := &cobra.Command{
		Use:   "confirm [N]",
		Short: "Keep a guarded change, by logging in anew",
		Long: `Log in on a new connection. If that reaches the AAA settings, the change of history entry N stays.
Without N it is the newest change that awaits its confirmation. A countdown in another terminal ends at once.
The connection flags say who logs in: best is someone whom the change affects.`,
		Example: "  spsauth confirm --user jsmith\n  spsauth confirm 7 --client-cert jsmith.pem",
		Args:    arguments(0, 1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runConfirm(cmd.Context(), p, args, output) },
	}
	outputFlag(cmd, &output, "text", formatJSON)
	return cmd
}

func runConfirm(ctx context.Context, p *program, args []string, output format) error {
	profile, err := p.connection.resolveOne()
	if err != nil {
		return err
	}
	env, err := p.workflowWithStore()
	if err != nil {
		return err
	}
	var entry store.Entry
	if len(args) == 1 {
		entry, err = numberedEntry(env.Store, args[0])
	} else {
		entry, err = env.EntryToConfirm(profile.URL)
	}
	if err != nil {
		return err
	}

	p.console.Say("Confirming " + headline(entry))
	confirmed, err := workflow.Run(ctx, env.ConfirmEntry(entry, workflow.Connection{Profile: profile}), p.console)
	if err != nil {
		return err
	}
	out := p.env.Out
	if output.json() {
		out = p.env.Err
		if err := report.Write(p.env.Out, report.EntryOf(confirmed.Entry)); err != nil {
			p.console.Warn(fmt.Errorf("the report could not be printed: %w", err))
		}
	}
	p.console.Print(out, confirmed.Remarks...)
	return nil
}
