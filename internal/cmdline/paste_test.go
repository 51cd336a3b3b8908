//go:build unix

package cmdline

import (
	"os/exec"
	"strings"
	"testing"
)

func TestAShellReadsTheWordsBack(t *testing.T) {
	words := []string{`CORP\j smith`, "o'brien", `"$HOME"`, "a;b", "~", "*", "", "Zoë  K", "#1", "!!"}
	command := append(Command{"printf", `%s\n`}, words...)
	for _, pasted := range []string{command.String(), "  " + strings.Join(command.Lines(20), "\n    ")} {
		got, err := exec.Command("sh", "-c", pasted).Output()
		if err != nil || string(got) != strings.Join(words, "\n")+"\n" {
			t.Errorf("%s\nprints %q, %v", pasted, got, err)
		}
	}
	if lines := command.Lines(10); lines != nil {
		t.Errorf("a word was broken or left too long: %q", lines)
	}
}
