package sim

import (
	"testing"
	"time"
)

func TestPasswordLogin(t *testing.T) {
	c := connect(t, start(t, Options{Roles: []string{"managed-host"}}))
	challenge := c.get("/api/authentication").want(401, "Unauthenticated").header.Get("WWW-Authenticate")
	equal(t, "challenge", challenge[:5], "Basic")
	c.get(settingsURL).want(401, "Unauthenticated")
	c.get("/api/info").want(200, "sps-demo", "example.com").without("firmware_version")
	c.password("admin", "wrong").want(401, "AuthenticationFailure")
	c.password("nobody", Password).want(401, "AuthenticationFailure")
	c.password("admin", Password).want(200)
	equal(t, "cookie length", len(c.cookie.Value), 40)
	c.get("/api/info").want(200, "6.2.0", "managed-host")
	equal(t, "connections", c.server.Connections(), 1)
}

func TestFiveFailedLoginsLockTheUserOut(t *testing.T) {
	c := connect(t, start(t, Options{}))
	for _, round := range []struct{ failures, status int }{{4, 200}, {4, 200}, {5, 401}} {
		for range round.failures {
			c.password("operator", "wrong").want(401)
		}
		c.password("operator", Password).want(round.status)
	}
	c.password("admin", Password).want(200)
}

func TestPrivilegesFollowTheACLs(t *testing.T) {
	s := start(t, Options{Switches: Switches{ConcurrentTransactions: true}})
	for user, want := range map[string][4]int{
		"admin":    {200, 200, 200, 201},
		"operator": {200, 200, 200, 201},
		"aaa-only": {200, 403, 200, 201},
		"auditor":  {200, 403, 403, 403},
		"guest":    {403, 403, 403, 403},
	} {
		c := logIn(t, s, user)
		c.post(transactionRoute, "{}")
		equal(t, user, [4]int{
			c.get(settingsURL).status, c.get(caListsURL).status,
			c.put(settingsURL, edited(s)).status, c.post(passwordsURL, `{"plain": "x"}`).status,
		}, want)
	}
	logIn(t, s, "operator").post(caListsURL, "{}").want(403, "Unauthorized")
}

func TestNobodyLogsInBeforeSetup(t *testing.T) {
	c := connect(t, start(t, Options{SetupStatus: "uninitialized"}))
	c.get("/api/setup").want(200, `"status": "uninitialized"`)
	c.password("admin", Password).want(401)
}

func TestExpiredCookieStillWorks(t *testing.T) {
	c := logIn(t, start(t, Options{Switches: Switches{ExpiredCookie: true}}), "admin")
	equal(t, "expired", !c.cookie.Expires.IsZero() && c.cookie.Expires.Before(time.Now()), true)
	c.get(settingsURL).want(200)
}

func TestMethodChangeMayEndSessions(t *testing.T) {
	for _, tc := range []struct {
		ends   bool
		status int
	}{{false, 200}, {true, 401}} {
		s := start(t, Options{Scenario: "radius", Switches: Switches{MethodChangeEndsSessions: tc.ends}})
		c := editing(t, s)
		c.put(settingsURL, edited(s, "method", `{"selection": "passwd"}`)).want(200)
		c.commit().want(200)
		c.get(settingsURL).want(tc.status)
	}
}
