package main

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestGenerate(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "1000000000")
	dir := t.TempDir()
	if err := generate(dir); err != nil {
		t.Fatal(err)
	}
	for name, wants := range map[string][]string{
		"man1/spsauth.1.gz":             {"Sep 2001", "--version", "spsauth-apply(1)", "spsauth-completion(1)"},
		"man1/spsauth-apply.1.gz":       {`"SPSAUTH-APPLY"`, "--dry-run", "SPSAUTH_PASSWORD"},
		"man1/spsauth-profile-add.1.gz": {"spsauth profile add NAME"},
		"completions/spsauth.bash":      {"-F __start_spsauth spsauth"},
		"completions/_spsauth":          {"#compdef spsauth"},
		"completions/spsauth.fish":      {"complete -c spsauth"},
	} {
		text := unpacked(t, filepath.Join(dir, name))
		for _, want := range wants {
			if !strings.Contains(text, want) {
				t.Errorf("%s lacks %q", name, want)
			}
		}
	}
}

func unpacked(t *testing.T, path string) string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var from io.Reader = file
	if filepath.Ext(path) == ".gz" {
		if from, err = gzip.NewReader(file); err != nil {
			t.Fatal(err)
		}
	}
	text, err := io.ReadAll(from)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
