package screens

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func TestUndoTakesBackOneEditAndRedoMakesItAgain(t *testing.T) {
	u := edit(t, "fresh").press("ctrl+z").sees("no edit to undo").
		choose("Password strength", "Strong").fill("Expiry in days", "365")
	u.press("ctrl+z").sees("Expiry in days 0", "◉ Strong", "Undone in the draft: Expiry in days.")
	u.press("ctrl+z").sees("no changes", "◉ Good")
	u.press("ctrl+y ctrl+y").sees("Expiry in days 365", "◉ Strong").press("ctrl+y").sees("no undone edit")
	u.press("ctrl+z").choose("Dictionary check", "On").press("ctrl+y").sees("no undone edit", "Expiry in days 0")
}

func TestUndoGoesThroughLoadsResetsAndTheUsersTab(t *testing.T) {
	path := filepath.Join(t.TempDir(), "login.yaml")
	u := edit(t, "fresh").fill("Password history", "7").press("ctrl+f ctrl+u").write(path).press("enter")
	if _, err := os.Stat(path); err != nil {
		t.Fatal(err)
	}
	u.fill("Password history", "3").press("alt+2").addUser("dana", "Dana-pass1", "auth-view").
		press("alt+1 ctrl+o").write(path).press("enter").sees("Password history 7").
		press("alt+r y").sees("no changes")

	u.press("ctrl+z alt+1").sees("Password history 7")
	u.press("ctrl+z").sees("Password history 3")
	u.press("ctrl+z").sees("[2 Users]", "Undone in the draft: the members of auth-view.")
	u.press("ctrl+z").misses("+ dana")
	u.press("ctrl+y ctrl+y").commit().sees("Applied").logsIn("dana", "Dana-pass1", true)
	u.press("enter ctrl+z").sees("no edit to undo", "no changes")
}

func TestUndoOnAPageSaysWhereItWorks(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").press("ctrl+s ctrl+z").sees("only on a tab", "10 → 3").
		press("alt+1 ctrl+z").sees("no changes")
}

func TestUndoKeepsWhatWasReadSinceTheEdit(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").press("alt+2").sees("operator").
		press("ctrl+z").sees("Password history 10").press("alt+2").sees("operator", "no changes")
}

func TestUndoNeverTakesBackSomeoneElsesCommit(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").
		meddle(func(settings map[string]any) { settings["require_commitlog"] = true }).
		press("ctrl+l ctrl+z").sees("no edit to undo", "Password history 3")
}

func TestOneKeyReachesATabFromAFieldOrAPage(t *testing.T) {
	u := edit(t, "fresh").sees("alt+1..5").fill("Password history", "3").press("alt+3").sees("[3 Access]")
	u.press("ctrl+s alt+4").sees("[4 History]").press("alt+1").sees("Password history 3")
}

func TestOneKeyReachesATabFromAnyDialog(t *testing.T) {
	for keys, title := range map[string]string{
		"ctrl+o":              "Load",
		"alt+r":               "Reset",
		"f1 h":                "Keys and fields",
		"ctrl+t":              "login",
		"ctrl+s c":            "Commit 1 change",
		"alt+2 a":             "Add a user",
		"alt+2 enter space /": "Groups of",
	} {
		t.Run(keys, func(t *testing.T) {
			u := edit(t, "fresh").fill("Password history", "3").press(keys).sees("╭─", title)
			u.press("alt+4").sees("[4 History]", "1 change").misses("╭─").committed(0)
		})
	}
}

func TestOneKeyReachesATabFromADialogOverADialog(t *testing.T) {
	edit(t, "radius").press("ctrl+t enter enter").sees(asksForSecret).
		press("alt+3").sees("[3 Access]").misses("╭─", "✗")
}

func TestATabKeyCancelsTheWorkOfADialog(t *testing.T) {
	reached := make(chan struct{})
	u := edit(t, "fresh").fill("Password history", "3").
		failing(http.MethodGet, "/settings", sim.Fault{Kind: sim.Hang, Then: func() { close(reached) }})
	u.hurried = true
	u.press("ctrl+l").sees("Please wait")
	<-reached
	u.press("alt+2").patient().sees("[2 Users]", "operator", "1 change").misses("Please wait", "✗")
}

