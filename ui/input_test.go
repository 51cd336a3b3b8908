package ui

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

func TestTheCursorOfALongTextStaysInView(t *testing.T) {
	keys := []struct {
		code  rune
		times int
	}{{tea.KeyLeft, 130}, {tea.KeyRight, 130}, {tea.KeyHome, 1}, {tea.KeyEnd, 1}, {tea.KeyLeft, 20}, {'x', 40}, {tea.KeyBackspace, 150}}
	for _, ascii := range []bool{false, true} {
		for _, text := range []string{strings.Repeat("ou=a b,", 17), strings.Repeat("漢字x", 40)} {
			for width := 16; width < 56; width += 13 {
				in := NewInput(NewTheme(ascii), text)
				for _, key := range keys {
					for range key.times {
						line := in.View(width)
						_, rest, _ := strings.Cut(line, "\x1b[7m")
						if under, _, _ := strings.Cut(rest, "\x1b"); under == "" || strings.ContainsAny(under, ".…") || ansi.StringWidth(line) > width {
							t.Fatalf("at width %d, before %q: %q", width, tea.Key{Code: key.code}, line)
						}
						press := tea.KeyPressMsg{Code: key.code}
						if key.code == 'x' {
							press.Text = "x"
						}
						in.Update(press)
					}
				}
			}
		}
	}
}

func TestALongTextMovesSeldomAndSaysThatItHas(t *testing.T) {
	const text, width = "cn=safeguard-login,ou=Service Accounts,dc=corp,dc=example,dc=org", 30
	in, shown, moves := NewInput(NewTheme(false), ""), "", 0
	for _, character := range text {
		in.Update(tea.KeyPressMsg{Code: character, Text: string(character)})
		line := strings.TrimSuffix(ansi.Strip(in.View(width)), " ")
		if line != shown+string(character) {
			moves++
		}
		shown = line
	}
	if tail, cut := strings.CutPrefix(shown, "…"); !cut || !strings.HasSuffix(text, tail) || moves > 2 {
		t.Errorf("%q is shown after %d moves", shown, moves)
	}
}
