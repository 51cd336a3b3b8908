package shell

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

func TestCaretsPointAtWideCharactersOfAWrappedValue(t *testing.T) {
	change := model.Change{Action: model.Changed, Section: "S", Label: "DN", Old: "ou=東京,ou=営業部,o=x", New: "ou=東京,ou=営業課,o=x"}
	got := ansi.Strip(strings.Join(NewPainter(true).Changes([]model.Change{change}, 25), "\n"))
	want := `  S
  ~ DN  ou=東京,ou=営業
        部,o=x
        ^^
        -> ou=東京,ou=営
           業課,o=x
             ^^`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
