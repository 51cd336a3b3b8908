package screens

import (
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

func TestEveryKeyThatEditsAsksAnAccountThatOnlyReads(t *testing.T) {
	server := simulate(t, sim.Options{})
	u := launch(t, server, as("auditor", server)).press("right").sees("edit anyway").press("enter").sees("◉ Password")
	u.to("Password history").press("backspace").sees("edit anyway").press("enter").sees("Password history 10")
	if len(u.changes()) > 0 {
		t.Fatalf("the draft has changed: %v", u.changes())
	}
	u.to("Method").press("right e right").sees("◉ RADIUS")
}

func TestAFormOpenedWhileReadOnlyCanBeEditedAnyway(t *testing.T) {
	server := simulate(t, sim.Options{Scenario: "v8", Switches: sim.Switches{UserInfo: true}})
	u := launch(t, server, as("auditor", server)).sees("read-only").press("enter")
	u.write("x").press("e").misses("read-only").press("backspace right")
	if len(u.changes()) == 0 {
		t.Fatalf("the form is still locked:\n%s", u.screen())
	}
}

func TestAListThatIsStillBeingReadSaysSo(t *testing.T) {
	server := simulate(t, sim.Options{})
	_, release := onlyAnswers(t, server, loginRoute, settingsRoute)
	u := hurry(t, server, as(model.Admin, server)).untilConnected()
	u.choose("Method", "X.509").to("Trusted CA").sees("still being read")
	release()
	u.patient().press("tab shift+tab").misses("still being read", "Type the key")
}
