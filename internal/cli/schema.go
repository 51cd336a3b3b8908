package cli

import (
	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/settings"
)

func newSchema(p *program) *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print a JSON Schema of settings files, for text editors",
		Example: "  spsauth schema > spsauth.schema.json",
		Args:    arguments(0, 0),
		RunE: func(*cobra.Command, []string) error {
			_, err := p.env.Out.Write(settings.Schema())
			return err
		},
	}
}
