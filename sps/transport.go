package sps

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const (
	maxConnections = 4

	// idleLimit retires a connection before a firewall is likely to forget it:
	// a write sent into a dead connection cannot be repeated. One that the
	// appliance closes is noticed at once and replaced.
	idleLimit = 30 * time.Second
)

// newTransport speaks HTTP/1.1 only, as net/http does with a custom TLS
// configuration.
func newTransport(appliance *tls.Config, timeout time.Duration) *http.Transport {
	return &http.Transport{
		DialContext:            (&net.Dialer{Timeout: timeout}).DialContext,
		TLSClientConfig:        appliance,
		TLSHandshakeTimeout:    timeout,
		MaxConnsPerHost:        maxConnections,
		MaxIdleConnsPerHost:    maxConnections,
		IdleConnTimeout:        idleLimit,
		MaxResponseHeaderBytes: 1 << 20,
	}
}

// useProxy tunnels through proxy, if there is one. An https proxy is checked
// against roots (nil for the system's) by a dialer of its own, because net/http
// would apply the appliance's pin to it and show it the client certificate.
func useProxy(transport *http.Transport, proxy *url.URL, roots *x509.CertPool) {
	if proxy == nil {
		return
	}
	transport.Proxy = http.ProxyURL(proxy)
	if proxy.Scheme == "https" {
		dialer := &tls.Dialer{
			NetDialer: &net.Dialer{Timeout: transport.TLSHandshakeTimeout},
			Config:    &tls.Config{RootCAs: roots},
		}
		transport.DialTLSContext = dialer.DialContext
	}
}

// handshakeMismatch says what the two ends of a new connection disagree on, or
// nothing if err is of another kind. crypto/tls tells most of it by text alone.
func handshakeMismatch(err error, proxied bool) string {
	says := func(words string) bool { return strings.Contains(err.Error(), words) }
	failed, isNetwork := errors.AsType[*net.OpError](err)
	hungUp := errors.Is(err, io.EOF) || isNetwork && failed.Op == "read" && !failed.Timeout()
	switch {
	case isNetwork && failed.Op == "proxyconnect":
		return ""
	case errors.As(err, new(tls.RecordHeaderError)), errors.Is(err, http.ErrSchemeMismatch):
		return "this port does not speak TLS"
	case says("protocol version"):
		return "it offers neither TLS 1.2 nor 1.3"
	case says("x509: negative serial number"):
		return "its certificate has a negative serial number, which needs GODEBUG=x509negativeserial=1"
	case says("tls: failed to parse certificate"):
		return "its certificate cannot be read"
	case says("tls: handshake failure"), says("tls: insufficient security"):
		return "it shares no cipher with this client, which needs ECDHE, or it demands a client certificate"
	case says("tls: "):
		return "it and this client do not accept each other's TLS settings"
	case hungUp && !proxied:
		return "it hung up, as a server does that shares no TLS version or cipher with this client, or is restarting"
	}
	return ""
}
