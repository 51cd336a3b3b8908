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

func TestALongTextShowsThatItIsCut(t *testing.T) {
	in := NewInput(NewTheme(false), "cn=safeguard-login,ou=Service Accounts,dc=corp,dc=example,dc=org")
	if got, want := ansi.Strip(in.View(20)), "…,dc=example,dc=org "; got != want {
		t.Errorf("at the end: %q, want %q", got, want)
	}
	in.Update(tea.KeyPressMsg{Code: tea.KeyHome})
	if got, want := ansi.Strip(in.View(20)), "cn=safeguard-login,…"; got != want {
		t.Errorf("at the start: %q, want %q", got, want)
	}
}
