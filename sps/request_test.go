package sps

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"
)

const putTransaction = "PUT /api/transaction"

// writes has a call of every method that writes, by the route that it takes.
func writes(ctx context.Context, c *Client) map[string]func() error {
	last := func(_ string, err error) error { return err }
	return map[string]func() error{
		"POST /api/transaction":             func() error { return c.Begin(ctx) },
		putTransaction:                      func() error { return c.Commit(ctx, "") },
		"DELETE /api/transaction":           func() error { return c.Rollback(ctx) },
		"PUT /api/configuration/a":          func() error { return c.Put(ctx, "a", []byte("{}")) },
		"DELETE /api/configuration/a":       func() error { return c.Delete(ctx, "a") },
		"POST /api/configuration/a":         func() error { return last(c.Create(ctx, "a", []byte("{}"))) },
		"POST /api/configuration/passwords": func() error { return last(c.CreatePassword(ctx, "hunter2")) },
		"POST /api/configuration/x509":      func() error { return last(c.CreateX509(ctx, "c", "hunter2", nil)) },
	}
}

func TestWritesAndLoginAreNeverRepeated(t *testing.T) {
	handlers := routes{getSetup: answer(200, `{"status":"completed"}`)}
	c, s := serve(t, handlers)
	calls := writes(t.Context(), c)
	calls[getLogin] = func() error { return c.Login(t.Context(), "admin", "hunter2") }
	for route := range calls {
		handlers[route] = drop
	}
	var want []string
	for route, call := range calls {
		_, err := c.SetupStatus(t.Context()) // net/http retries on reused connections only.
		succeed(t, err)
		wantKinds(t, call(), ErrNoReply)
		want = append(want, getSetup, route)
	}
	s.wantRequests(t, want...)
}

func TestWritesHaveALengthAndNoExpect(t *testing.T) {
	handlers := routes{}
	c, s := serve(t, handlers)
	calls := writes(t.Context(), c)
	for route := range calls {
		handlers[route] = func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Content-Length") == "" || r.Header.Get("Expect") != "" {
				t.Errorf("%s has headers %v", route, r.Header)
			}
			fmt.Fprint(w, `{"key":"k"}`)
		}
	}
	for _, call := range calls {
		succeed(t, call())
	}
	equal(t, s.connections.Load(), 1)
}

func TestReadOnlySendsNoWrite(t *testing.T) {
	s := serveTLS(t, routes{getLogin: grant}, nil)
	config := s.pinned()
	config.ReadOnly = true
	c := connect(t, config)
	succeed(t, c.Login(t.Context(), "admin", "x"))
	for _, call := range writes(t.Context(), c) {
		wantKinds(t, call(), ErrReadOnly)
	}
	s.wantRequests(t, getLogin)
}

func TestCancellationSaysWhetherTheRequestLeft(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	c, s := serve(t, routes{putTransaction: func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		cancel()
		<-r.Context().Done()
	}})
	for _, want := range []error{ErrNoReply, ErrUnreachable} {
		err := c.Commit(ctx, "")
		wantKinds(t, err, want)
		equal(t, errors.Is(err, context.Canceled), true)
	}
	s.wantRequests(t, putTransaction)
}

func TestTimeout(t *testing.T) {
	c, _ := serve(t, routes{
		getLogin:    grant,
		getSettings: func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
	})
	succeed(t, c.Login(t.Context(), "admin", "x"))
	c.timeout = 50 * time.Millisecond
	_, err := c.Get(t.Context(), "aaa/settings")
	equal(t, errors.Is(err, context.DeadlineExceeded), true)
}

func TestUnusableReplyLeavesACommitOpen(t *testing.T) {
	cut := func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "10") }
	for want, handler := range map[error]http.HandlerFunc{
		ErrNoReply:       cut,
		ErrNotSPS:        answer(200, "<html>Sign in to the proxy</html>"),
		ErrReplyTooLarge: answer(200, strings.Repeat("0", maxReply+1)),
	} {
		c, _ := serve(t, routes{putTransaction: handler})
		wantKinds(t, c.Commit(t.Context(), ""), want, ErrNoReply)
	}
}

func TestRedirectIsNotFollowed(t *testing.T) {
	other := serveTLS(t, nil, nil)
	c, _ := serve(t, routes{putTransaction: http.RedirectHandler(other.URL, http.StatusTemporaryRedirect).ServeHTTP})
	wantKinds(t, c.Commit(t.Context(), ""))
	equal(t, other.connections.Load(), 0)
}
