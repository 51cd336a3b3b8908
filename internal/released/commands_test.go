package released

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spsauth/spsauth/internal/cli"
)

const commandsFile = "testdata/commands.txt"

// It is not called -update, so that updating the golden files cannot hide a break.
var renew = flag.Bool("renew", false, "rewrite "+commandsFile+"; for '.ci/released renew'")

func TestReleasedCommandsAndFlagsRemain(t *testing.T) {
	root := cli.Tree()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	current := usages(root, root.Name())
	slices.Sort(current)
	if *renew {
		if err := os.WriteFile(commandsFile, []byte(strings.Join(current, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}

	released, err := os.ReadFile(commandsFile)
	if err != nil {
		t.Fatal(err)
	}
	if len(released) == 0 {
		t.Fatalf("%s is empty", commandsFile)
	}
	for line := range strings.Lines(string(released)) {
		usage := strings.TrimSpace(line)
		if !slices.Contains(current, usage) {
			t.Errorf("%q was released and no longer works. Put it back; it may be hidden or deprecated.", usage)
		}
	}
}

// usages lists the command, each flag that it accepts, and the same for every command below it.
func usages(cmd *cobra.Command, typed string) []string {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	all := []string{typed}
	addFlag := func(f *pflag.Flag) {
		value := ""
		if f.NoOptDefVal == "" {
			value = " VALUE"
		}
		all = append(all, typed+" --"+f.Name+value)
		if f.Shorthand != "" {
			all = append(all, typed+" -"+f.Shorthand+value)
		}
	}
	cmd.LocalFlags().VisitAll(addFlag)
	cmd.InheritedFlags().VisitAll(addFlag)
	for _, sub := range cmd.Commands() {
		for _, name := range append([]string{sub.Name()}, sub.Aliases...) {
			all = append(all, usages(sub, typed+" "+name)...)
		}
	}
	return all
}
