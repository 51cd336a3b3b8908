package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

type revertOptions struct {
	commitOptions
	keepSecrets bool
}

func newRevert(conn *connection) *cobra.Command {
	var o revertOptions
	cmd := &cobra.Command{
		Use:   "revert [N]",
		Short: "Restore what a commit in the history replaced",
		Long: `Restore exactly what history entry N replaced, by default this appliance's last.
It is reviewed and committed like any other change, and asks for old secrets that the appliance no longer holds.`,
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return runRevert(cmd.Context(), conn, args, o) },
	}
	o.register(cmd)
	cmd.Flags().BoolVar(&o.keepSecrets, "keep-secrets", false, "where an old secret is gone, keep the one that is stored there now")
	return cmd
}

func runRevert(ctx context.Context, conn *connection, args []string, o revertOptions) error {
	p, err := conn.resolveOne()
	if err != nil {
		return err
	}
	entry, err := conn.entryToRevert(p, args)
	if err != nil {
		return err
	}
	if p.URL == "" {
		p.URL, p.User = entry.Origin, cmp.Or(p.User, entry.User)
	}
	on, err := conn.login(ctx, p)
	if err != nil {
		return err
	}
	defer on.Close()
	if err := on.Identify(ctx); err != nil {
		return err
	}
	draft, err := on.Revert(ctx, model.Draft{}, entry)
	if err != nil {
		return err
	}
	conn.say("Reverting " + headline(entry))
	for _, lost := range appliance.Unrestorable(entry) {
		conn.say(lost)
	}
	if err := o.secrets.check(draft); err != nil {
		return err
	}
	for _, row := range draft.MissingSecrets() {
		if kept := draft.Reset(row); o.keepSecrets && o.secrets.file(row) == "" && kept.Document(row.Resource).Get(row.Path...).Stored() {
			draft = kept
		}
	}
	if draft, err = conn.supply(ctx, draft, o.secrets, "as it was before"); err != nil {
		return err
	}
	jobs := []*job{{profile: p, on: on, reverts: entry.Number}}
	jobs[0].adopt(draft, nil)
	o.message = cmp.Or(o.message, appliance.RevertMessage(entry))
	return conn.finish(jobs, o.output, conn.commitAll(ctx, jobs, o.commitOptions))
}

func (c *connection) entryToRevert(p store.Profile, args []string) (store.Entry, error) {
	if len(args) == 1 {
		return c.entry(args[0])
	}
	if p.URL == "" {
		return store.Entry{}, problem("no appliance was named", "Pass --url or --profile, or an entry's number from 'spsauth history'.")
	}
	entries, unreadable, err := c.history(p.URL)
	if err != nil {
		return store.Entry{}, err
	}
	if unreadable > 0 {
		return store.Entry{}, problem("part of the history cannot be read, so its last entry is not certain", "Give the entry's number.")
	}
	if entry, ok := appliance.LastChange(entries); ok {
		return entry, nil
	}
	return store.Entry{}, problem(fmt.Sprintf("the history has no change to %s", p.URL), "Only commits made with spsauth on this machine can be reverted.")
}
