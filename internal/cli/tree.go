package cli

import "github.com/spf13/cobra"

// Tree returns the commands for describing them, as man pages do. They have no streams and must not be run.
func Tree() *cobra.Command {
	return newRoot(&connection{Environment: &Environment{}})
}
