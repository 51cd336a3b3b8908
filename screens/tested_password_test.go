package screens

import (
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
	"github.com/spsauth/spsauth/model"
)

const offersTestedPassword = "The test has used this password"

// testedOnActiveDirectory has a draft that is worth a guard, and has tried jsmith with a password.
func testedOnActiveDirectory(t *testing.T, password string) *user {
	t.Helper()
	u := rehearse(t, model.Admin, sim.Options{Scenario: "ad"}).choose("Nested groups", "On")
	return u.firstTest("jsmith", password).enters(u.server.Demo().AD.BindPassword)
}

func TestTheConfirmationOffersTheTestsPassword(t *testing.T) {
	u := testedOnActiveDirectory(t, sim.Password).press("ctrl+s c y")
	u.sees("It is undone in", "User jsmith", offersTestedPassword).misses(sim.Password).press("enter").sees("Confirmed")
}

func TestTypingReplacesTheOfferedPassword(t *testing.T) {
	u := testedOnActiveDirectory(t, sim.Password).press("ctrl+s c y").sees(offersTestedPassword)
	u.press("up down").misses(sim.Password).enters(sim.Password).sees("Confirmed")
}

func TestTheConfirmationOffersNoPasswordThatWasNotAccepted(t *testing.T) {
	testedOnActiveDirectory(t, "").press("ctrl+s c y").sees("It is undone in", "User jsmith").
		misses(offersTestedPassword, "••")
}

func TestTheTestsPasswordIsNotOfferedForAWeakerConnection(t *testing.T) {
	u := testedOnActiveDirectory(t, sim.Password).press("esc").choose("Check certificate", "Off")
	u.press("ctrl+s c y").sees("It is undone in", "User jsmith").misses(offersTestedPassword)
}

func TestATestedPasswordThatFailedToConfirmIsNotOfferedAgain(t *testing.T) {
	u := testedOnActiveDirectory(t, sim.Password).press("ctrl+s c y").sees(offersTestedPassword)
	u.server.Intercept(func(r sim.Request) sim.Fault {
		if r.Path == "/api/authentication" {
			return sim.Fault{Kind: sim.Fail}
		}
		return sim.Fault{}
	})
	u.press("enter").sees("✗").misses(offersTestedPassword)
	u.server.Intercept(nil)
	u.press("esc y").sees("Undone", "back to the draft").press("enter")
	u.press("ctrl+s c y").sees("It is undone in", "User jsmith").misses(offersTestedPassword, "••")
}

func TestAFailedStepIsNotRepeatedUnderAccess(t *testing.T) {
	u := onDemoDirectory(t).fill("User base DN", "dc=crop,dc=example").firstTest("jsmith", sim.Password)
	u.sees("✗ User base DN", "The review says why").misses("The directory could not be read")
	u.press("ctrl+s").sees("It is not known who gains or loses access")
}
