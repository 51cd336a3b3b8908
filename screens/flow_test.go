package screens

import (
	"net/http"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

func TestLeavingAQuestionEndsItsFlowQuietly(t *testing.T) {
	for _, key := range []string{"esc", "ctrl+c"} {
		edit(t, "fresh").fill("Password history", "3").meddle(passwordHistory(5)).press("ctrl+l").
			sees("Conflict 1 of 1").
			press(key).misses("Conflict", "✗", "read from the appliance again").press("ctrl+s").sees("10 → 3")
		edit(t, "radius").press("ctrl+t enter enter").sees(asksForSecret).
			press(key).sees("Test a login").misses(asksForSecret, "✗").press(key).misses("Test a login")
	}
}

func TestCancellingAFlowsWorkKeepsTheDraft(t *testing.T) {
	reached := make(chan struct{})
	u := edit(t, "fresh").fill("Password history", "3").
		failing(http.MethodGet, "/settings", sim.Fault{Kind: sim.Hang, Then: func() { close(reached) }})
	u.hurried = true
	u.press("ctrl+l").sees("Reading live")
	<-reached
	u.press("esc").patient().misses("Please wait", "✗").sees("1 change")
}

func TestTheHintSaysThatTheNameCommits(t *testing.T) {
	edit(t, "x509").choose("Admin fallback", "Off").review().press("c").sees("Lock-out risk", "enter commit").
		press("enter").sees("Type your answer, or press Esc to cancel.").committed(0)
}
