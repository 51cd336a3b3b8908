package sim

import (
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"
)

// Body returns the committed body at a path below /api/configuration, such as "aaa/settings", in
// write form: references are bare keys. It is nil if nothing is there.
func (s *Server) Body(path string) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	body := s.live[strings.Trim(path, "/")]
	if body == nil {
		return nil
	}
	return must(json.Marshal(body))
}

// Keys returns the sorted keys of a collection's committed items. The collection is a path below
// /api/configuration, such as "aaa/local_database/users".
func (s *Server) Keys(collection string) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	var keys []string
	for _, p := range s.live.children(strings.Trim(collection, "/")) {
		keys = append(keys, path.Base(p))
	}
	return keys
}

// Secret returns the committed password with that key.
func (s *Server) Secret(key string) (plain string, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	plain = s.live.secret(key)
	return plain, plain != ""
}

// StoreSecret stores a password for the next [Server.Change] to refer to, and returns its key.
func (s *Server) StoreSecret(plain string) (key string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	key = s.newKey(passwordsPath)
	s.setLive(s.live.with(tree{passwordsPath + "/" + key: object{"plain": plain}}))
	return key
}

// Change commits an edit as another administrator would, unchecked and whoever holds the lock. The
// body is in write form, with numbers as json.Number. Unknown keys that edit adds are tolerated by
// PUT from then on, in the variant where they were added. An open transaction that has read the
// path already, and writes it, fails to commit with MidAirCollision.
func (s *Server) Change(path string, edit func(body map[string]any)) error {
	path = strings.Trim(path, "/")
	current, _ := decode(s.Body(path))
	body, ok := current.(object)
	if !ok {
		return fmt.Errorf("change %s: there is no object at that path", path)
	}
	edit(body)
	data, err := json.Marshal(body)
	if err != nil {
		return fmt.Errorf("change %s: %w", path, err)
	}
	edited := must(decode(data))

	s.mu.Lock()
	defer s.mu.Unlock()
	r, _ := s.resourceAt(path)
	if r.check != nil {
		_, unknown := r.inspect(edited, current)
		for _, key := range unknown {
			s.planted[key.id] = true
		}
	}
	s.publish(s.live.with(tree{path: edited}))
	return nil
}

// HoldLock takes the configuration lock as the web interface does. Until release, which may be
// called more than once, no transaction can be opened or committed.
func (s *Server) HoldLock() (release func()) {
	add := func(n int) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.webLocks += n
	}
	add(1)
	return sync.OnceFunc(func() { add(-1) })
}

// Locked reports whether a transaction is open, a commit is late, or the web interface holds the lock.
func (s *Server) Locked() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.expireIdle()
	return s.lockedOutside() || s.anyTransaction()
}

// ExpireSessions ages every login session past the idle time-out, which cancels its transaction.
func (s *Server) ExpireSessions() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, login := range s.sessions {
		login.lastUsed = login.lastUsed.Add(-2 * idleTimeout)
	}
}

// Requests returns every request so far, faulted ones included.
func (s *Server) Requests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.requests)
}

// Connections counts the TCP connections accepted so far.
func (s *Server) Connections() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.connections
}

// Commits returns the message, possibly empty, of each commit made over HTTP. Change adds none.
func (s *Server) Commits() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.commits)
}
