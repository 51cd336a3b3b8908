package setup_test

import (
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

func TestARepeatedTestSaysThatACodeIsSpent(t *testing.T) {
	const line = "one-time code"
	u := start(t, "radius").next()
	u.fill("Shared secret (test)", u.demo.RADIUSSecret).goTo("A test login").misses(line)
	u.fill("Test user", "operator").fill("Their password", "spent").next().sees("failure: ")
	u.backTo("A test login").sees(line).fill("Their password", sim.Password).passesTest("operator")
}
