package sim

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/sim/servers"
)

// pki holds the certificates made at start.
type pki struct {
	root      identity // issues the server's certificate
	staff     identity // issues the client certificates that may log in
	directory identity // issues the certificates of the LDAP servers and of their client
	server    identity
}

type identity struct {
	cert *x509.Certificate
	key  *ecdsa.PrivateKey
}

func newPKI(listening netip.Addr) *pki {
	root := newAuthority("SPS Simulator CA")
	return &pki{
		root:      root,
		staff:     newAuthority("Example Staff CA"),
		directory: newAuthority("Example Directory CA"),
		server:    root.issueServer(hostName+"."+domainName, listening.AsSlice()),
	}
}

func newAuthority(name string) identity {
	template := x509.Certificate{IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}
	return identity{}.issue(name, template)
}

// issue signs a certificate for a new key. The zero identity makes it self-signed.
func (id identity) issue(name string, template x509.Certificate) identity {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template.Subject = pkix.Name{CommonName: strings.ToValidUTF8(name, "?"), Organization: []string{"Example"}}
	template.NotBefore = time.Now().Add(-time.Hour)
	template.NotAfter = time.Now().AddDate(2, 0, 0)
	if id.cert == nil {
		id = identity{&template, key}
	}
	der := must(x509.CreateCertificate(rand.Reader, &template, id.cert, key.Public(), id.key))
	return identity{must(x509.ParseCertificate(der)), key}
}

// issueServer covers localhost and 127.0.0.1 besides name and addresses.
func (id identity) issueServer(name string, addresses ...net.IP) identity {
	return id.issue(name, x509.Certificate{
		DNSNames:    slices.Compact([]string{servers.Host, name}),
		IPAddresses: append([]net.IP{net.ParseIP(servers.IP)}, addresses...),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	})
}

func (id identity) issueClient(name string) identity {
	return id.issue(name, x509.Certificate{
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	})
}

func (id identity) certPEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: id.cert.Raw})
}

func (id identity) keyPEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(id.key))})
}

func (id identity) keyPair() tls.Certificate {
	return tls.Certificate{Certificate: [][]byte{id.cert.Raw}, PrivateKey: id.key}
}

// CAPEM is the certificate that verifies the server, as 127.0.0.1 and as localhost.
func (s *Server) CAPEM() []byte { return s.pki.root.certPEM() }

// Fingerprint is the digest of the server's own certificate, as SHA256:AB:CD:….
func (s *Server) Fingerprint() string { return "SHA256:" + digest(s.pki.server.cert) }

// ClientCertificate issues a certificate from staff-ca with user as its CN, and its PKCS#8 key.
func (s *Server) ClientCertificate(user string) (certPEM, keyPEM []byte) {
	client := s.pki.staff.issueClient(user)
	return client.certPEM(), client.keyPEM()
}

func digest(cert *x509.Certificate) string {
	return strings.ReplaceAll(fmt.Sprintf("% X", sha256.Sum256(cert.Raw)), " ", ":")
}

// parseCertificates returns nil unless every PEM block in text is a sound certificate.
func parseCertificates(text string) []*x509.Certificate {
	var certs []*x509.Certificate
	for block, rest := pem.Decode([]byte(text)); block != nil; block, rest = pem.Decode(rest) {
		cert, err := certparse.Parse(block.Bytes)
		if err != nil || block.Type != "CERTIFICATE" {
			return nil
		}
		certs = append(certs, cert)
	}
	return certs
}

// summary describes the first certificate in text, or returns nil if there is none. Its shape is
// made up: the vendor does not show how a certificate is read back.
func summary(text string) object {
	certs := parseCertificates(text)
	if len(certs) == 0 {
		return nil
	}
	return object{"subject": certs[0].Subject.String(), "fingerprint": digest(certs[0])}
}

// must is for operations on the simulator's own data, which only a bug can make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
