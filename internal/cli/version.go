package cli

import (
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

func newVersion(p *program) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(*cobra.Command, []string) { p.console.Printf("spsauth %s\n", p.env.version()) },
	}
}

// version is the stamped one, or else what the Go tool recorded of the module or the checkout,
// without the tag's "v" in both cases.
func (env *Environment) version() string {
	if env.Version != "" {
		return env.Version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "(development build)"
}
