package sim

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"testing"

	"github.com/go-ldap/ldap/v3"

	"github.com/spsauth/spsauth/internal/sim/servers"
)

func dialLDAP(t *testing.T, scheme string, port int, options ...ldap.DialOpt) *ldap.Conn {
	t.Helper()
	conn, err := ldap.DialURL(fmt.Sprintf("%s://%s:%d", scheme, servers.IP, port), options...)
	equal(t, "dial", err, nil)
	t.Cleanup(func() { conn.Close() })
	return conn
}

func TestDirectoriesPresentTheirChainEitherWay(t *testing.T) {
	demo := start(t, Options{Servers: true}).Demo()
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(demo.DirectoryCAPEM)
	for _, d := range []Directory{demo.AD, demo.POSIX} {
		upgraded := dialLDAP(t, "ldap", d.Port)
		equal(t, "STARTTLS", upgraded.StartTLS(&tls.Config{RootCAs: roots, ServerName: demo.Host}), nil)
		direct := dialLDAP(t, "ldaps", d.TLSPort,
			ldap.DialWithTLSConfig(&tls.Config{RootCAs: roots, ServerName: demo.IP}))
		for _, conn := range []*ldap.Conn{upgraded, direct} {
			equal(t, "bind", conn.Bind(d.BindDN, d.BindPassword), nil)
			state, _ := conn.TLSConnectionState()
			equal(t, "CN", state.PeerCertificates[0].Subject.CommonName, "localhost")
			equal(t, "CA", state.PeerCertificates[1].Subject.CommonName, "Example Directory CA")
		}
	}
}
