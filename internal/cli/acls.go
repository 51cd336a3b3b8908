package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/export"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

type aclsOptions struct {
	filter people.Filter
	people peopleOptions
	since  string
	output format
}

func newACLs(p *program) *cobra.Command {
	var o aclsOptions
	cmd := &cobra.Command{
		Use:   "acls",
		Short: "Show who may do what",
		Long: `On a terminal, open the Access tab. Piped, filtered or with -o, print the grants instead.
With --people it lists people rather than groups, and reads the directory for that.
The API cannot edit ACLs; that is done in the appliance's web interface.`,
		Example: `  spsauth acls --object ssh
  spsauth acls --people --object aaa
  spsauth acls --people -o json > review.json
  spsauth acls --since review.json`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			plain := o.filter == people.Filter{} && !o.people.wanted && o.since == ""
			if p.console.CanDraw() && plain && !cmd.Flags().Changed("output") {
				return p.openEditor(cmd.Context(), ScreenOptions{Start: "access"})
			}
			if o.since != "" {
				return runSince(cmd.Context(), p, o)
			}
			return runACLs(cmd.Context(), p, o)
		},
	}
	flags := cmd.Flags()
	request := &o.people.request
	flags.StringVar(&o.filter.Group, "group", "", "only what the group of this `name` grants")
	flags.StringVar(&o.filter.Object, "object", "",
		"only this `privilege`, by its path, its name or a part of its name")
	flags.StringVar(&o.filter.Member, "member", "",
		"the effective access of this `user`: a local one, or with --people any")
	flags.StringVar(&o.since, "since", "",
		"list what was gained and lost since the JSON export in this `file`; exit 1 if any")
	flags.StringVar(&request.Resource, "resource", "", "the LDAP server to read, by its `path`, on SPS 7 and later")
	o.people.register(cmd, "list people rather than groups")
	o.people.registerCredentials(cmd)
	outputFlag(cmd, &o.output, "table", formatJSON, "csv")
	return cmd
}

func runACLs(ctx context.Context, p *program, o aclsOptions) error {
	if err := o.people.check(); err != nil {
		return err
	}
	request := workflow.AccessRequest{Filter: o.filter}
	if o.people.wanted {
		request.People = &o.people.request
	}
	access, err := p.reportAccess(ctx, request)
	if err != nil {
		return err
	}
	if o.people.wanted && !o.output.json() {
		p.console.Say(access.About.Sentence())
	}
	_, err = p.env.Out.Write(export.Access(access.Report, o.output.name))
	return err
}

func (p *program) reportAccess(ctx context.Context, request workflow.AccessRequest) (workflow.AccessReport, error) {
	session, err := p.connect(ctx)
	if err != nil {
		return workflow.AccessReport{}, err
	}
	defer session.Close()
	request.Version = p.env.version()
	access, err := workflow.Run(ctx, session.ReportAccess(request, nil), p.console)
	for _, gap := range access.Incomplete {
		p.console.Say("warning: " + model.Printable(gap))
	}
	return access, err
}

// runSince reads as much as the earlier export did, with the same filters.
func runSince(ctx context.Context, p *program, o aclsOptions) error {
	if o.filter != (people.Filter{}) {
		return workflow.Problem("--since takes its filters from the file", "Leave out --group, --object and --member.")
	}
	earlier, err := readReport(ctx, o.since)
	if err != nil {
		return err
	}
	scope := earlier.Scope()
	request := workflow.AccessRequest{Filter: scope.Filters, Lenient: true}
	switch {
	case scope.Filters.Text != "":
		return workflow.Problem("the export holds only a part of the editor's list, which cannot be read again",
			"Compare with an export of the whole list.")
	case scope.People:
		request.People = &o.people.request
		if scope.Directory != nil {
			request.People.Resource = cmp.Or(request.People.Resource, scope.Directory.Resource)
		}
	case o.people.wanted:
		return workflow.Problem("the export has no people to compare with", "Leave --people out.")
	case earlier.About == nil:
		p.console.Say("warning: the export does not say whether it was filtered. If it was, the rest shows as gained.")
	}
	now, err := p.reportAccess(ctx, request)
	if err != nil {
		return err
	}
	if scope.Appliance != "" && scope.Appliance != now.About.Appliance {
		warning := "warning: the export is of " + scope.Appliance + ", and this is " + now.About.Appliance + "."
		p.console.Say(model.Printable(warning))
	}

	since := now.Since(earlier, now.Access)
	for _, gap := range since.Incomplete[len(now.Incomplete):] {
		p.console.Say("warning: " + model.Printable(gap))
	}
	switch {
	case len(since.Changes) > 0 || o.output.name != "table":
		_, err = p.env.Out.Write(export.Since(since, o.output.name))
	case len(since.Incomplete) > 0:
		p.console.Say("No change was seen in what could be read.")
	case scope.Filters != people.Filter{}:
		p.console.Say("Nothing has changed within the export's filters.")
	case !scope.People:
		p.console.Say("The groups have the privileges that they had. Their members were not compared.")
	default:
		p.console.Say("Access is as it was.")
	}
	if err == nil && len(since.Changes) > 0 {
		return exitNo
	}
	return err
}

func readReport(ctx context.Context, file string) (people.Report, error) {
	const largest = 256 << 20 // a few lines for each of the most people that are ever listed
	text, err := userfile.Await(ctx, func() (string, error) { return userfile.ReadText(file, largest) })
	if err != nil {
		return people.Report{}, err
	}
	report, err := people.ParseReport(text)
	if err != nil {
		return report, workflow.Problem(file+" is not an access export: "+err.Error(),
			"Give a file that acls wrote with -o json.")
	}
	return report, nil
}
