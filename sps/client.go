// Package sps is a client for the REST API of One Identity Safeguard for
// Privileged Sessions (SPS). It was built from the vendor's documentation and
// has not met a real appliance.
//
// This package and screens.Run, which starts the editor, are spsauth's library.
// The packages model and ui only serve the editor.
//
// Make a [Client] with [New] and log in. Reads need nothing more; writes go
// between [Client.Begin] and [Client.Commit] or [Client.Rollback].
//
// Tell failures apart with [errors.Is] and the Err variables. After
// [ErrNoReply] a write may or may not have taken effect, and the client never
// repeats it.
//
// Go refuses a certificate with a negative serial number. To reach an appliance
// that has one, put "//go:debug x509negativeserial=1" in your main package.
package sps

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"
)

const defaultTimeout = 30 * time.Second

// Config says where an appliance is and how to trust it. Its certificate is
// checked against Fingerprint if that is set, else RootCAs, else the system's
// roots. The check cannot be turned off.
type Config struct {
	// Address is anything that [ParseAddress] accepts.
	Address string
	// RootCAs are the authorities that may have issued the appliance's certificate.
	RootCAs *x509.CertPool
	// Fingerprint pins one certificate by its SHA-256 digest, whatever its
	// names and dates. Case, colons, spaces, invisible marks and a label such as
	// "SHA256:" or openssl's "sha256 Fingerprint=" are ignored.
	Fingerprint string
	// Certificate is the client's own, for [Client.LoginWithCertificate].
	Certificate *tls.Certificate
	// LoginMethod picks one of the login methods of firmware 7 and later. Empty leaves it to the appliance.
	LoginMethod string
	// Timeout limits each request. Zero means 30 seconds.
	Timeout time.Duration
	// ReadOnly makes every write fail with [ErrReadOnly] before it is sent.
	ReadOnly bool
	// Debug gets one line per request, without headers, cookies or bodies.
	Debug io.Writer
}

// String describes the configuration without its secrets.
func (c Config) String() string {
	origin, err := ParseAddress(c.Address)
	if err != nil {
		origin = "invalid address"
	}
	return fmt.Sprintf("sps.Config{%s, read-only: %t}", origin, c.ReadOnly)
}

// GoString keeps secrets out of %#v.
func (c Config) GoString() string { return c.String() }

// Client talks to one appliance and holds one login session. It is safe for
// concurrent use. Sequential calls share one connection, concurrent calls at
// most four. It honours HTTPS_PROXY, and follows no redirect and no link.
type Client struct {
	origin         string
	loginMethod    string
	timeout        time.Duration
	readOnly       bool
	hasCertificate bool
	trust          *trust
	transport      *http.Transport
	debug          *log.Logger
	session        atomic.Pointer[string]
}

// New checks the configuration and returns a client. It does not connect.
func New(config Config) (*Client, error) {
	origin, err := ParseAddress(config.Address)
	if err != nil {
		return nil, err
	}
	if config.Timeout < 0 {
		return nil, fmt.Errorf("the time-out %s is negative: give a duration such as 30s", config.Timeout)
	}
	target, err := url.Parse(origin)
	if err != nil {
		return nil, err
	}
	trust, err := newTrust(target.Hostname(), config)
	if err != nil {
		return nil, err
	}
	proxy, err := http.ProxyFromEnvironment(&http.Request{URL: target})
	if err != nil {
		return nil, fmt.Errorf("read HTTPS_PROXY: %w", err)
	}
	c := &Client{
		origin:         origin,
		loginMethod:    config.LoginMethod,
		timeout:        cmp.Or(config.Timeout, defaultTimeout),
		readOnly:       config.ReadOnly,
		hasCertificate: config.Certificate != nil,
		trust:          trust,
		debug:          log.New(io.Discard, "", 0),
	}
	c.transport = newTransport(trust.tlsConfig(config.Certificate), c.timeout)
	useProxy(c.transport, proxy, nil)
	if config.Debug != nil {
		c.debug.SetOutput(config.Debug)
	}
	return c, nil
}

// Close forgets the login session and closes idle connections. It does not
// roll back an open transaction, and the API has no known call to log out.
func (c *Client) Close() {
	c.session.Store(nil)
	c.transport.CloseIdleConnections()
}

// Origin returns the appliance's address as https://host[:port].
func (c *Client) Origin() string { return c.origin }

// Warnings lists the flaws that were tolerated in the appliance's certificate
// at the latest connection.
func (c *Client) Warnings() []string { return c.trust.tolerated() }

// PeerFingerprint returns the [Fingerprint] of the appliance's certificate at the latest connection.
// It is empty before the first.
func (c *Client) PeerFingerprint() string {
	peer := c.trust.peer.Load()
	if peer == nil {
		return ""
	}
	return Fingerprint(peer)
}

// String describes the client without its secrets.
func (c *Client) String() string { return "sps.Client{" + c.origin + "}" }

// GoString keeps secrets out of %#v.
func (c *Client) GoString() string { return c.String() }
