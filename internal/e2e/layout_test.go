//go:build unix

package e2e

import (
	"regexp"
	"strings"
	"testing"

	"github.com/creack/pty"
)

// throughSizes makes the window tiny, usual, wide and usual again. The text must outlast each.
func (term *terminal) throughSizes(text string) {
	term.t.Helper()
	term.waitFor(text)
	term.resize(12, 8)
	term.waitFor("(12x8)")
	for _, size := range [][2]uint16{{80, 24}, {200, 50}, {80, 25}} {
		term.resize(size[0], size[1])
		term.waitForFrame()
		term.waitFor(text)
	}
}

func TestResizingKeepsAFormADialogAndACommit(t *testing.T) {
	t.Parallel()
	server := startSimulator(t)
	staged := hangWrites(server)
	term := startTerminal(t, editorOn(t, server))
	term.waitFor("Method")
	term.send(right, tab, tab, "radius.exa")
	term.throughSizes("radius.exa")
	term.send("mple.com", tab, tab, sharedSecret, f2)
	term.waitFor(radiusHost)
	term.send("u", "c")
	term.throughSizes("[ No ]")
	term.send("y")
	term.await("the write", staged)
	term.throughSizes("esc cancel")
	term.send(escape)
	term.waitFor("Not applied")
	if server.Locked() {
		t.Error("the configuration is still locked")
	}
}

// Over a slow link the window grows well before the editor hears of it, and the editor goes on scrolling.
func TestScreenIsWholeAfterScrollingWhileTheWindowGrows(t *testing.T) {
	t.Parallel()
	term := startTerminal(t, editorOn(t, startSimulator(t)))
	term.waitFor("Method")
	term.mu.Lock()
	term.emulator.Resize(140, 40)
	term.mu.Unlock()
	drawnBefore := len(term.raw())

	term.send(right, tab, tab, radiusHost)
	term.waitFor(radiusHost)
	if !regexp.MustCompile(`\x1b\[\d+;\d+r`).Match(term.raw()[drawnBefore:]) {
		t.Fatal("these keys no longer make the editor set a scrolling region; choose others that do")
	}
	check(t, pty.Setsize(term.pty, &pty.Winsize{Cols: 140, Rows: 40}))

	term.waitForFrame()
}

// waitForBox returns once a dialog shows the text and all its right edge is in one column.
func (term *terminal) waitForBox(text string) {
	term.t.Helper()
	term.waitUntil("a straight box around "+text, func(screen string) bool {
		e := term.emulator
		for y := range e.Height() {
			for x := range e.Width() {
				if e.CellAt(x, y).Content != "╮" {
					continue
				}
				end := y + 1
				for end < e.Height()-1 && e.CellAt(x, end).Content == "│" {
					end++
				}
				return e.CellAt(x, end).Content == "╯" && strings.Contains(screen, text)
			}
		}
		return false
	})
}

// wideName has characters of two columns, an emoji and a combining accent. The emulator combines
// none with an ASCII letter.
const wideName = "運用チーム🔑мои\u0306"

func TestWideCharactersKeepTheFrameAligned(t *testing.T) {
	t.Parallel()
	v := visit{terminal: startTerminal(t, command(t, "spsauth", "demo"))}
	v.waitFor("Method")
	v.reach("q quit", escape)
	v.reach("aaa-only", "2")
	v.reach("Add a group", tab, "a")
	v.send(wideName)
	v.waitForBox("運用チーム🔑")
	v.send(strings.Repeat("長", 60), "終")
	v.waitForBox("長終")
	v.send(ctrlU, wideName, enter)
	v.waitForBox("Members of 運用チーム🔑")
	v.reach("Members: none", enter)
	v.waitUntil("a straight line beside the list", func(string) bool {
		for x := range v.emulator.Width() {
			y := 5 // below the header and the views
			for v.emulator.CellAt(x, y).Content == "│" {
				y++
			}
			if y == v.emulator.Height()-3 {
				return true
			}
		}
		return false
	})
	v.waitForMatch(`\+ 運用チーム🔑мо\S+ +│`)
	v.waitForFrame()
}
