package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spsauth/spsauth/internal/cli"
)

var update = flag.Bool("update", false, "rewrite docs/command-reference.md from the commands")

const referenceOpening = `# Command reference

<!-- Made from the commands by: go test ./internal/packaging -run CommandReference -update -->

This page lists every command and flag. ` + "`-h` or `--help`" + ` after a command prints the same text.
[Using the commands](commands.md) explains exit codes, profiles, the history and the JSON output.

The live settings are those in force on the appliance. A guarded change is one that spsauth undoes unless a new login
works in time.
`

func TestCommandReference(t *testing.T) {
	const path = checkout + "/docs/command-reference.md"
	want := reference()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if readText(t, path) != want {
		t.Error("docs/command-reference.md is stale. Run: go test ./internal/packaging -run CommandReference -update")
	}
}

func reference() string {
	root := cli.Tree()
	root.InitDefaultVersionFlag()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()

	var page strings.Builder
	page.WriteString(referenceOpening)
	page.WriteString("\n| Command | What it does |\n|---|---|\n")
	for _, cmd := range append([]*cobra.Command{root}, listed(root)...) {
		fmt.Fprintf(&page, "| [`%s`](#%s) | %s |\n", cmd.CommandPath(), anchor(cmd.CommandPath()), escape(cmd.Short))
	}
	page.WriteString("\n## Connection flags\n\nEvery command takes these.\n")
	writeFlags(&page, root.PersistentFlags())
	writeCommand(&page, root)
	return page.String()
}

// listed returns the commands below cmd that its help shows.
func listed(cmd *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(slices.Clone(cmd.Commands()), func(sub *cobra.Command) bool {
		return sub.Hidden || sub.Deprecated != ""
	})
}

// writeCommand writes the section of cmd and of every command below it.
func writeCommand(page *strings.Builder, cmd *cobra.Command) {
	level := "##"
	if cmd.HasParent() && cmd.Parent().HasParent() {
		level = "###"
	}
	fmt.Fprintf(page, "\n%s %s\n\n`%s`\n\n%s\n", level, cmd.CommandPath(), usage(cmd), escape(description(cmd)))
	writeFlags(page, cmd.LocalNonPersistentFlags())
	if cmd.HasParent() {
		writeFlags(page, cmd.PersistentFlags())
	}
	if cmd.HasExample() {
		page.WriteString("\n```sh\n")
		for line := range strings.SplitSeq(cmd.Example, "\n") {
			fmt.Fprintln(page, strings.TrimSpace(line))
		}
		page.WriteString("```\n")
	}
	for _, sub := range listed(cmd) {
		writeCommand(page, sub)
	}
}

func usage(cmd *cobra.Command) string {
	if cmd.HasParent() && cmd.HasSubCommands() {
		return cmd.CommandPath() + " COMMAND"
	}
	return strings.TrimSuffix(cmd.UseLine(), " [flags]")
}

// description is the long help, except for Cobra's own commands, whose long help has headings of its own.
func description(cmd *cobra.Command) string {
	isCobras := cmd.Name() == "help" || strings.HasPrefix(cmd.CommandPath(), "spsauth completion")
	if cmd.Long == "" || isCobras {
		return cmd.Short + "."
	}
	return cmd.Long
}

func writeFlags(page *strings.Builder, flags *pflag.FlagSet) {
	if !flags.HasAvailableFlags() {
		return
	}
	page.WriteString("\n| Flag | Meaning |\n|---|---|\n")
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		value, meaning := pflag.UnquoteUsage(f)
		name := "`--" + f.Name + "`"
		if f.Value.Type() != "bool" {
			name = "`--" + f.Name + " " + strings.ToUpper(value) + "`"
		}
		if f.Shorthand != "" {
			name = "`-" + f.Shorthand + "`, " + name
		}
		meaning = escape(meaning)
		if !slices.Contains([]string{"", "false", "0", "0s", "[]"}, f.DefValue) {
			meaning += " (default: `" + f.DefValue + "`)"
		}
		fmt.Fprintf(page, "| %s | %s |\n", name, meaning)
	})
}

// escape keeps help text from being read as Markdown.
func escape(text string) string {
	return strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "<", `\<`).Replace(text)
}
