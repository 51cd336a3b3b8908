package screens

import (
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

// TestRandomKeys looks for panics, hangs, overflowing frames and escapes that reach the terminal.
func TestRandomKeys(t *testing.T) {
	keys := strings.Fields(`enter enter enter tab tab tab down down down up left right right space esc esc pgdown backspace
		ctrl+s ctrl+s c c y y n d u v m r a p g G / 1 2 3 4 5 alt+5 f1 ctrl+r ctrl+x ctrl+p ctrl+n ctrl+l ctrl+z ctrl+z ctrl+y alt+r ctrl+k shift+tab`)
	sizes := [][2]int{{60, 16}, {80, 24}, {80, 16}, {61, 17}, {130, 16}, {140, 40}}
	scenarios := []string{"fresh", "ad", "posix", "radius", "x509", "v8"}
	for seed := range uint64(6) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Chdir(t.TempDir())
			random := rand.New(rand.NewPCG(seed, 1))
			u := edit(t, scenarios[seed%6])
			var trail []string
			defer func() {
				if p := recover(); p != nil {
					t.Fatalf("%v at %dx%d after %v\n%s", p, u.width, u.height, trail[max(0, len(trail)-25):], debug.Stack())
				}
			}()
			for range 400 {
				u.hurried = random.IntN(3) == 0
				switch n := random.IntN(100); {
				case n < 5:
					size := sizes[random.IntN(len(sizes))]
					trail = append(trail, fmt.Sprint(size))
					u.resize(size[0], size[1])
				case n < 8:
					trail = append(trail, "paste")
					u.paste("日本\x1b]0;x\a\u202e")
				default:
					trail = append(trail, keys[random.IntN(len(keys))])
					u.press(trail[len(trail)-1])
				}
				content := u.View().Content
				lines := strings.Split(content, "\n")
				if len(lines) != u.height || strings.ContainsAny(content, "\a\u202e") {
					t.Fatalf("after %v:\n%q", trail[max(0, len(trail)-25):], content)
				}
				for _, line := range lines {
					if ansi.StringWidth(line) > u.width {
						t.Fatalf("too wide: %q", line)
					}
				}
			}
		})
	}
}
