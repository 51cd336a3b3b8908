package sim

import (
	"net/http"
	"sync"
)

// lateCommit is a commit that has been accepted, and is not live yet.
type lateCommit struct {
	message string
	writes  tree
}

// FinishCommit makes the commit live that a [Fault] with Late has held back, if there is one.
func (s *Server) FinishCommit() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.late != nil {
		s.commits = append(s.commits, s.late.message)
		s.publish(s.live.with(s.late.writes))
		s.late = nil
	}
}

// Restart loses every login session and transaction, and a commit that is not live yet. Until booted,
// which may be called more than once, /api/setup says "booting" and any other request gets a 503.
func (s *Server) Restart() (booted func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.sessions)
	s.late = nil
	s.booting++
	return sync.OnceFunc(func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.booting--
	})
}

func stillBooting(w http.ResponseWriter) { sendPage(w, http.StatusServiceUnavailable) }

// Rename sets the host name that /api/info reports. The certificate stays as it is.
func (s *Server) Rename(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.name = name
}
