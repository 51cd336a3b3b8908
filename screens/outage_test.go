package screens

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

// outage makes n requests suffer a fault, starting with the next commit request.
func (u *user) outage(n int, fault sim.Fault) *user {
	begun := false
	u.server.Intercept(func(r sim.Request) sim.Fault {
		if begun = begun || r.Method == http.MethodPut && r.Path == "/api/transaction"; begun && n > 0 {
			n--
			return fault
		}
		return sim.Fault{}
	})
	return u
}

func (u *user) endsWith(want error) {
	u.Helper()
	if err := u.close(nil, func(string) {}); !errors.Is(err, want) {
		u.Fatalf("the editor ended with %v, want %v", err, want)
	}
}

func (u *user) toExampleRADIUS() *user {
	return u.choose("Method", "RADIUS").fill("Server 1", "radius.example.com").fill("Shared secret", "s")
}

func TestStagedValuesAreNeverTakenForLive(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").outage(4, sim.Fault{Kind: sim.Gateway}).commit().sees("Unknown").
		press("enter").sees("10 → 3").committed(0).endsWith(nil)
	edit(t, "fresh").toExampleRADIUS().press("ctrl+s c y").outage(4, sim.Fault{Kind: sim.Gateway}).
		press("esc y").sees("Undone").backend("passwd")
}

func TestAGuardedCommitOfUnknownOutcomeIsUndone(t *testing.T) {
	for _, applied := range []bool{true, false} {
		u := edit(t, "fresh").press("esc 2").moveTo("down", "guest").press("d 1").toExampleRADIUS()
		u.outage(4, sim.Fault{Kind: sim.Gateway, After: applied}).press("ctrl+s c y").
			sees("outcome of the commit could not be found out").backend("passwd")
		if users := u.server.Keys(model.UsersCollection); len(users) != 5 {
			t.Errorf("applied %v: there are %d users", applied, len(users))
		}
		var unsettled error
		if applied {
			u.sees("guest is back, but needs a new password")
			unsettled = appliance.ErrNotRestored
		}
		u.press("enter").sees("radius.example.com").endsWith(unsettled)
	}
}

func TestAnUnsettledOutcomeOutlastsItsPage(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").outage(99, sim.Fault{Kind: sim.Gateway}).commit().press("esc").
		endsWith(appliance.ErrUnknown)
	edit(t, "fresh").toExampleRADIUS().press("ctrl+s c y").
		failing(http.MethodPost, "/transaction", sim.Fault{Kind: sim.Deny}).
		press("esc y").sees("NOT undone").press("enter").endsWith(appliance.ErrNotRestored)
}

func TestAnUndoneDraftComesBackWhole(t *testing.T) {
	u := edit(t, "fresh").press("esc 2").addUser("dana", "Dana-pass1", "auth-view").moveTo("down", "guest").
		press("d ctrl+s u m").write("tidy up").
		press("enter y esc y enter")
	if n := strings.Count(u.screen(), "guest"); n > 2 {
		t.Fatalf("guest is listed more than once:\n%s", u.screen())
	}
	u.press("ctrl+s").sees("tidy up", "Undone unless", "2 changes", "auth-view member dana", "search member guest").
		press("u c y").sees("Applied").
		logsIn("dana", "Dana-pass1", true).press("enter").misses("guest")
}

func TestTheChoiceToConfirmOutlastsAChangeOfDefault(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").press("ctrl+s u esc").toExampleRADIUS().press("ctrl+s").
		sees("Undone unless")
}

func TestNothingCoversTheConfirmation(t *testing.T) {
	server := simulate(t, sim.Options{Switches: sim.Switches{MethodChangeEndsSessions: true}})
	launch(t, server, as("operator", server)).toExampleRADIUS().press("esc 3 ctrl+s c").write(sim.Password).
		press("enter").
		write("sps-demo").press("enter").sees("It is undone in").misses("Log in again")
}

func TestTheReviewFitsTheSmallestWindow(t *testing.T) {
	u := edit(t, "posix").fill("Port", "1389").meddle(func(s map[string]any) { s["banner"] = "x" }).press("ctrl+s c y")
	defer u.server.HoldLock()()
	u.press("d").resize(60, 16).sees("Message")
}
