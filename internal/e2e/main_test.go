//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	// The binary's packages are linked in so that a change to them invalidates cached test results.
	_ "github.com/spsauth/spsauth/internal/cli"
	_ "github.com/spsauth/spsauth/screens"
)

const moduleRoot = "../.."

// TestMain builds the binary as a release does, and puts it first on the PATH.
func TestMain(m *testing.M) {
	fault := os.Getenv(faultVariable)
	if fault != "" {
		os.Exit(runWithFault(fault))
	}
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	dir, err := os.MkdirTemp("", "spsauth-e2e-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	build := exec.Command("go", "build", "-buildvcs=false", "-o", filepath.Join(dir, "spsauth"), moduleRoot)
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("build spsauth: %w\n%s", err, output)
	}
	if err := os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH")); err != nil {
		return err
	}
	m.Run() // The test binary exits with its result.
	return nil
}

// command inherits nothing but the PATH, so no SPSAUTH_ or proxy variable and no file of the user's
// can send it elsewhere. It is killed when the test ends.
func command(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	// Package main cannot be imported, but the test cache also watches files that a test looks at.
	_, err := os.Stat(filepath.Join(moduleRoot, "main.go"))
	check(t, err)
	cmd := exec.CommandContext(t.Context(), name, args...)
	check(t, cmd.Err)
	home := t.TempDir()
	cmd.Dir = home
	cmd.Env = []string{
		"PATH=" + os.Getenv("PATH"),
		"HOME=" + home,
		"TMPDIR=" + home,
		"XDG_CONFIG_HOME=" + filepath.Join(home, "config"),
		"XDG_STATE_HOME=" + filepath.Join(home, "state"),
		"LANG=C.UTF-8",
		"TERM=xterm-256color",
	}
	return cmd
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
