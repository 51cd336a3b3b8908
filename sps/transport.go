package sps

import (
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http"
	"net/url"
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
