// Packaging writes the man pages and shell completions of a release. It is no part of the spsauth binary.
//
//	go run ./internal/packaging FOLDER
//
// SOURCE_DATE_EPOCH, if set, dates the pages.
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/spsauth/spsauth/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: go run ./internal/packaging FOLDER")
		os.Exit(2)
	}
	if err := generate(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "packaging:", err)
		os.Exit(1)
	}
}

// generate writes into man1 and completions below dir.
func generate(dir string) error {
	pages := filepath.Join(dir, "man1")
	completions := filepath.Join(dir, "completions")
	if err := errors.Join(os.MkdirAll(pages, 0o755), os.MkdirAll(completions, 0o755)); err != nil {
		return err
	}
	root := cli.Tree()
	root.InitDefaultVersionFlag()
	root.InitDefaultCompletionCmd()
	return errors.Join(
		writePages(root, pages),
		root.GenBashCompletionFileV2(filepath.Join(completions, "spsauth.bash"), true),
		root.GenZshCompletionFile(filepath.Join(completions, "_spsauth")),
		root.GenFishCompletionFile(filepath.Join(completions, "spsauth.fish"), true))
}

// writePages writes the page of cmd and of every command below it, compressed as Debian and Fedora expect.
func writePages(cmd *cobra.Command, dir string) error {
	for _, sub := range cmd.Commands() {
		if !sub.IsAvailableCommand() {
			continue
		}
		if err := writePages(sub, dir); err != nil {
			return err
		}
	}
	cmd.DisableAutoGenTag = true
	var page bytes.Buffer
	compressor := gzip.NewWriter(&page)
	header := &doc.GenManHeader{Source: "spsauth", Manual: "spsauth manual"}
	if err := errors.Join(doc.GenMan(cmd, header, compressor), compressor.Close()); err != nil {
		return err
	}
	name := strings.ReplaceAll(cmd.CommandPath(), " ", "-") + ".1.gz"
	return os.WriteFile(filepath.Join(dir, name), page.Bytes(), 0o644)
}
