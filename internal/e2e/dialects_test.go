//go:build unix

package e2e

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"testing"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"
)

const (
	backTab   = "\x1b[Z"
	backspace = "\x7f"
	f3        = "\x1bOR"
)

// dialect is a kind of terminal, or a user's wish about one.
type dialect struct {
	environment []string
	keys        []string // xterm's and its own, in pairs, from its terminfo entry
	takes       string   // a pattern for all that it may be sent
}

// The patterns for the Linux console and the VT100 follow their terminfo entries, with three things
// more: the control sequences for an absolute column, which console_codes(4) lists; the request for
// the device's attributes, which both answer; and private modes, which both ignore unless they have them.
func dialects() map[string]dialect {
	const (
		ascii     = `[ -~\r\n\t\x08]`
		unicode   = `[^\x00-\x1f\x7f-\x9f\x{fffd}]|[\r\n\t\x08]`
		modes     = `|\x1b\[\?\d+[hl]|\x1b\[c|\x1bM`
		allButSGR = `|\x1bM|\x1b\[[<=>?][\d;]*\$?[A-Za-z]|\x1b\[[\d;]*[@-ln-z]`
		anySGR    = `|\x1b\[[\d;]*m`
	)
	return map[string]dialect{
		"xterm-256color": {takes: unicode + allButSGR + anySGR},
		"NO_COLOR": {
			environment: []string{"NO_COLOR=yes"},
			takes:       unicode + allButSGR + `|\x1b\[((0|1|7|22|27);?)*m`,
		},
		"LANG=C": {environment: []string{"LANG=C"}, takes: ascii + allButSGR + anySGR},
		"linux": {
			[]string{"TERM=linux"},
			[]string{f1, "\x1b[[A", f2, "\x1b[[B", f3, "\x1b[[C", f4, "\x1b[[D", backTab, "\x1b\t"},
			ascii + modes + "|\\x1b\\[[\\d;]*[@A-DGHJKLMPX`dr]" + `|\x1b\[((0|1|7|22|27|3[0-79]);?)*m`,
		},
		"vt100": {
			[]string{"TERM=vt100"},
			[]string{down, "\x1bOB", right, "\x1bOC", backspace, "\b", backTab, "\x1bOA"},
			ascii + modes + `|\x1b\[[\d;]*[A-DHJKr]|\x1b\[([017];?)*m`,
		},
	}
}

func (d dialect) start(t *testing.T, args ...string) *terminal {
	t.Helper()
	cmd := command(t, "spsauth", args...)
	cmd.Env = append(cmd.Env, d.environment...)
	term := startTerminal(t, cmd)
	term.keyboard = strings.NewReplacer(d.keys...)
	t.Cleanup(func() {
		<-term.ended
		raw := term.raw()
		n := len(regexp.MustCompile(`^(?:` + d.takes + `)*`).Find(raw))
		if n < len(raw) {
			t.Errorf("the terminal cannot take the start of %q", raw[n:min(len(raw), n+20)])
		}
	})
	return term
}

// waitForFrame returns once the header, the rules and the hints stand where they belong.
func (term *terminal) waitForFrame() {
	term.t.Helper()
	term.waitUntil("a whole frame", func(screen string) bool {
		lines, rules := strings.Split(screen, "\n"), 0
		for _, line := range lines {
			isRule := strings.HasPrefix(line, " ───") || strings.HasPrefix(line, " ---")
			if isRule && len([]rune(strings.TrimSpace(line))) == term.emulator.Width()-2 {
				rules++
			}
		}
		return len(lines) == term.emulator.Height() &&
			strings.HasPrefix(lines[0], " spsauth") &&
			rules >= 2 &&
			strings.TrimSpace(lines[len(lines)-1]) != ""
	})
}

func TestTourInEachDialect(t *testing.T) {
	t.Parallel()
	for name, d := range dialects() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tour(t, d.start, func(_ string, term *terminal) { term.waitForFrame() })
		})
	}
}

func TestKeysMarksAndExitInEachDialect(t *testing.T) {
	t.Parallel()
	for name, d := range dialects() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			term := d.start(t, "demo")
			term.waitFor("[1 Login]")
			term.waitForMatch(`[┃>].*Method +(◉|\(\*\)) Password +(○|\( \)) RADIUS`)
			term.send(right, tab, tab, "hosts", tab, backTab, "\x05", backspace, ".é")
			term.waitForMatch(`(○|\( \)) Password +(◉|\(\*\)) RADIUS`)
			term.waitUntil("the cursor after the text", func(screen string) bool {
				for y, line := range strings.Split(screen, "\n") {
					if before, _, found := strings.Cut(line, " host."); found {
						return term.emulator.CellAt(len([]rune(before+" host.é")), y).Style.Attrs&uv.AttrReverse != 0
					}
				}
				return false
			})
			term.send(ctrlC)
			term.waitForMatch(`\[ No \] +Yes`)
			term.send(right)
			term.waitForMatch(`No +\[ Yes \]`)
			term.send(enter)
			term.wantExit(0)
			left := withoutAlternateScreen(t, term.raw())
			if left != "$" {
				t.Errorf("without an alternate screen, the next prompt stands in:\n%s", left)
			}
		})
	}
}

func TestTypingDoesNotRepaintAVT100(t *testing.T) {
	t.Parallel()
	term := dialects()["vt100"].start(t, "demo")
	term.waitFor("Method")
	typed := "host"
	term.send(right, tab, tab, typed)
	term.waitFor(" " + typed)
	term.waitForFrame()
	before := len(term.raw())
	for _, letter := range "names" {
		term.send(string(letter))
		typed += string(letter)
		term.waitFor(" " + typed)
	}
	// The frame before the first letter may still have been on its way.
	repaints := bytes.Count(term.raw()[before:], []byte("spsauth"))
	if repaints > 1 {
		t.Errorf("five letters took %d whole frames", repaints)
	}
}

func TestConsoleF3LeavesTheGuidedSetUp(t *testing.T) {
	t.Parallel()
	term := dialects()["linux"].start(t, "setup", "--demo")
	term.waitFor("Step 1 of")
	term.send(f3)
	term.waitFor("[1 Login]")
}

// withoutAlternateScreen returns what such a terminal shows after the output and a shell's prompt.
func withoutAlternateScreen(t *testing.T, output []byte) string {
	t.Helper()
	emulator := vt.NewEmulator(80, 24)
	defer emulator.InputPipe().(io.Closer).Close()
	go func() { _, _ = io.Copy(io.Discard, emulator) }()
	_, err := emulator.Write(append(bytes.ReplaceAll(output, []byte("[?1049"), []byte("[?9999")), '$'))
	check(t, err)
	return strings.TrimSpace(emulator.String())
}
