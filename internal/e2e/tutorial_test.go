//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
)

// scene is a step of the tutorial: keys, and the text that they lead to.
type scene struct {
	keys    string
	leadsTo string
	caption string // empty keeps the scene out of the animation
	seconds int
}

// tutorial is docs/tutorial.md from its second part on.
func tutorial() []scene {
	const altFour = "\x1b4"
	return []scene{
		{"", "Directory type", "The login settings, as they are live on the demo's appliance", 3},
		{f1 + "user base", "/ User base DN", "F1 finds a field by its name", 2},
		{enter + ctrlU + "ou=Staf,dc=example,dc=com", "ou=Staf,dc=example,dc=com", "A typo: Staf", 3},
		{ctrlT + "jsmith" + enter + sim.Password, "Test a login", "Ctrl+T tests a login before anything is committed", 2},
		{enter, "Secret", "", 0},
		{servers.BindPassword + enter, "enter go to the field", "The test catches it, and finds the base that works", 4},
		{enter, "Login test:", "Enter goes to the field", 3},
		{ctrlZ, "no changes", "Ctrl+Z undoes the typo", 2},
		{f1 + "nested" + enter + right, "1 change", "A real change: nested groups", 3},
		{ctrlT, "Who gains and loses", "Ctrl+T again asks nothing, and passes", 3},
		{f2, "kchen, rvale gain write on AAA", "Ctrl+S reviews it: two more people would be administrators", 5},
		{"c", "Commit 1 change", "", 0},
		{"y", "It is undone in", "Committed. Without a new login, it undoes itself", 4},
		{escape, "back now?", "", 0},
		{"y", "Undone at your request", "Or undo it at once", 4},
		{enter + altFour, "Undone on request", "The history has both, and can revert any commit", 4},
		{f2, "Nothing has been sent", "", 0},
		{"cy", "It is undone in", "", 0},
		{enter, "Confirmed", "", 0},
	}
}

// TestTutorial does the tutorial. docs/pictures/make.sh keeps its animation.
func TestTutorial(t *testing.T) {
	t.Parallel()
	v := visit{terminal: startTerminal(t, command(t, "spsauth", "demo", "--scenario", "ad"))}
	var recording film
	for _, s := range tutorial() {
		v.reach(s.leadsTo, s.keys)
		if *picturesIn != "" && s.caption != "" {
			time.Sleep(200 * time.Millisecond) // The text that was awaited may be only the start of a frame.
			recording.add(v.terminal, s.caption, time.Duration(s.seconds)*time.Second)
		}
	}
	v.send("q")
	v.wantExit(0)
	if *picturesIn != "" {
		check(t, os.WriteFile(filepath.Join(*picturesIn, "tutorial.svg"), []byte(recording.svg()), 0o644))
	}
}
