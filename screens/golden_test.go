package screens

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite the golden screens and generated docs")

// matches compares text with a file, or with -update rewrites the file.
func matches(t testing.TB, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(want), got); diff != "" {
		t.Errorf("%s is stale (-want +got); if the change is meant, run go test ./screens -update:\n%s", path, diff)
	}
}

// looksLike compares the screen with a golden one.
func (u *user) looksLike(name string) *user {
	u.Helper()
	var screen strings.Builder
	for line := range strings.SplitSeq(u.screen(), "\n") {
		screen.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	matches(u, filepath.Join("testdata", name+".golden"), screen.String())
	return u
}
