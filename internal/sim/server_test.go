package sim

import (
	"bufio"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"fmt"
	"net/http"
	"strings"
	"testing"
)

func TestStartRefusesBadOptions(t *testing.T) {
	if _, err := Start(Options{Scenario: "nothing"}); err == nil || !strings.Contains(err.Error(), "fresh, ad") {
		t.Errorf("unknown scenario: %v", err)
	}
	if _, err := Start(Options{Addr: "127.0.0.1"}); err == nil || !strings.Contains(err.Error(), "loopback") {
		t.Errorf("no port: %v", err)
	}
	for address, accepted := range map[string]bool{
		"localhost:0": true, "[::1]:0": true,
		":8443": false, "0.0.0.0:8443": false, "192.0.2.1:443": false, "sps.example.com:443": false,
	} {
		_, err := loopback(address)
		equal(t, address, err == nil, accepted)
	}
}

func TestServerCertificateAndFraming(t *testing.T) {
	s := start(t, Options{})
	config := connect(t, s).tls
	config.ServerName = "localhost"
	for headers, status := range map[string]int{
		"":                               411,
		"Transfer-Encoding: chunked\r\n": 411,
		"Content-Length: 5\r\nExpect: 100-continue\r\n": 417,
		"Content-Length: 0\r\n":                         401,
	} {
		conn := must(tls.Dial("tcp", strings.TrimPrefix(s.URL(), "https://"), config))
		sum := sha256.Sum256(conn.ConnectionState().PeerCertificates[0].Raw)
		equal(t, "fingerprint", strings.ReplaceAll(s.Fingerprint(), ":", ""), fmt.Sprintf("SHA256%X", sum))
		fmt.Fprintf(conn, "POST /api/transaction HTTP/1.1\r\nHost: localhost\r\n%s\r\n0\r\n\r\n", headers)
		reply, err := http.ReadResponse(bufio.NewReader(conn), nil)
		equal(t, "error", err, nil)
		equal(t, headers, reply.StatusCode, status)
		conn.Close()
		reply.Body.Close()
	}
}

func TestTreeIsListed(t *testing.T) {
	c := logIn(t, start(t, Options{}), "admin")
	c.get(configurationRoot).want(200, `"key": "aaa"`, `"key": "policies"`)
	c.get(configurationRoot+"/aaa/").want(200, `"key": "acls"`, `"key": "local_database"`, `"key": "settings"`)
	acls := c.get(href(aclsPath)).want(200, `"next": "`+href(databasePath)+`"`)
	equal(t, "rows", len(lookup[[]any](acls.json, "body")), 24)
	c.put(href(aclsPath), "[]").want(405)
}

func TestSwitchesChangeReplies(t *testing.T) {
	for _, test := range []struct {
		switches   Switches
		path, text string
	}{
		{Switches{TypesAsList: true}, "/api/authentication/types", `"types": [`},
		{Switches{ItemBodies: true}, caListsURL, "partner-ca"},
		{Switches{NumericKeys: true}, caListsURL, `"key": "-201`},
		{Switches{StatusInBody: true}, transactionRoute, `"body"`},
		{Switches{RemainingSeconds: true}, settingsURL, `"remaining_seconds": 1200`},
		{Switches{NodeNotFound: true}, "/api/nothing", "NodeNotFound"},
		{Switches{HTMLErrors: true}, "/api/nothing", "<h1>404"},
	} {
		for switches, want := range map[Switches]bool{{}: false, test.switches: true} {
			reply := logIn(t, start(t, Options{Switches: switches}), "admin").get(test.path)
			equal(t, test.text, strings.Contains(reply.text, test.text), want)
		}
	}
}

func TestFaultsStrikeBeforeOrAfterTheRequest(t *testing.T) {
	for kind, status := range map[FaultKind]int{Fail: 500, Gateway: 502, Deny: 403, Drop: 0, Hang: 0} {
		for _, after := range []bool{false, true} {
			s := start(t, Options{})
			c := logIn(t, s, "admin")
			ctx, cancel := context.WithCancel(t.Context())
			lockedThen := make(chan bool, 1)
			s.Intercept(func(Request) Fault {
				return Fault{Kind: kind, After: after, Then: func() {
					lockedThen <- s.Locked()
					if kind == Hang {
						cancel()
					}
				}}
			})
			c.send(c.request(http.MethodPost, transactionRoute+"/", "").WithContext(ctx)).want(status)
			cancel()
			equal(t, "carried out by then", <-lockedThen, after)
			equal(t, "carried out", s.Locked(), after)
			equal(t, "recorded", s.Requests()[1], Request{http.MethodPost, transactionRoute})
			s.Intercept(nil)
			c.get(settingsURL).want(200)
		}
	}
}

func TestCloseEndsAHang(t *testing.T) {
	s := start(t, Options{})
	s.Intercept(func(Request) Fault { return Fault{Kind: Hang, Then: s.Close} })
	connect(t, s).get("/api/info").want(0)
}

func BenchmarkStart(b *testing.B) {
	for b.Loop() {
		must(Start(Options{Scenario: "ad"})).Close()
	}
}
