package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
)

type getOptions struct {
	resource resourcePath
	output   format
}

func newGet(p *program) *cobra.Command {
	var o getOptions
	cmd := &cobra.Command{
		Use:   "get",
		Short: "Print the live settings as a settings file",
		Long: "Print a resource as a settings file, with stored secrets as their keys.\n" +
			"For a collection, list the keys and names of its objects.",
		Example: "  spsauth get > login.yaml\n  spsauth get --resource policies/trusted_ca_lists",
		Args:    arguments(0, 0),
		RunE:    func(cmd *cobra.Command, _ []string) error { return runGet(cmd.Context(), p, o) },
	}
	resourceFlag(cmd, &o.resource)
	outputFlag(cmd, &o.output, "yaml", formatJSON)
	return cmd
}

func runGet(ctx context.Context, p *program, o getOptions) error {
	session, err := p.connect(ctx)
	if err != nil {
		return err
	}
	defer session.Close()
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
