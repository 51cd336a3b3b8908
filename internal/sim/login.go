package sim

import (
	"maps"
	"net/http"
	"time"
)

const (
	cookieName      = "session_id"
	idleTimeout     = 20 * time.Minute
	maxFailedLogins = 5
	lockOutTime     = 10 * time.Minute
)

// session is one login. Its grants are fixed when it begins, and its transaction ends with it.
type session struct {
	user        string
	grants      []ACL
	lastUsed    time.Time
	transaction *transaction
}

type failedLogins struct {
	count int
	last  time.Time
}

func (s *Server) logIn(c call) (reply, *refusal) {
	user, proven, refused := s.credentials(c.Request)
	if refused != nil {
		return reply{}, refused
	}
	if s.options.SetupStatus != setupCompleted {
		return reply{}, loginFailure("The appliance has not completed its set-up.")
	}
	failed := s.failures[user]
	if time.Since(failed.last) > lockOutTime {
		failed.count = 0
	}
	if failed.count >= maxFailedLogins {
		return reply{}, loginFailure("Too many failed logins; this user is locked out.")
	}
	groups, exists := s.live.groupsOf(user)
	if !exists || !proven {
		s.failures[user] = failedLogins{failed.count + 1, time.Now()}
		return reply{}, loginFailure("The credentials were not accepted.")
	}
	delete(s.failures, user)

	cookie := &http.Cookie{Name: cookieName, Value: randomHex(20), Path: "/", Secure: true, HttpOnly: true}
	if s.options.Switches.ExpiredCookie {
		cookie.Expires = time.Now().Add(-time.Hour)
	}
	s.sessions[cookie.Value] = &session{user: user, grants: s.grants(groups), lastUsed: time.Now()}
	return reply{cookie: cookie}, nil
}

// credentials returns who the request claims to be, and whether it has proved that.
func (s *Server) credentials(r *http.Request) (user string, proven bool, refused *refusal) {
	if r.URL.Query().Get("type") == "x509" {
		if len(r.TLS.PeerCertificates) == 0 {
			return "", false, loginFailure("No client certificate was presented.")
		}
		cert := r.TLS.PeerCertificates[0]
		return cert.Subject.CommonName, s.pki.staff.vouchesForClient(cert), nil
	}
	user, password, ok := r.BasicAuth()
	if !ok {
		return "", false, unauthenticated()
	}
	return user, s.live.acceptsPassword(user, password), nil
}

func (s *Server) loginTypes(call) (reply, *refusal) {
	if s.options.Switches.TypesAsList {
		return reply{fields: object{"types": []string{"basic", "x509"}}}, nil
	}
	return reply{fields: object{"types": object{
		"basic": object{"href": "/api/authentication?type=basic"},
		"x509":  object{"href": "/api/authentication?type=x509"},
	}}}, nil
}

// resume returns the request's login session, or nil, and counts the request as activity.
func (s *Server) resume(r *http.Request) *session {
	s.expireIdle()
	cookie, err := r.Cookie(cookieName)
	if err != nil {
		return nil
	}
	login := s.sessions[cookie.Value]
	if login != nil {
		login.lastUsed = time.Now()
	}
	return login
}

func (s *Server) expireIdle() {
	maps.DeleteFunc(s.sessions, func(_ string, login *session) bool { return time.Since(login.lastUsed) > idleTimeout })
}
