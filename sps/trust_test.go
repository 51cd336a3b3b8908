package sps

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"
)

// issue signs template with parent, or makes a root CA of it if parent is nil.
func issue(t *testing.T, name string, template x509.Certificate, parent *tls.Certificate) *tls.Certificate {
	public, private, err := ed25519.GenerateKey(nil)
	succeed(t, err)
	template.Subject = pkix.Name{CommonName: name}
	if template.NotAfter.IsZero() {
		template.NotAfter = time.Now().Add(time.Hour)
	}
	if parent == nil {
		template.IsCA, template.BasicConstraintsValid = true, true
		parent = &tls.Certificate{Leaf: &template, PrivateKey: private}
	}
	der, err := x509.CreateCertificate(rand.Reader, &template, parent.Leaf, public, parent.PrivateKey)
	succeed(t, err)
	leaf, err := x509.ParseCertificate(der)
	succeed(t, err)
	return &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private, Leaf: leaf}
}

func pool(certificates ...*x509.Certificate) *x509.CertPool {
	roots := x509.NewCertPool()
	for _, certificate := range certificates {
		roots.AddCert(certificate)
	}
	return roots
}

func TestTrustByCA(t *testing.T) {
	type template = x509.Certificate
	ca := issue(t, "CA", template{}, nil)
	constrained := issue(t, "Constrained CA", template{PermittedDNSDomains: []string{"corp.example"}}, nil)
	loopback := []net.IP{net.IPv4(127, 0, 0, 1)}
	for name, test := range map[string]struct {
		certificate *tls.Certificate
		trusted     bool
		warnings    int
	}{
		"SAN":                 {issue(t, "sps", template{IPAddresses: loopback}, ca), true, 0},
		"CN alone":            {issue(t, "127.0.0.1", template{}, ca), true, 1},
		"other CN":            {issue(t, "sps.example.com", template{}, ca), false, 0},
		"CN beside other SAN": {issue(t, "127.0.0.1", template{DNSNames: []string{"sps.example.com"}}, ca), false, 0},
		"CN and constraints":  {issue(t, "127.0.0.1", template{}, constrained), false, 0},
		"CN, unknown CA":      {issue(t, "127.0.0.1", template{}, nil), false, 0},
		"expired": {issue(t, "sps", template{IPAddresses: loopback, NotAfter: time.Unix(1e9, 0)}, ca),
			false, 0},
	} {
		t.Run(name, func(t *testing.T) {
			s := serveTLS(t, routes{getLogin: grant}, &tls.Config{Certificates: []tls.Certificate{*test.certificate}})
			c := connect(t, Config{Address: s.URL, RootCAs: pool(ca.Leaf, constrained.Leaf)})
			err := c.Login(t.Context(), "admin", "hunter2")
			equal(t, len(c.Warnings()), test.warnings)
			if test.trusted {
				succeed(t, err)
				return
			}
			wantUntrusted(t, err, s, false)
		})
	}
}

func wantUntrusted(t *testing.T, err error, s *server, changed bool) {
	t.Helper()
	untrusted, ok := errors.AsType[*CertificateError](err)
	if !ok || untrusted.Changed != changed || !untrusted.Certificate.Equal(s.Certificate()) {
		t.Fatalf("got %v", err)
	}
	wantKinds(t, err)
	s.wantRequests(t)
}

func TestTrustByPin(t *testing.T) {
	s := serveTLS(t, routes{getLogin: grant}, nil)
	wantUntrusted(t, connect(t, Config{Address: s.URL}).Login(t.Context(), "admin", "x"), s, false)
	changed := Config{Address: s.URL, Fingerprint: strings.Repeat("ab", 32), RootCAs: pool(s.Certificate())}
	wantUntrusted(t, connect(t, changed).Login(t.Context(), "admin", "x"), s, true)

	pin := Fingerprint(s.Certificate())
	for _, spelling := range []string{
		pin, strings.ToLower(pin), strings.ReplaceAll(pin[7:], ":", " "), strings.ReplaceAll(pin[7:], ":", ""),
	} {
		succeed(t, connect(t, Config{Address: s.URL, Fingerprint: spelling}).Login(t.Context(), "admin", "x"))
	}
	for _, bad := range []string{" ", "SHA256:", pin[:30], pin + ":ZZ"} {
		if _, err := New(Config{Address: s.URL, Fingerprint: bad}); err == nil {
			t.Errorf("fingerprint %q was accepted", bad)
		}
	}
}

func TestNegativeSerialIsAWarning(t *testing.T) {
	certificate := issue(t, "sps", x509.Certificate{SerialNumber: big.NewInt(0x7e5a5a5a)}, nil)
	// crypto/x509 issues no such certificate. A pin does not look at the signature that this breaks.
	der := strings.Replace(string(certificate.Certificate[0]), "\x7e\x5a\x5a\x5a", "\xfe\x5a\x5a\x5a", 1)
	certificate.Certificate[0], certificate.Leaf = []byte(der), nil
	s := serveTLS(t, routes{getLogin: grant}, &tls.Config{Certificates: []tls.Certificate{*certificate}})
	c := connect(t, s.pinned())
	succeed(t, c.Login(t.Context(), "admin", "x"))
	equal(t, strings.Contains(strings.Join(c.Warnings(), ""), "negative serial"), true)
}

func TestPinAppliesToTheApplianceAndNotToTheProxy(t *testing.T) {
	s := serveTLS(t, routes{getLogin: grant}, nil)
	tunnel := func(w http.ResponseWriter, _ *http.Request) {
		far, err := net.Dial("tcp", s.Listener.Addr().String())
		if err != nil {
			t.Error(err)
			return
		}
		near, _, _ := http.NewResponseController(w).Hijack()
		fmt.Fprint(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(far, near); far.Close() }()
		_, _ = io.Copy(near, far)
		near.Close()
	}
	own := issue(t, "proxy", x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}, nil)
	proxy := serveTLS(t, routes{"CONNECT ": tunnel}, &tls.Config{Certificates: []tls.Certificate{*own}})
	login := func(config Config, proxyRoots *x509.CertPool) error {
		c := connect(t, config)
		useProxy(c.transport, &url.URL{Scheme: "https", Host: proxy.Listener.Addr().String()}, proxyRoots)
		return c.Login(t.Context(), "admin", "x")
	}
	wantKinds(t, login(s.pinned(), pool()), ErrUnreachable)
	wantUntrusted(t, login(Config{Address: s.URL, Fingerprint: Fingerprint(own.Leaf)}, pool(own.Leaf)), s, true)
	succeed(t, login(s.pinned(), pool(own.Leaf)))
	proxy.wantRequests(t, "CONNECT ", "CONNECT ")
}
