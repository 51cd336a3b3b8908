// Package console is the commands' terminal, or the pipes in its place. It prints, prompts, and puts
// the questions of a workflow line by line.
package console

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"

	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/ui"
)

// Console is the three streams of a command. It is safe for concurrent use.
type Console struct {
	In       io.Reader
	Out, Err io.Writer
	Getenv   func(string) string

	// Plain asks questions even without a terminal, paints nothing, and wraps all text at words.
	Plain bool

	mu      sync.Mutex // one question or line of progress at a time
	reading chan line  // a read that outlived its question, and serves the next

	commands map[string]workflow.Answer // what each password command came to, by its key

	showsProgress bool // the cursor is at the end of a line of [Console.Progress]
}

// descriptor returns a stream's file descriptor, and whether that is a terminal.
func descriptor[Stream any](stream Stream) (fd int, terminal bool) {
	file, ok := any(stream).(*os.File)
	if !ok {
		return 0, false
	}
	fd = int(file.Fd())
	return fd, term.IsTerminal(fd)
}

// Interactive reports whether there is a person to ask, who would see the question.
func (c *Console) Interactive() bool { return c.AtTerminal() || c.Plain }

// AtTerminal reports whether the answers are typed, and do not come from a pipe.
func (c *Console) AtTerminal() bool {
	_, typing := descriptor(c.In)
	_, reading := descriptor(c.Err)
	return typing && reading
}

// CanDraw reports whether the editor can run.
func (c *Console) CanDraw() bool {
	_, typing := descriptor(c.In)
	_, reading := descriptor(c.Out)
	return typing && reading && c.Getenv("TERM") != "dumb"
}

// Say writes a line of progress to standard error.
func (c *Console) Say(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearProgress()
	fmt.Fprintln(c.Err, c.fit(c.Err, line))
}

// Printf writes to standard output.
func (c *Console) Printf(format string, args ...any) { fmt.Fprintf(c.Out, format, args...) }

// Print writes painted lines, without their colours unless a terminal wants them.
func (c *Console) Print(w io.Writer, lines ...string) {
	coloured := c.decorates(w) && c.Getenv("NO_COLOR") == ""
	for _, line := range lines {
		if !coloured {
			line = ansi.Strip(line)
		}
		fmt.Fprintln(w, c.fit(w, strings.TrimRight(line, " ")))
	}
}

func (c *Console) decorates(w io.Writer) bool {
	_, terminal := descriptor(w)
	return terminal && !c.Plain && c.Getenv("TERM") != "dumb"
}

// Canvas returns the theme and width to draw with. Output that is piped is ASCII, whatever the
// locale, and only a plain console wraps it.
func (c *Console) Canvas(w io.Writer) (*ui.Theme, int) {
	const narrowest, unwrapped = 40, 1 << 12
	fd, terminal := descriptor(w)
	width, _, err := term.GetSize(fd)
	if !terminal || err != nil || width < narrowest {
		width = unwrapped
	}
	if c.Plain {
		width = max(narrowest, plainWidth(w))
	}
	return ui.NewTheme(!c.decorates(w) || ui.NeedsASCII(c.Getenv)), width
}

// Complain prints an error with its fix, as coming from who.
func (c *Console) Complain(who string, err error) {
	cause, fix := workflow.Explain(err)
	c.Say(who + ": " + cause)
	if fix != "" {
		c.Say("hint: " + fix)
	}
}

// Warn prints an error that does not stop the command.
func (c *Console) Warn(err error) {
	cause, fix := workflow.Explain(err)
	c.Say(strings.TrimSpace("warning: " + cause + " " + fix))
}
