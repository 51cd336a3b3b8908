package probe

import "testing"

func TestAStepThatIsNotKnownHasItsCommand(t *testing.T) {
	const command = "openssl s_client -brief -connect dc1.example.com:636"
	log := newStepLog("", nil)
	log.root.record(stepTLS, notKnown("the handshake failed.", "See whether OpenSSL connects: "+command))
	log.root.record(stepUserBase, failed("It is not there.", "The server has: openssl rand"))
	steps := log.report().Steps
	if steps[0].Command != command || steps[1].Command != "" {
		t.Errorf("the commands are %q and %q", steps[0].Command, steps[1].Command)
	}
}
