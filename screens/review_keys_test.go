package screens

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/model"
)

// lastStep opens the review as the guided set-up does.
func (u *user) lastStep() *user {
	u.intents().ReviewAs("Step 5 of 5: Review and commit")
	return u.press("g").sees("Review and commit")
}

func TestEnterOnTheLastStepOfTheSetupCommitsAfterTheQuestion(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3").lastStep().sees("enter commit", "space go to field")
	u.press("enter").sees("Commit 1 change").committed(0).press("y").sees("Applied").committed(1)
}

func TestEnterOnTheLastStepLeadsToAnErrorThatBlocksTheCommit(t *testing.T) {
	edit(t, "fresh").fill("Expiry in days", "999").lastStep().sees("enter go to field").misses("enter commit")
}

func (u *user) hasCopied(part string) *user {
	u.Helper()
	if !strings.Contains(fmt.Sprint(u.copied), part) {
		u.Fatalf("copied %q, want %q in it\n%s", u.copied, part, u.screen())
	}
	return u
}

func TestAFoldOpensAndClosesByTheSameKey(t *testing.T) {
	u := edit(t, "posix").choose("Backend", "Local").press("ctrl+s").sees("1 change,", "follow from this").
		misses("User base DN")
	for _, key := range []string{"enter", "space"} {
		u.moveTo("down", "follow from this").press(key).sees("User base DN", "enter close").press(key).
			misses("User base DN")
	}
}

func TestTheFirstScreenOfABackendSwitchShowsAccessAndWhatTheUserDid(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{}).toDemoDirectory().try("jsmith", sim.Password).press("ctrl+s")
	u.sees("operator loses write on AAA", "Local → LDAP", "Server 1", "User base DN", "Group base DN")
}

func TestALostLetterIsPointedAt(t *testing.T) {
	u := edit(t, "posix").resize(140, 40).to("User base DN").press("backspace ctrl+s")
	lines := strings.Split(u.screen(), "\n")
	i := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "dc=com →") })
	if i < 0 || strings.TrimSpace(strings.ReplaceAll(lines[i+1], "┃", "")) != "^" {
		t.Fatal(u.screen())
	}
}

func TestTheKeyThatOpenedAViewOfTheReviewClosesIt(t *testing.T) {
	u := edit(t, "fresh").press("esc 2").addUser("new", "Long-Passw0rd!", "auth-view").press("ctrl+s")
	u.press("v").sees("What will be sent").press("y").hasCopied("POST /api/").press("v").sees("1 change. Nothing")
	u.press("enter").sees("Who is affected").press("enter").sees("Nothing has been sent yet")
}

func TestTheReviewCopiesAValueButNoSecret(t *testing.T) {
	u := edit(t, "radius").fill("Port", "1645").fill("Shared secret", "hunter2!").press("ctrl+s")
	u.moveTo("down", "(new secret)").press("y").sees("A secret is never copied")
	u.moveTo("up", "1812 → 1645").press("y").hasCopied("1645")
}

func TestTheHistoryFoldsAndTheWaysBackCanBeCopied(t *testing.T) {
	u := rehearse(t, model.Admin, sim.Options{Scenario: "posix"}).choose("Backend", "Local")
	u.press("ctrl+s c").answer(servers.BindPassword).press("y").sees("It is undone in").
		press("ctrl+k").hasCopied("revert 1")
	u.press("esc y enter alt+r y esc 4 G").sees("follow from this").misses("Server 1")
	u.press("space").sees("Server 1").press("space").misses("Server 1")
	u.press("enter").sees("History entry 1", "User base DN").press("enter").misses("History entry 1")
	u.press("g y").hasCopied("revert 2")
}
