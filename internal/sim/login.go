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
	auth := s.authenticatorFor(c.URL.Query().Get("login_method"))
	given, refused := auth.credentialsIn(c.Request)
	if refused != nil {
		return reply{}, refused
	}
	if s.options.SetupStatus != setupCompleted {
		return reply{}, loginFailure("The appliance has not completed its set-up.")
	}
	user := given.user
	if time.Since(s.failures[user].last) > lockOutTime {
		delete(s.failures, user)
	}
	if s.failures[user].count >= maxFailedLogins {
		return reply{}, loginFailure("Too many failed logins; this user is locked out.")
	}
	var inGroup func(string) bool
	var err error
	s.unlocked(func() { inGroup, err = auth.authenticate(c.Context(), given) })
	if err != nil {
		s.failures[user] = failedLogins{s.failures[user].count + 1, time.Now()}
		return reply{}, loginFailure("The credentials were not accepted. The simulator's reason: " + err.Error())
	}
	delete(s.failures, user)

	cookie := &http.Cookie{Name: cookieName, Value: randomHex(20), Path: "/", Secure: true, HttpOnly: true}
	if s.options.Switches.ExpiredCookie {
		cookie.Expires = time.Now().Add(-time.Hour)
	}
	s.sessions[cookie.Value] = &session{user: user, grants: s.grants(inGroup), lastUsed: time.Now()}
	return reply{cookie: cookie}, nil
}

// unlocked lets other requests run while a handler waits for the network.
func (s *Server) unlocked(wait func()) {
	s.mu.Unlock()
	defer s.mu.Lock()
	wait()
}

func (s *Server) loginTypes(call) (reply, *refusal) {
	auth := s.authenticatorFor(localMethod)
	var names []string
	if auth.takesPasswordOf(administrator) {
		names = append(names, "basic")
	}
	if auth.takesCertificates() {
		names = append(names, "x509")
	}
	if s.options.Switches.TypesAsList {
		return reply{fields: object{"types": names}}, nil
	}
	types := object{}
	for _, name := range names {
		types[name] = object{"href": "/api/authentication?type=" + name}
	}
	return reply{fields: object{"types": types}}, nil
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
