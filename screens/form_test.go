package screens

import (
	"strings"
	"testing"
)

func TestTheFormFollowsEveryKey(t *testing.T) {
	following := []string{"● 1 change", "● Port", "✗ A port is", "ctrl+s review"}
	edit(t, "radius").to("Port").press("right").write("77").sees(following...).
		press("backspace backspace").sees("no changes").misses(following...)
}

func TestAWideWindowCatchesUpWhenTypingEnds(t *testing.T) {
	for name, end := range map[string]func(u *user){
		"next field": func(u *user) { u.press("tab") },
		"tab row":    func(u *user) { u.press("esc enter") },
		"dialog":     func(u *user) { u.press("f1 esc") },
		"paste":      func(u *user) { u.paste("0") },
	} {
		t.Run(name, func(t *testing.T) {
			waiting := []string{"✗ A port is", "1812 → 181277"}
			u := edit(t, "radius").resize(140, 40).to("Port").press("right").write("77").sees("● Port").
				misses(waiting...)
			end(u)
			u.sees(waiting...)
		})
	}
}

func TestInAWideWindowAnErrorGoesAsSoonAsItIsFixed(t *testing.T) {
	edit(t, "radius").resize(140, 40).to("Port").press("right").write("777").press("tab shift+tab backspace").
		sees("✗ A port is").
		press("backspace").misses("✗ A port is")
}

func TestTheReviewHasWhatIsStillBeingTyped(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").press("ctrl+s").sees("● 1 change", "10 → 3")
}

func TestAFieldShowsEachOfItsWarnings(t *testing.T) {
	edit(t, "ad").fill("Server 1", "new1.example.com").fill("Server 2", "new2.example.com").to("Bind password").
		sees("server, new1.example.com", "server, new2.example.com")
}

func TestTabGoesRoundAnyForm(t *testing.T) {
	for _, scenario := range []string{"fresh", "ad"} {
		u := edit(t, scenario).press("shift+tab")
		if !strings.Contains(u.focused(), "Require message") {
			t.Errorf("%s: Shift+Tab from the first field is not on the last:\n%s", scenario, u.screen())
		}
		if !strings.Contains(u.press("tab").focused(), "Method") {
			t.Errorf("%s: Tab from the last field is not on the first:\n%s", scenario, u.screen())
		}
	}
}

func TestAFormScrollsOnlyAsFarAsNeeded(t *testing.T) {
	u := edit(t, "ad").resize(140, 24).choose("Directory type", "POSIX").to("Require message")
	lines := strings.Split(u.screen(), "\n")
	const belowContent = 3 // the rule, the help and the hints
	if !strings.Contains(lines[len(lines)-belowContent-1], "┃") {
		t.Errorf("the cursor is not on the last line of the form:\n%s", u.screen())
	}
}
