// Package servers runs what the demo logs in against: an Active Directory, a POSIX directory and a
// RADIUS server, all on loopback. They know the same thirty people.
package servers

import (
	"crypto/tls"
	"fmt"
)

// Where the servers listen, and the domain of their accounts.
const (
	Host   = "localhost"
	IP     = "127.0.0.1"
	Domain = "example.com"
)

// The secrets that the servers accept.
const (
	Password     = "demo-Passw0rd" // every user's
	BindPassword = "demo-bind-secret"
	RADIUSSecret = "demo-radius-secret"
)

// Directory describes one of the LDAP servers.
type Directory struct {
	// Port is unencrypted and offers STARTTLS; TLSPort starts with TLS.
	Port, TLSPort                   int
	BaseDN, UserBaseDN, GroupBaseDN string
	// BindDN and BindPassword are the service account's. In Active Directory the name is a UPN.
	BindDN, BindPassword string
}

// Running is the servers, from Start until Close.
type Running struct {
	AD, POSIX  Directory
	RADIUSPort int

	stops []func()
}

// Start starts every server or none. The directories present the certificate. The RADIUS server
// knows moreUsers besides the directories' people.
func Start(certificate tls.Certificate, moreUsers []string) (*Running, error) {
	config := &tls.Config{
		Certificates: []tls.Certificate{certificate},
		ClientAuth:   tls.RequestClientCert,
		MinVersion:   tls.VersionTLS12,
	}
	r := &Running{AD: ADLayout(), POSIX: POSIXLayout()}
	ad, posix := adDirectory(), posixDirectory()
	for _, server := range []struct {
		port  *int
		start func() (port int, stop func(), err error)
	}{
		{&r.AD.Port, (&ldapServer{directory: ad, tls: config}).start},
		{&r.AD.TLSPort, (&ldapServer{directory: ad, tls: config, tlsFirst: true}).start},
		{&r.POSIX.Port, (&ldapServer{directory: posix, tls: config}).start},
		{&r.POSIX.TLSPort, (&ldapServer{directory: posix, tls: config, tlsFirst: true}).start},
		{&r.RADIUSPort, radiusServer{moreUsers}.start},
	} {
		port, stop, err := server.start()
		if err != nil {
			r.Close()
			return nil, fmt.Errorf("start the demo's servers: %w", err)
		}
		*server.port = port
		r.stops = append(r.stops, stop)
	}
	return r, nil
}

// Close stops the servers without waiting for their clients. It may be called more than once.
func (r *Running) Close() {
	for _, stop := range r.stops {
		stop()
	}
}

// must is for operations on the servers' own data, which only a bug can make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
