package screens

import (
	"fmt"
	"strings"
	"testing"
)

// These guard what keeps a key cheap on a slow link. BenchmarkForm, in internal/e2e, counts the bytes.

// redrawn returns the lines of the screen that a step alters, colours included.
func (u *user) redrawn(step func()) (lines []string) {
	before := strings.Split(u.View().Content, "\n")
	step()
	for i, line := range strings.Split(u.View().Content, "\n") {
		if line != before[i] {
			lines = append(lines, line)
		}
	}
	return lines
}

func TestACharacterRedrawsOnlyItsFieldAndTheCount(t *testing.T) {
	for _, size := range [][2]int{{80, 24}, {140, 40}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			u := edit(t, "ad").resize(size[0], size[1])
			for n, label := range []string{"Server 1", "Port", "Bind name", "Bind password", "User base DN"} {
				u.to(label)
				for _, character := range "7 7=" {
					for _, line := range u.redrawn(func() { u.write(string(character)) }) {
						if !strings.Contains(line, "┃") && !strings.Contains(line, "spsauth") {
							t.Fatalf("%q in %s redrew %q in:\n%s", character, label, line, u.screen())
						}
					}
				}
				u.sees(fmt.Sprint(n+1, " change"))
			}
		})
	}
}

func TestThePageCatchesUpWhenTypingEnds(t *testing.T) {
	for name, end := range map[string]func(u *user){
		"next field": func(u *user) { u.press("tab") },
		"tab row":    func(u *user) { u.press("esc enter") },
		"dialog":     func(u *user) { u.press("f1 esc") },
		"paste":      func(u *user) { u.paste("0") },
	} {
		t.Run(name, func(t *testing.T) {
			waiting := []string{"● 1 change", "● Port", "✗ A port is", "ctrl+s review", "1812 → 181277"}
			u := edit(t, "radius").resize(140, 40).to("Port").write("77").sees("1 change").misses(waiting...)
			end(u)
			u.sees(waiting...)
		})
	}
}

func TestTheReviewHasWhatIsStillBeingTyped(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").press("ctrl+s").sees("● 1 change", "10 → 3")
}

func TestAnErrorGoesAsSoonAsItIsMendedAndNothingMoves(t *testing.T) {
	u := edit(t, "radius").to("Port").write("777").press("tab shift+tab backspace").sees("✗ A port is")
	lineOf := func(text string) int {
		above, _, _ := strings.Cut(u.screen(), text)
		return strings.Count(above, "\n")
	}
	was := lineOf("Shared secret")
	if u.press("backspace").misses("✗"); lineOf("Shared secret") != was {
		t.Fatalf("the rows moved during typing:\n%s", u.screen())
	}
	u.press("backspace").sees("no changes").misses("● no changes")
	if u.press("tab"); lineOf("Shared secret") >= was {
		t.Fatalf("the error's lines stayed:\n%s", u.screen())
	}
}

func TestAFieldShowsOneWarningAndTheReviewAll(t *testing.T) {
	edit(t, "ad").fill("Server 1", "new1.example.com").fill("Server 2", "new2.example.com").to("Bind password").
		sees("new1.example.com. The review has 1 more.").misses("server, new2.example.com").
		press("ctrl+s").sees("server, new1.example.com", "server, new2.example.com")
}

func TestOnlyAShortFormGoesRound(t *testing.T) {
	for scenario, want := range map[string]string{"fresh": "Require message", "ad": "Method"} {
		if u := edit(t, scenario).press("shift+tab"); !strings.Contains(u.focused(), want) {
			t.Errorf("%s: Shift+Tab from the first field is not on %s:\n%s", scenario, want, u.screen())
		}
	}
	if u := edit(t, "ad").to("Require message").press("tab"); !strings.Contains(u.focused(), "Require message") {
		t.Errorf("Tab left the last field:\n%s", u.screen())
	}
}

func TestBesideTheReviewAFormScrollsSeldom(t *testing.T) {
	u := edit(t, "ad").resize(140, 24).choose("Directory type", "POSIX")
	scrolls := 0
	for range 60 {
		if len(u.redrawn(func() { u.press("tab") })) > 10 {
			scrolls++
		}
		if u.focused() == "" {
			t.Fatalf("the cursor is out of view:\n%s", u.screen())
		}
	}
	if u.sees("Require message"); scrolls == 0 || scrolls > 3 {
		t.Errorf("the form scrolled %d times on the way down", scrolls)
	}
}
