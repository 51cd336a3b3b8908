package shell

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestProgressFillsItsShareOfTheBar(t *testing.T) {
	got := strings.Join(NewPainter(true).Progress("Reading", 1, 4, 26), "\n")
	want := "  | Reading: 1 of 4\n    #####---------------"
	if ansi.Strip(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
