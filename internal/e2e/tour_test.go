//go:build unix

package e2e

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

// More keys. Escape must be sent alone, and its effect awaited, or it reads as Alt with the next key.
const (
	escape = "\x1b"
	down   = "\x1b[B"
	f1     = "\x1bOP"
	f2     = "\x1bOQ"
	ctrlT  = "\x14"
	ctrlZ  = "\x1a"
	altR   = "\x1br"
)

// visit is one run of the binary on the tour of the screens.
type visit struct {
	*terminal
	look func(screen string, term *terminal)
}

// reach sends keys and waits for the text.
func (v visit) reach(text string, keys ...string) {
	v.t.Helper()
	v.send(keys...)
	v.waitFor(text)
}

// escapeTo presses Escape and waits for its effect. The text must first be gone, since the frame that
// replaces it may still be on its way.
func (v visit) escapeTo(text string) {
	v.t.Helper()
	v.waitUntil("the end of "+text, func(screen string) bool { return !strings.Contains(screen, text) })
	v.reach(text, escape)
}

// show reaches a screen and has it looked at.
func (v visit) show(screen, text string, keys ...string) {
	v.t.Helper()
	v.reach(text, keys...)
	v.look(screen, v.terminal)
}

// tour goes through every screen. start runs spsauth with the arguments in the terminal under test.
// What it waits for is ASCII, and fits 80x24.
func tour(t *testing.T, start func(t *testing.T, args ...string) *terminal, look func(screen string, term *terminal)) {
	for name, leg := range map[string]struct {
		args []string
		walk func(visit)
	}{
		"edit":    {[]string{"demo"}, walkEdit},
		"safety":  {[]string{"demo", "--scenario", "ad"}, walkSafety},
		"access":  {[]string{"demo", "--scenario", "x509"}, walkAccess},
		"objects": {[]string{"demo", "--scenario", "v8"}, walkObjects},
		"setup":   {[]string{"setup", "--demo"}, walkSetup},
		"connect": {nil, walkConnect},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			leg.walk(visit{start(t, leg.args...), look})
		})
	}
}

func walkEdit(v visit) {
	v.show("factory", "factory settings")
	v.show("error", "A port is a number", right, tab, tab, "radius1.example.com", tab, ctrlU, "70000", tab)
	v.show("editor", "+ Add server", shiftTab, ctrlU, "1812", tab, "example", tab, enter, "radius2.example.com", tab, tab, "example", tab)
	v.show("review", "Not tested yet", f2)
	v.show("request", "PUT /api", "v")
	v.escapeTo("Not tested yet")
	v.show("help", "Show the JSON", f1)
	v.escapeTo("Nothing has been sent")
	v.escapeTo("[1 Login]")
	v.show("question", "go back to live", altR)
	v.show("demo", "About the demo", "n", f4)
}

func walkSafety(v visit) {
	v.waitFor("Directory type")
	v.show("try", "Test a login", ctrlT, "jsmith", enter, sim.Password)
	v.reach("Secret", enter)
	v.show("test", "would log in", "demo-bind-secret", enter)
	v.reach("Directory type", enter)
	v.show("confirm", "It is undone in", tab, tab, tab, tab, ctrlU, "1", f2, "cy")
	v.escapeTo("back now?")
	v.show("undone", "Undone at your request", "y")
	v.reach("[1 Login]", enter)
	v.escapeTo("q quit")
	v.show("history", "Undone on request", "4")
}

func walkAccess(v visit) {
	v.waitFor("Trusted CA")
	v.escapeTo("q quit")
	v.show("history-empty", "No commit", "4")
	v.reach("aaa-only", "2")
	v.show("users", "policies-view", "G")
	v.show("membership", "Groups of", enter)
	v.reach("By group", enter, "3")
	v.show("access", "admin has every", tab)
	v.show("matrix", "auth-write: write on AAA", tab, tab, down, down)
	v.show("risk", "type the appliance's name", "1", tab, tab, tab, right, f2, "c")
}

func walkObjects(v visit) {
	v.show("objects", "LDAP server corp")
	v.show("object", "Add entry", down, down, down, enter)
}

func walkSetup(v visit) {
	v.show("setup", "Step 1 of")
	v.send(right, enter, enter)
	v.show("setup-connection", "Trust this CA", v.waitForMatch(`(localhost:\d+)\s`)[1], enter)
}

func walkConnect(v visit) {
	v.show("connect", "Log in with")
	v.show("trust", "Trust it?", startSimulator(v.t).URL(), tab, tab, "admin", tab, sim.Password, enter)
}
