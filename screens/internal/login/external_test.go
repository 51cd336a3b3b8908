package login

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestAWindowsEditorMayHaveSpacesInItsPath(t *testing.T) {
	program := filepath.Join(t.TempDir(), "Program Files ed.exe")
	if err := os.WriteFile(program, nil, 0o700); err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string][]string{
		program:                   {program},
		program + " -w":           {program, "-w"},
		`"` + program + `" "a b"`: {program, "a b"},
		"code --wait":             {"code", "--wait"},
	} {
		if got := windowsWords(command); !slices.Equal(got, want) {
			t.Errorf("%s is split into %q, want %q", command, got, want)
		}
	}
}
