package sps

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"strings"
	"testing"
)

const (
	getLogin    = "GET /api/authentication"
	getSetup    = "GET /api/setup"
	getSettings = "GET /api/configuration/aaa/settings"
)

func TestLoginThenGetIsTwoRequestsOnOneConnection(t *testing.T) {
	s := serveTLS(t, routes{
		getLogin: func(w http.ResponseWriter, r *http.Request) {
			user, password, _ := r.BasicAuth()
			equal(t, []string{user, password, r.UserAgent()}, []string{"jörg", "hunter2:é", "spsauth"})
			equal(t, r.TransferEncoding, nil)
			grant(w, r)
		},
		getSettings: func(w http.ResponseWriter, r *http.Request) {
			equal(t, r.Header.Get("Cookie")+r.Header.Get("Authorization"), "session_id="+testSession)
			fmt.Fprint(w, `{"key":"settings","body":{"z": 1.50,"a":12345678901234567890}}`)
		},
	}, nil)
	var debug strings.Builder
	config := s.pinned()
	config.Debug = &debug
	c := connect(t, config)
	succeed(t, c.Login(t.Context(), "jörg", "hunter2:é"))
	node, err := c.Get(t.Context(), "aaa/settings")
	succeed(t, err)
	equal(t, node, Node{Key: "settings", Body: []byte(`{"z": 1.50,"a":12345678901234567890}`)})
	s.wantRequests(t, getLogin, getSettings)
	equal(t, s.connections.Load(), 1)
	equal(t, strings.Count(debug.String(), " 200 "), 2)

	config.Address = "https://admin:hunter2@sps.example.com"
	shown := debug.String() + fmt.Sprintf("%v %+v %#v %v %+v %#v", c, c, c, config, &config, config)
	if strings.Contains(shown, "hunter2") || strings.Contains(shown, testSession) {
		t.Errorf("a secret is shown: %s", shown)
	}
}

func TestLoginDiagnosis(t *testing.T) {
	const page = "<html><title>Router</title></html>"
	status := func(s string) http.HandlerFunc { return answer(200, `{"status":"`+s+`"}`) }
	for name, test := range map[string]struct {
		login, setup http.HandlerFunc
		want         error
	}{
		"wrong password":     {refuse(401, "AuthenticationFailure"), status("completed"), ErrBadCredentials},
		"no set-up endpoint": {refuse(401, "AuthenticationFailure"), nil, ErrBadCredentials},
		"401 as a page":      {answer(401, page), status("completed"), ErrBadCredentials},
		"no privilege":       {refuse(403, "Unauthorized"), status("completed"), ErrForbidden},
		"wizard, 401":        {refuse(401, "AuthenticationFailure"), status("uninitialized"), ErrNotSetUp},
		"wizard, page":       {answer(200, page), status("uninitialized"), ErrNotSetUp},
		"booting":            {answer(503, page), status("booting"), ErrBooting},
		"proxy":              {answer(502, page), answer(502, page), ErrNoReply},
		"web site":           {answer(200, page), answer(200, page), ErrNotSPS},
		"other Basic login":  {answer(401, page), answer(401, page), ErrNotSPS},
		"no cookie":          {answer(200, "{}"), nil, ErrNotSPS},
		"404":                {nil, nil, ErrNotSPS},
		"redirect":           {http.RedirectHandler("/elsewhere", http.StatusFound).ServeHTTP, nil, ErrNotSPS},
	} {
		t.Run(name, func(t *testing.T) {
			c, s := serve(t, routes{getLogin: test.login, getSetup: test.setup})
			wantKinds(t, c.Login(t.Context(), "admin", "hunter2"), test.want)
			s.wantRequests(t, getLogin, getSetup)
		})
	}
}

func TestLoginErrorDoesNotGiveThePasswordAway(t *testing.T) {
	c, _ := serve(t, routes{getLogin: answer(401, `{"error":{"message":"wrong password"}}`)})
	err := c.Login(t.Context(), "admin", "password")
	equal(t, err.Error(), "GET /api/authentication: the credentials were refused (401 Unauthorized)")
}

func TestLoginWithCertificate(t *testing.T) {
	ca := issue(t, "CA", x509.Certificate{}, nil)
	s := serveTLS(t, routes{getLogin: func(w http.ResponseWriter, r *http.Request) {
		equal(t, r.URL.RawQuery+" "+r.TLS.PeerCertificates[0].Subject.CommonName, "type=x509 jsmith")
		grant(w, r)
	}}, &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: pool(ca.Leaf), MaxVersion: tls.VersionTLS12})
	config := s.pinned()
	wantKinds(t, connect(t, config).LoginWithCertificate(t.Context()))
	config.Certificate = issue(t, "stranger", x509.Certificate{}, nil)
	wantKinds(t, connect(t, config).LoginWithCertificate(t.Context()), ErrBadCredentials)
	config.Certificate = issue(t, "jsmith", x509.Certificate{}, ca)
	succeed(t, connect(t, config).LoginWithCertificate(t.Context()))
	s.wantRequests(t, getLogin)
}

func TestLoginTypes(t *testing.T) {
	for _, types := range []string{`["basic","x509"]`, `{"x509":{},"basic":{},"other":false}`} {
		c, _ := serve(t, routes{getLogin + "/types": answer(200, `{"types":`+types+`}`)})
		got, err := c.LoginTypes(t.Context())
		succeed(t, err)
		equal(t, got, []string{"basic", "x509"})
	}
}

func TestInfo(t *testing.T) {
	c, _ := serve(t, routes{"GET /api/info": answer(200,
		`{"body":{"hostname":"sps1","domainname":"example.com","nickname":null,"firmware_version":"6.2.0",`+
			`"roles":["managed-host"]}}`)})
	got, err := c.Info(t.Context())
	succeed(t, err)
	equal(t, got, Info{
		Hostname:        "sps1",
		Domainname:      "example.com",
		FirmwareVersion: "6.2.0",
		Roles:           []string{"managed-host"},
	})
}
