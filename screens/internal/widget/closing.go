package widget

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/ui"
)

// NewClosingPage returns a page to read or copy, which the key that opened it closes again.
func NewClosingPage(sh shell.Shell, opener ui.Key, heading string, lines func(width int) []string) *TextPage {
	keys := func() []ui.Action { return []ui.Action{copyLines(sh, "this page", lines)} }
	return &TextPage{Shell: sh, Heading: heading, Lines: lines, Keys: keys, OpenedBy: opener}
}

// copyLines returns the key that copies drawn text. The text is drawn only if the key is pressed, and
// so wide that a command or a fingerprint stays on one line.
func copyLines(sh shell.Shell, what string, lines func(width int) []string) ui.Action {
	const wide = 2000
	action := sh.CopyAction(what, what)
	action.Do = func() {
		var plain []string
		for _, line := range lines(wide) {
			plain = append(plain, strings.TrimSpace(ansi.Strip(line)))
		}
		sh.CopyAction(what, strings.TrimSpace(strings.Join(plain, "\n"))).Do()
	}
	return action
}
