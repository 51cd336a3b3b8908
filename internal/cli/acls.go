package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

type aclsOptions struct {
	group, object, member string
	output                format
}

func newACLs(p *program) *cobra.Command {
	var o aclsOptions
	cmd := &cobra.Command{
		Use:   "acls",
		Short: "Show who may do what",
		Long: `On a terminal, open the Access tab. Piped, filtered or with -o, print the grants instead.
The API cannot edit ACLs; that is done in the appliance's web interface.`,
		Example: "  spsauth acls --object ssh\n  spsauth acls --member operator\n  spsauth acls -o csv > access.csv",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if p.console.CanDraw() && o.group+o.object+o.member == "" && !cmd.Flags().Changed("output") {
				return p.openEditor(cmd.Context(), ScreenOptions{Start: "access"})
			}
			return runACLs(cmd.Context(), p, o)
		},
	}
	cmd.Flags().StringVar(&o.group, "group", "", "only what the group of this `name` grants")
	cmd.Flags().StringVar(&o.object, "object", "", "only this `privilege`, by its path, its name or a part of its name")
	cmd.Flags().StringVar(&o.member, "member", "", "the effective access of this local `user`")
	outputFlag(cmd, &o.output, "table", formatJSON, "csv")
	return cmd
}

func runACLs(ctx context.Context, p *program, o aclsOptions) error {
	session, err := p.connect(ctx)
	if err != nil {
		return err
	}
	defer session.Close()
	connected := session.Appliance
	listing, err := connected.ReadAccess(ctx, nil)
	if err != nil {
		return err
	}
	draft, err := connected.WithSettings(ctx, listing.Into(model.Draft{}))
	if err != nil {
		return err
	}
	for _, gap := range listing.Gaps {
		p.console.Say("warning: " + gap)
	}
	records, err := o.selectFrom(connected.Access(draft), session)
	if err != nil {
		return err
	}
	_, err = p.env.Out.Write(ui.Export(records, listing.Gaps, o.output.name))
	return err
}

// selectFrom refuses a filter that names nothing: to an auditor, a typo must not look like "nobody".
func (o aclsOptions) selectFrom(access model.Access, session *workflow.Session) ([]ui.Record, error) {
	named := func(holders []model.Holder, name string) []model.Holder {
		return slices.DeleteFunc(slices.Clone(holders), func(h model.Holder) bool {
			return name != "" && !strings.EqualFold(h.Name, name)
		})
	}
	groups := named(access.Groups, o.group)
	if o.group != "" && len(groups) == 0 {
		return nil, workflow.Problem("there is no group called "+o.group, "Leave --group out to see them all.")
	}
	records := ui.Records(groups, false)
	if o.member != "" {
		users := named(access.Users, o.member)
		if len(users) == 0 {
			return nil, workflow.Problem("no local user is called "+o.member,
				"For a directory user, try: "+session.Command("check", "--as", o.member).String())
		}
		if o.group != "" {
			for i, user := range users {
				otherGroup := func(name string) bool { return !strings.EqualFold(name, o.group) }
				links := slices.DeleteFunc(slices.Clone(user.Links), otherGroup)
				users[i].Grants = access.Join(links).Grants
			}
		}
		records = ui.Records(users, true)
	}
	if o.object == "" {
		return records, nil
	}
	objects := objectsMatching(access.Privileges, o.object)
	if len(objects) == 0 {
		return nil, workflow.Problem("no ACL row has a privilege like "+o.object,
			"Leave --object out to see their names and paths.")
	}
	return slices.DeleteFunc(records, func(r ui.Record) bool { return !objects[r.Object] }), nil
}

// objectsMatching prefers a whole path or name to a part of one.
func objectsMatching(privileges []model.Privilege, text string) map[string]bool {
	whole, partial := map[string]bool{}, map[string]bool{}
	for _, p := range privileges {
		name := model.PrivilegeName(p.Object)
		if p.Object == text || strings.EqualFold(name, text) {
			whole[p.Object] = true
		} else if strings.Contains(strings.ToLower(name), strings.ToLower(text)) {
			partial[p.Object] = true
		}
	}
	if len(whole) > 0 {
		return whole
	}
	return partial
}
