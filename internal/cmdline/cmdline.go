// Package cmdline writes commands for a person to paste into a shell: a POSIX one, or on Windows
// PowerShell and, as far as their quoting agrees, cmd.exe.
package cmdline

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/charmbracelet/x/ansi"

	"github.com/spsauth/spsauth/model"
)

const (
	name    = "spsauth"
	windows = runtime.GOOS == "windows"
)

// Command is a program and its arguments, not yet quoted.
type Command []string

// Spsauth returns a command of this program, named so that the shell finds it.
func Spsauth(arguments ...string) Command { return append(Command{program()}, arguments...) }

// program is the path that spsauth was started by, unless the PATH leads to the same file.
func program() string {
	started := os.Args[0]
	if !strings.HasPrefix(filepath.Base(started), name) {
		return name // Another program has the editor built in.
	}
	onPath, _ := exec.LookPath(name) // Each failure here ends in files that are not the same.
	found, _ := os.Stat(onPath)
	running, _ := os.Stat(started)
	if os.SameFile(found, running) {
		return name
	}
	return started
}

// String returns the command as one line that is safe to print. Put it last on its line, with no
// quotes or full stop around it.
func (c Command) String() string { return strings.Join(c.words(), " ") }

func (c Command) words() []string {
	words := make([]string, len(c))
	for i, word := range c {
		words[i] = Quote(word)
	}
	if windows && len(c) > 0 && words[0] != c[0] {
		words[0] = "& " + words[0] // PowerShell would take it for a string.
	}
	return words
}

// Lines breaks the command into lines of at most width columns that a shell joins again. They may be
// indented. It returns nil if a word is too long for that.
func (c Command) Lines(width int) []string {
	more := ` \`
	if windows {
		more = " `"
	}
	var lines []string
	for _, word := range c.words() {
		last := len(lines) - 1
		switch {
		case ansi.StringWidth(word+more) > width:
			return nil
		case last < 0:
			lines = append(lines, word)
		case ansi.StringWidth(lines[last]+" "+word+more) <= width:
			lines[last] += " " + word
		default:
			lines[last] += more
			lines = append(lines, word)
		}
	}
	return lines
}

// Quote returns text as one word of a command. Control characters are spelled out, as on any screen.
func Quote(text string) string {
	if windows {
		return quoteForWindows(model.Printable(text))
	}
	return shellescape.Quote(model.Printable(text))
}

// Export returns the command that sets a variable for the commands after it.
func Export(variable, value string) string {
	if windows {
		return "$env:" + variable + " = " + quoteForPowerShell(model.Printable(value))
	}
	return "export " + variable + "=" + Quote(value)
}

var plainOnWindows = regexp.MustCompile(`^[\w./:\\=-]+$`)

// quoteForWindows prefers double quotes, which both of its shells read.
func quoteForWindows(text string) string {
	switch {
	case plainOnWindows.MatchString(text):
		return text
	case strings.ContainsAny(text, "\"$`%“”„") || strings.HasSuffix(text, `\`):
		return quoteForPowerShell(text)
	}
	return `"` + text + `"`
}

// PowerShell takes the typographic single quotes for quotes too.
var singleQuote = regexp.MustCompile(`['‘’‚‛]`)

func quoteForPowerShell(text string) string {
	return "'" + singleQuote.ReplaceAllString(text, "$0$0") + "'"
}
