package sim

import "testing"

func commitLate(t *testing.T, s *Server) *client {
	t.Helper()
	c := editing(t, s)
	c.put(settingsURL, edited(s, expiry, "90")).want(200)
	s.Intercept(func(Request) Fault { return Fault{Kind: Gateway, Late: true} })
	c.commit().want(502)
	s.Intercept(nil)
	return c
}

func TestALateCommit(t *testing.T) {
	s := start(t, Options{})
	c := commitLate(t, s)
	c.get(transactionRoute).want(200, `"closed"`)
	c.delete(transactionRoute).want(409, "NoTransaction")
	c.get(settingsURL).want(200, `"expiration_days": 0`)
	c.post(transactionRoute, "").want(409, "WebGuiOrRpcApiConfigInProgress")
	s.FinishCommit()
	c.get(settingsURL).want(200, `"expiration_days": 90`)
	equal(t, "commits", len(s.Commits()), 1)
	equal(t, "locked", s.Locked(), false)
}

func TestARestart(t *testing.T) {
	s := start(t, Options{})
	c := commitLate(t, s)
	booted := s.Restart()
	c.get(setupRoute).want(200, `"booting"`)
	c.get(settingsURL).want(503)
	c.password(administrator, Password).want(503)
	booted()
	s.FinishCommit()
	c.get(setupRoute).want(200, `"completed"`)
	c.get(settingsURL).want(401)
	logIn(t, s, administrator).get(settingsURL).want(200, `"expiration_days": 0`)
}

func TestAnotherHostName(t *testing.T) {
	s := start(t, Options{})
	s.Rename("sps-b")
	connect(t, s).get("/api/info").want(200, `"hostname": "sps-b"`)
}
