package console

import (
	"strings"
	"testing"
)

func TestWrap(t *testing.T) {
	const command = "spsauth revert 1 --url https://sps.example.com --user admin"
	for text, want := range map[string]string{
		"Put your administrators into auth-write.":  "Put your administrators into\nauth-write.",
		"  An indented line keeps its indentation.": "  An indented line keeps its\n  indentation.",
		"Where are the accounts? [The appliance]: ": "Where are the accounts?\n[The appliance]: ",
		"Here spsauth is only part of a sentence.":  "Here spsauth is only part of a\nsentence.",
		"Then run 'spsauth profile add NAME' once.": "Then run\n'spsauth profile add NAME'\nonce.",
		"To undo it, run: " + command:               "To undo it, run:\n" + command,
		"  " + command:                              "  " + command,
		"It is " + strings.Repeat("AB:", 20):        "It is\n" + strings.Repeat("AB:", 20),
	} {
		if got := wrap(text, 30); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestOnlyAPlainConsoleWraps(t *testing.T) {
	for plain, want := range map[bool]int{true: 2, false: 1} {
		var output strings.Builder
		c := &Console{Err: &output, Plain: plain}
		c.Say(strings.Repeat("word ", 20) + "end.")
		if got := strings.Count(output.String(), "\n"); got != want {
			t.Errorf("with Plain %v there are %d lines, want %d", plain, got, want)
		}
	}
}