func TestATabKeyCancelsALoginTest(t *testing.T) {
	u := onDemoDirectory(t).press("ctrl+t").enters("jsmith").write(sim.Password)
	u.hurried = true
	u.press("enter").until(func() bool { return u.nav.topPage() != nil })
	u.sees("Testing the login").press("alt+2").patient().sees("[2 Users]")
	if verdict := u.rooms.draft.Change().Test.Report.Verdict; verdict != "" {
		t.Errorf("the cancelled test ended with %q", verdict)
	}
}

func TestATabKeyCancelsAStepOfTheSetup(t *testing.T) {
	u := edit(t, "fresh").press("f3 right enter")
	u.hurried = true
	u.press("enter").write("typed ahead").press("alt+2").patient().sees("[2 Users]").misses("Step ")
	u.press("alt+1 f3").sees("Step 1 of").misses("typed ahead")
}

func TestNoKeyLeavesACountdownForATab(t *testing.T) {
	edit(t, "fresh").choose("Method", "RADIUS").fill("Server 1", "127.0.0.1").fill("Shared secret", "s!").
		press("ctrl+s c y").sees("Confirm").press("alt+2").sees("A commit is under way").misses("[2 Users]").
		press("f1").sees("╭─ Keys").press("alt+2").sees("A commit is under way").misses("[2 Users]")
}

func TestHelpFindsAFieldByItsName(t *testing.T) {
	u := edit(t, "fresh").press("alt+3 f1").write("history").moveTo("down", "Password history").press("enter")
	if !strings.Contains(u.focused(), "Password history") {
		t.Errorf("the cursor is on %q", u.focused())
	}
	u.press("f1").write("bind pass").sees("when Backend is LDAP").press("enter").sees("appears when Backend is LDAP")
	if !strings.Contains(u.focused(), "Backend") {
		t.Errorf("the cursor is on %q", u.focused())
	}
}

func TestTheKeyThatOpenedAViewClosesIt(t *testing.T) {
	u := edit(t, "fresh").press("f1").sees("Keys and fields").press("f1").misses("Keys and fields")
	u.press("alt+3 enter").misses("[3 Access]").press("enter").sees("[3 Access]")
	u.options.Demo = []string{"Nothing here is real."}
	u.press("f4").sees("Nothing here is real.").press("f4").misses("Nothing here is real.")
}

func TestViewsAnswerToLeftAndRight(t *testing.T) {
	edit(t, "fresh").press("alt+2 right").sees("◉ Groups").press("left").sees("◉ Users").
		press("3 left").sees("◉ Matrix").press("right left").sees("◉ Matrix").press("left").sees("◉ By user")
}

func TestTheGroupPickerKeepsAFilterOnEnterAndCancelsOnEsc(t *testing.T) {
	u := edit(t, "fresh").press("alt+2").moveTo("down", "guest").press("enter /").write("ssh-").
		press("enter").sees("Groups of guest", "/ssh-").misses("[ ] rdp-view")
	u.press("space down space esc esc").misses("Groups of guest").sees("no changes")
	u.press("enter /").write("ssh-").press("enter space down space enter")
	if n := len(u.changes()); n != 2 {
		t.Errorf("two ticks made %d changes", n)
	}
	u.press("ctrl+z").sees("no changes")
}

func TestCopyTakesNamesFingerprintsAndErrors(t *testing.T) {
	server := simulate(t, sim.Options{})
	options := as(model.Admin, server)
	options.Profile.Fingerprint = ""
	u := launch(t, server, options).press("ctrl+k")
	if "SHA256:"+u.copied != server.Fingerprint() {
		t.Errorf("copied %q, want %q", u.copied, server.Fingerprint())
	}
	u = edit(t, "fresh").press("alt+2").moveTo("down", "operator").press("y").sees("clipboard")
	if u.copied != "operator" {
		t.Errorf("copied %q", u.copied)
	}
	u.notices.Complain(os.ErrDeadlineExceeded)
	said := u.notices.current.text
	if u.press("ctrl+k"); u.copied != said {
		t.Errorf("copied %q, want %q", u.copied, said)
	}
}

func TestAWeakPasswordGetsAWarningWhereItIsTyped(t *testing.T) {
	edit(t, "fresh").choose("Password strength", "Strong").press("alt+2 a").enters("dana", "abc", "abc").
		sees("may refuse")
	edit(t, "fresh").press("f3").moveTo("enter", "Administrator 1").enters("dana", "abc").sees("may refuse")
}
