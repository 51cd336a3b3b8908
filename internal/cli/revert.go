package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
)

type revertOptions struct {
	commit      commitOptions
	keepSecrets bool
	asAdmin     bool
}

func newRevert(p *program) *cobra.Command {
	var o revertOptions
	cmd := &cobra.Command{
		Use:   "revert [N]",
		Short: "Restore what a commit in the history replaced",
		Long: `Restore exactly what history entry N replaced, by default this appliance's last.
It is reviewed and committed like any other change, and asks for old secrets that the appliance no longer holds.`,
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return runRevert(cmd.Context(), p, args, o) },
	}
	o.commit.register(cmd)
	cmd.Flags().BoolVar(&o.keepSecrets, "keep-secrets", false,
		"where an old secret is gone, keep the one that is stored there now")
	cmd.Flags().BoolVar(&o.asAdmin, "as-admin", false,
		"log in as the local admin, whatever a profile or variable says; the password is asked for "+
			"(or set "+adminPasswordVariable+")")
	return cmd
}

func runRevert(ctx context.Context, p *program, args []string, o revertOptions) error {
	profile, err := p.connection.resolveOne()
	if err == nil && o.asAdmin {
		profile, err = p.connection.asAdmin(profile, o.commit.approval.AdminPassword)
	}
	if err != nil {
		return err
	}
	env, err := p.workflowWithStore()
	if err != nil {
		return err
	}
	var entry store.Entry
	switch {
	case len(args) == 1:
		if entry, err = numberedEntry(env.Store, args[0]); err != nil {
			return err
		}
	case profile.URL == "":
		return workflow.Problem("no appliance was named",
			"Pass --url or --profile, or an entry's number from 'spsauth history'.")
	}
	if profile.URL == "" {
		profile.URL = entry.Origin
		profile.User = cmp.Or(profile.User, entry.User)
	}
	session, err := p.logIn(ctx, env, workflow.Connection{Profile: profile})
	if err != nil {
		return err
	}
	defer session.Close()
	if err := session.Appliance.Identify(ctx); err != nil {
		return err
	}
	if len(args) == 0 {
		if entry, err = session.EntryToRevert(); err != nil {
			return err
		}
	}

	p.console.Say("Reverting " + headline(entry))
	for _, lost := range appliance.Unrestorable(entry) {
		p.console.Say(lost)
	}
	request := workflow.RevertRequest{
		Entry:       entry,
		SecretFiles: o.commit.approval.SecretFiles,
		KeepSecrets: o.keepSecrets,
		AcceptRisk:  o.commit.approval.AcceptRisk,
	}
	change, err := workflow.Run(ctx, session.Revert(workflow.Change{}, request), p.console)
	if err != nil {
		return err
	}
	j, err := p.jobFor(ctx, session, change)
	if err != nil {
		return err
	}
	return p.commitAndReport(ctx, []*job{j}, o.commit)
}
