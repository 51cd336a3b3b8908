package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/workflow"
)

type applyOptions struct {
	plan   planOptions
	people peopleOptions
	commit commitOptions
}

func newApply(p *program) *cobra.Command {
	var o applyOptions
	cmd := &cobra.Command{
		Use:   "apply FILE",
		Short: "Review a settings file against the live settings, and commit it",
		Long: `Show the changes and findings, ask, and commit them whole or not at all.
With several profiles it plans for all, commits one at a time, and stops at the first failure.
A file of all of AAA is one commit too. Secrets that the appliance lacks are asked for.`,
		Example: `  spsauth apply login.yaml
  spsauth apply aaa.yaml --prune --confirm-within 2m
  spsauth apply login.yaml --profile east,west --yes -m "Add the second RADIUS server"`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return runApply(cmd.Context(), p, args[0], o) },
	}
	o.plan.register(cmd)
	o.people.register(cmd, "show who gains and loses access")
	o.commit.register(cmd)
	return cmd
}

func runApply(ctx context.Context, p *program, file string, o applyOptions) error {
	if err := o.people.check(); err != nil {
		return err
	}
	approval := o.commit.approval
	if len(approval.SecretFiles) > 0 && approval.ConfirmWithin == 0 && !o.people.wanted {
		return workflow.Problem("--secret-file gives apply only the old secrets for the way back",
			"Pass --confirm-within too. A new secret belongs in the settings file, as {file: PATH}.")
	}
	o.commit.approval.File = file
	o.commit.approval.Resource = string(o.plan.resource)
	jobs, err := p.planFile(ctx, file, o.plan, o.people.wanted)
	if err != nil {
		return err
	}
	defer closeAll(jobs)
	if err := p.askMissingSecrets(ctx, jobs); err != nil {
		for _, j := range jobs {
			j.state = stateFailed
			j.err = err
		}
		return cmp.Or(p.reportJobs(jobs, o.commit.output), err)
	}
	if o.people.wanted {
		request := o.people.request
		request.Resource = string(o.plan.resource)
		request.SecretFiles = approval.SecretFiles
		request.BindPassword = approval.ConfirmerPassword
		request.AcceptRisk = approval.AcceptRisk
		p.comparePeople(ctx, jobs, request)
	}
	return p.commitAndReport(ctx, jobs, o.commit)
}
