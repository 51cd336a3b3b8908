package console

import (
	"io"
	"regexp"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"

	"github.com/spsauth/spsauth/internal/cmdline"
)

// plainWidth is the terminal's width. In a pipe, and on a serial line that reports none, it is the usual one.
func plainWidth(w io.Writer) int {
	const usual = 80
	fd, terminal := descriptor(w)
	width, _, err := term.GetSize(fd)
	if !terminal || err != nil || width <= 0 {
		return usual
	}
	return width
}

// fit wraps text for a stream, if the console is plain. Other output stays one message a line, for scripts.
func (c *Console) fit(w io.Writer, text string) string {
	if !c.Plain {
		return text
	}
	return wrap(text, plainWidth(w)-1)
}

// wrap breaks each line between words, and keeps its indentation and the space that ends a prompt.
// A command and a long word stay whole, so that they can be pasted. ansi.Wordwrap would break them at hyphens.
func wrap(text string, width int) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if ansi.StringWidth(line) > width {
			lines[i] = wrapLine(line, width)
		}
	}
	return strings.Join(lines, "\n")
}

func wrapLine(line string, width int) string {
	text := strings.TrimLeft(line, " ")
	indent := line[:len(line)-len(text)]
	var lines []string
	current := indent
	for _, word := range words(text) {
		if current != indent && ansi.StringWidth(current+strings.TrimRight(word, " ")) > width {
			lines = append(lines, strings.TrimRight(current, " "))
			current = indent
		}
		current += word
	}
	return strings.Join(append(lines, current), "\n")
}

// wordPattern matches a word with the spaces after it. A quoted command and a short default count as one word.
var wordPattern = regexp.MustCompile(`(?:'spsauth [^']*'|\[[^\]]{1,30}\]|[^ ])+ *`)

// words splits a line. A command that ends it is one word.
func words(line string) []string {
	at := commandStart(line)
	found := wordPattern.FindAllString(line[:at], -1)
	if at < len(line) {
		found = append(found, line[at:])
	}
	return found
}

// commandStart returns where the command in a line begins, or the line's length. A command comes last
// and has no full stop, as [cmdline.Command.String] demands. That tells it from a sentence about spsauth.
func commandStart(line string) int {
	if strings.HasSuffix(line, ".") || strings.HasSuffix(line, " ") {
		return len(line)
	}
	first := len(line)
	for _, program := range []string{cmdline.Spsauth().String() + " ", "export ", "$env:"} {
		at := strings.Index(" "+line, " "+program)
		if at >= 0 {
			first = min(first, at)
		}
	}
	return first
}
