package screens

import (
	"net/http"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func passwordHistory(n int) func(map[string]any) {
	return func(s map[string]any) { s["backend"].(map[string]any)["remember_previous_passwords"] = n }
}

// failing makes each request with that method and the end of its path suffer a fault.
func (u *user) failing(method, suffix string, fault sim.Fault) *user {
	u.server.Intercept(func(r sim.Request) sim.Fault {
		if r.Method == method && strings.HasSuffix(r.Path, suffix) {
			return fault
		}
		return sim.Fault{}
	})
	return u
}

func (u *user) committed(n int) *user {
	u.Helper()
	if got := len(u.server.Commits()); got != n || u.server.Locked() {
		u.Fatalf("%d commits, want %d; locked: %v\n%s", got, n, u.server.Locked(), u.screen())
	}
	return u
}

func TestTheRequestIsShownWithoutItsSecret(t *testing.T) {
	edit(t, "radius").fill("Shared secret", "hunter2!").press("ctrl+s").misses("hunter2!").
		press("v").sees("PUT /api/configuration/aaa/settings").press("G").sees("key of the new secret").
		misses("hunter2!")
}

func TestTheConfirmationDefaultsToNo(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").press("ctrl+s c enter").sees("Nothing has been sent yet").
		committed(0)
}

func TestARequiredMessageIsAskedFor(t *testing.T) {
	u := edit(t, "fresh").choose("Require message", "On").press("ctrl+s c").sees("A message is required").
		write("audit 7").press("enter y").sees("Applied").committed(1)
	if got := u.server.Commits()[0]; got != "audit 7" {
		t.Fatalf("the message is %q", got)
	}
}

func TestALockOutRiskNeedsTheNameTyped(t *testing.T) {
	edit(t, "x509").choose("Admin fallback", "Off").press("ctrl+s").sees("No sure way back").press("u").
		sees("Lock-out risks").press("c").
		write("yes").press("enter").sees("That is not its name").committed(0).
		press("ctrl+u").write("sps-demo").press("enter").sees("Applied").committed(1)
}

func TestAManagedHostIsAWarning(t *testing.T) {
	server := simulate(t, sim.Options{Roles: []string{"managed-host"}})
	launch(t, server, as(model.Admin, server)).fill("Password history", "3").press("ctrl+s").
		sees("central management node")
}

func TestARefusalKeepsTheDraft(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "x509"})
	launch(t, server, byCertificate(t, "aaa-only", server)).fill("Trusted CA", "no-such-list").review().press("c").
		write("sps-demo").press("enter").
		sees("Not applied", "trusted_ca").committed(0).press("esc").sees("no-such-list", "1 change")
}

func TestALockHeldElsewhereKeepsTheDraft(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3")
	release := u.server.HoldLock()
	u.commit().sees("Not applied", "Someone else has locked")
	release()
	u.press("enter c y").sees("Applied").committed(1)
}

func TestAChangeBySomeoneElseIsMergedAndReviewedAgain(t *testing.T) {
	edit(t, "fresh").fill("Expiry in days", "30").meddle(passwordHistory(5)).commit().
		sees("Someone else changed live", "0 → 30").committed(0).
		press("c y").sees("Applied").press("enter").sees("Password history 5", "Expiry in days 30")
}

func TestAConflictIsPutToTheUser(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3").meddle(passwordHistory(5)).commit().
		sees("Conflict 1 of 1", "Theirs 5", "Mine 3")
	u.press("m").sees("5 → 3").meddle(passwordHistory(6)).press("c y t").sees("no changes").committed(0)
}

func TestAnExpiredLoginAsksForThePassword(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3")
	u.server.ExpireSessions()
	u.commit().sees("Your draft is kept").write("wrong").press("enter").sees("refused the login").
		write(sim.Password).press("enter").sees("10 → 3").press("c y").sees("Applied").committed(1)
}

func TestALostReplyIsSettled(t *testing.T) {
	edit(t, "fresh").fill("Password history", "3").
		failing(http.MethodPut, "/transaction", sim.Fault{Kind: sim.Drop, After: true}).
		commit().sees("Find out whether", "Applied").committed(1)
}

func TestAnOutcomeThatCannotBeLearntIsUnknown(t *testing.T) {
	u := edit(t, "fresh").fill("Password history", "3")
	down := false
	u.server.Intercept(func(r sim.Request) sim.Fault {
		if down = down || r.Method == http.MethodPut && r.Path == "/api/transaction"; down {
			return sim.Fault{Kind: sim.Drop, After: true}
		}
		return sim.Fault{}
	})
	u.commit().sees("Unknown", "1 change")
	u.failing("", "", sim.Fault{}).press("enter").sees("already has all of your changes", "no changes")
}

func TestCancellingRollsBack(t *testing.T) {
	reached := make(chan struct{})
	u := edit(t, "fresh").fill("Password history", "3").
		failing(http.MethodPut, "/settings", sim.Fault{Kind: sim.Hang, After: true, Then: func() { close(reached) }})
	u.hurried = true
	u.commit()
	<-reached
	u.press("esc").patient().sees("Roll back", "Not applied").committed(0)
}
