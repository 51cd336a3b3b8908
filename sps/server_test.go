package sps

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const testSession = "0123456789abcdef0123456789abcdef01234567"

// routes maps "METHOD /escaped/path" to its handler. Anything else is a 404.
type routes map[string]http.HandlerFunc

type server struct {
	*httptest.Server
	connections atomic.Int32
	mu          sync.Mutex
	requests    []string
}

// serve starts a TLS server on loopback and returns a client that pins it.
func serve(t *testing.T, handlers routes) (*Client, *server) {
	s := serveTLS(t, handlers, nil)
	return connect(t, s.pinned()), s
}

func serveTLS(t *testing.T, handlers routes, config *tls.Config) *server {
	s := &server{}
	s.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		route := r.Method + " " + r.URL.EscapedPath()
		s.mu.Lock()
		s.requests = append(s.requests, route)
		s.mu.Unlock()
		handler := handlers[route]
		if handler != nil {
			handler(w, r)
			return
		}
		http.NotFound(w, r)
	}))
	s.TLS = config
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	s.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			s.connections.Add(1)
		}
	}
	s.StartTLS()
	t.Cleanup(s.Close)
	return s
}

func (s *server) pinned() Config {
	return Config{Address: s.URL, Fingerprint: Fingerprint(s.Certificate())}
}

func (s *server) wantRequests(t *testing.T, want ...string) {
	t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	equal(t, s.requests, want)
}

func connect(t *testing.T, config Config) *Client {
	t.Helper()
	c, err := New(config)
	succeed(t, err)
	t.Cleanup(c.Close)
	return c
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func refuse(status int, kind string) http.HandlerFunc {
	return answer(status, `{"error":{"type":"`+kind+`","message":"no","details":{"path":"/x"}}}`)
}

// grant sets a cookie that a cookie jar would drop as expired.
func grant(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Set-Cookie", "session_id="+testSession+"; Expires=Thu, 01 Jan 2015 00:00:00 GMT")
	fmt.Fprint(w, "{}")
}

func drop(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	diff := cmp.Diff(want, got)
	if diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// wantKinds checks that err matches these sentinels and no other.
func wantKinds(t *testing.T, err error, want ...error) {
	t.Helper()
	if err == nil {
		t.Fatal("no error")
	}
	for _, kind := range []error{
		ErrUnreachable, ErrNoReply, ErrNotSPS, ErrNotSetUp, ErrBooting, ErrBadCredentials, ErrSessionExpired,
		ErrForbidden, ErrNotFound, ErrRefused, ErrLocked, ErrTransactionOpen, ErrConflict, ErrNoTransaction,
		ErrMessageRequired, ErrReadOnly, ErrReplyTooLarge,
	} {
		got := errors.Is(err, kind)
		if got != errors.Is(errors.Join(want...), kind) {
			t.Errorf("errors.Is(%q, %q) = %t", err, kind, got)
		}
	}
}
