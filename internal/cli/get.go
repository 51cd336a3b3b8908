package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

type getOptions struct {
	resource resourcePath
	all      bool
	output   format
}

func newGet(p *program) *cobra.Command {
	var o getOptions
	cmd := &cobra.Command{
		Use:   "get",
		Short: "Print the live settings as a settings file",
		Long: "Print a resource as a settings file, with stored secrets as their keys.\n" +
			"For a collection, list the keys and names of its objects.\n" +
			"With --all, print all of AAA in one file that fits any appliance of this generation of firmware.",
		Example: "  spsauth get > login.yaml\n  spsauth get --all > aaa.yaml\n" +
			"  spsauth get --resource policies/trusted_ca_lists",
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error { return runGet(cmd.Context(), p, o) },
	}
	resourceFlag(cmd, &o.resource)
	cmd.Flags().BoolVar(&o.all, "all", false,
		"print the settings, users, groups, ACLs, servers and CA lists in one file")
	outputFlag(cmd, &o.output, "yaml", formatJSON)
	return cmd
}

func runGet(ctx context.Context, p *program, o getOptions) error {
	if o.all && o.resource != model.SettingsResource {
		return workflow.Problem("--all cannot go with --resource", "Leave one of them out.")
	}
	session, err := p.connect(ctx)
	if err != nil {
		return err
	}
	defer session.Close()
	if o.all {
		return p.printAll(ctx, session, o.output)
	}
	connected := session.Appliance
	doc, items, err := connected.Browse(ctx, string(o.resource))
	if err != nil {
		return err
	}
	if !doc.Exists() {
		doc = listing(items)
	}
	render := settings.YAML
	if o.output.json() {
		render = settings.JSON
	}
	_, err = p.env.Out.Write(render(string(o.resource), doc))
	return err
}

func (p *program) printAll(ctx context.Context, session *workflow.Session, output format) error {
	all, err := session.ReadAll(ctx)
	if err != nil {
		return err
	}
	file := settings.NewAllFile(all)
	for _, sentence := range file.LeftOut {
		p.console.Say("warning: " + sentence)
	}
	render := file.YAML
	if output.json() {
		render = file.JSON
	}
	_, err = p.env.Out.Write(render())
	return err
}

func listing(items []appliance.Item) model.Value {
	entries := make([]model.Value, len(items))
	for i, item := range items {
		entries[i] = model.Object().With(model.Path{"key"}, model.Text(item.Key))
		name := item.Document.Name()
		if name != "" {
			entries[i] = entries[i].With(model.Path{"name"}, model.Text(name))
		}
	}
	return model.List(entries...)
}
