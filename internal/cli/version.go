package cli

import (
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"
)

func newVersion(env *Environment) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(*cobra.Command, []string) { fmt.Fprintln(env.Out, "spsauth", env.version()) },
	}
}

// version is the stamped one, or else what the Go tool recorded of the module or the checkout.
func (env *Environment) version() string {
	if info, ok := debug.ReadBuildInfo(); env.Version == "" && ok {
		return info.Main.Version
	}
	return env.Version
}
