package sim

import (
	"crypto/tls"
	"fmt"
)

const (
	loopbackHost = "localhost"
	loopbackIP   = "127.0.0.1"
	bindSecret   = "demo-bind-secret"
	radiusSecret = "demo-radius-secret"
)

// Demo describes the servers that Options.Servers starts. They all know jsmith (auth-write and
// policies-view), viewer (auth-view) and intern (no ACL group), with Password.
type Demo struct {
	// Host is "localhost", and IP the address that every server listens on. Certificates cover both.
	Host, IP  string
	AD, POSIX Directory
	// DirectoryCAPEM verifies both directories, which also present it in their chains.
	DirectoryCAPEM []byte
	// StaffCAPEM is the CA of [Server.ClientCertificate].
	StaffCAPEM   []byte
	RADIUSPort   int
	RADIUSSecret string
}

// Directory describes one of the demo's LDAP servers.
type Directory struct {
	// Port is unencrypted and offers STARTTLS; TLSPort starts with TLS.
	Port, TLSPort                   int
	BaseDN, UserBaseDN, GroupBaseDN string
	// BindDN and BindPassword are the service account's. In Active Directory the name is a UPN.
	BindDN, BindPassword string
}

// Demo describes the demo's servers. It is the zero value without Options.Servers.
func (s *Server) Demo() Demo { return s.demo }

// startServers leaves what it has started for stopServers, even if it fails.
func (s *Server) startServers() error {
	s.demo = Demo{
		Host: loopbackHost, IP: loopbackIP, AD: adLayout(), POSIX: posixLayout(),
		DirectoryCAPEM: s.pki.directory.certPEM(), StaffCAPEM: s.pki.staff.certPEM(), RADIUSSecret: radiusSecret,
	}
	pair := s.pki.directory.issueServer(loopbackHost).keyPair()
	pair.Certificate = append(pair.Certificate, s.pki.directory.cert.Raw)
	config := &tls.Config{Certificates: []tls.Certificate{pair}, ClientAuth: tls.RequestClientCert, MinVersion: tls.VersionTLS12}
	ad, posix := adDirectory(), posixDirectory()
	for _, server := range []struct {
		port  *int
		start func() (port int, stop func(), err error)
	}{
		{&s.demo.AD.Port, (&ldapServer{directory: ad, tls: config}).start},
		{&s.demo.AD.TLSPort, (&ldapServer{directory: ad, tls: config, tlsFirst: true}).start},
		{&s.demo.POSIX.Port, (&ldapServer{directory: posix, tls: config}).start},
		{&s.demo.POSIX.TLSPort, (&ldapServer{directory: posix, tls: config, tlsFirst: true}).start},
		{&s.demo.RADIUSPort, startRADIUS},
	} {
		port, stop, err := server.start()
		if err != nil {
			return fmt.Errorf("start the demo's servers: %w", err)
		}
		*server.port, s.stops = port, append(s.stops, stop)
	}
	return nil
}

func (s *Server) stopServers() {
	for _, stop := range s.stops {
		stop()
	}
}
