package sim

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	settingsURL  = configurationRoot + "/" + settingsPath
	passwordsURL = configurationRoot + "/" + passwordsPath
	caListsURL   = configurationRoot + "/" + trustedCAsPath
	commitBody   = `{"status": "commit"}`
)

func start(t *testing.T, options Options) *Server {
	t.Helper()
	s, err := Start(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// client is a plain net/http user of the API.
type client struct {
	t      *testing.T
	server *Server
	http   *http.Client
	tls    *tls.Config
	cookie *http.Cookie
}

type response struct {
	t      *testing.T
	status int
	header http.Header
	text   string
	json   any
}

func connect(t *testing.T, s *Server) *client {
	config := &tls.Config{RootCAs: x509.NewCertPool()}
	config.RootCAs.AppendCertsFromPEM(s.CAPEM())
	return &client{t: t, server: s, tls: config,
		http: &http.Client{Transport: &http.Transport{TLSClientConfig: config}}}
}

func logIn(t *testing.T, s *Server, user string) *client {
	t.Helper()
	c := connect(t, s)
	c.password(user, Password).want(200)
	return c
}

// editing returns an administrator with an open transaction.
func editing(t *testing.T, s *Server) *client {
	t.Helper()
	c := logIn(t, s, "admin")
	c.post(transactionRoute, "").want(200)
	return c
}

func (c *client) request(method, path, body string) *http.Request {
	r := must(http.NewRequestWithContext(c.t.Context(), method, c.server.URL()+path, strings.NewReader(body)))
	if c.cookie != nil {
		r.AddCookie(c.cookie)
	}
	return r
}

// send gives status 0 if no reply arrives.
func (c *client) send(r *http.Request) response {
	reply, err := c.http.Do(r)
	if err != nil {
		return response{t: c.t, text: err.Error()}
	}
	defer reply.Body.Close()
	for _, cookie := range reply.Cookies() {
		c.cookie = cookie
	}
	data := must(io.ReadAll(reply.Body))
	value, _ := decode(data)
	return response{c.t, reply.StatusCode, reply.Header, string(data), value}
}

func (c *client) password(user, password string) response {
	r := c.request(http.MethodGet, "/api/authentication", "")
	r.SetBasicAuth(user, password)
	return c.send(r)
}

func (c *client) get(path string) response { return c.send(c.request(http.MethodGet, path, "")) }

func (c *client) delete(path string) response { return c.send(c.request(http.MethodDelete, path, "")) }

func (c *client) put(path, body string) response {
	return c.send(c.request(http.MethodPut, path, body))
}

func (c *client) post(path, body string) response {
	return c.send(c.request(http.MethodPost, path, body))
}

func (c *client) commit() response { return c.put(transactionRoute, commitBody) }

func (c *client) create(path string, body object) (key string) {
	c.t.Helper()
	return lookup[string](c.post(path, encode(body)).want(201).json, "key")
}

func (c *client) firstCAList() (key string) {
	c.t.Helper()
	return lookup[string](lookup[[]any](c.get(caListsURL).want(200).json, "items")[0], "key")
}

// want checks the status, and that the reply contains each text.
func (r response) want(status int, texts ...string) response {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("status %d, want %d: %s", r.status, status, r.text)
	}
	for _, text := range texts {
		if !strings.Contains(r.text, text) {
			r.t.Fatalf("reply lacks %q: %s", text, r.text)
		}
	}
	return r
}

func (r response) without(text string) {
	r.t.Helper()
	if strings.Contains(r.text, text) {
		r.t.Fatalf("reply contains %q: %s", text, r.text)
	}
}

func encode(value any) string { return string(must(json.Marshal(value))) }

// edited returns the live settings after pairs of a dotted path and its new JSON; "" removes the key.
func edited(s *Server, edits ...string) string {
	body := must(decode(s.Body(settingsPath)))
	for pair := range slices.Chunk(edits, 2) {
		keys := strings.Split(pair[0], ".")
		parent := body
		for _, key := range keys[:len(keys)-1] {
			if i, err := strconv.Atoi(key); err == nil {
				parent = parent.([]any)[i]
			} else {
				parent = parent.(object)[key]
			}
		}
		last := keys[len(keys)-1]
		if pair[1] == "" {
			delete(parent.(object), last)
		} else {
			parent.(object)[last] = must(decode([]byte(pair[1])))
		}
	}
	return encode(body)
}

func liveText(s *Server, keys ...string) string {
	return lookup[string](must(decode(s.Body(settingsPath))), keys...)
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}
