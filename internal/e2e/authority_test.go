//go:build servers && unix

package e2e

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"time"
)

// credential is a certificate and its key.
type credential struct {
	CertPEM, KeyPEM string

	cert *x509.Certificate
	key  *rsa.PrivateKey
}

// testPKI is a CA, a server certificate for localhost and 127.0.0.1, and a client certificate.
type testPKI struct{ ca, server, client credential }

func newTestPKI(name string) (p testPKI, err error) {
	authority := x509.Certificate{IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}
	p.ca, err = credential{}.issue(name, authority)
	if err != nil {
		return p, err
	}
	const usage = x509.KeyUsageDigitalSignature | x509.KeyUsageKeyEncipherment
	p.server, err = p.ca.issue(loopback, x509.Certificate{
		DNSNames: []string{"localhost"}, IPAddresses: []net.IP{net.ParseIP(loopback)},
		KeyUsage: usage, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	})
	if err != nil {
		return p, err
	}
	client := x509.Certificate{KeyUsage: usage, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
	p.client, err = p.ca.issue("sps", client)
	return p, err
}

// files are what a server needs. Its certificate is followed by the CA, so that it presents its chain.
func (p testPKI) files() map[string]string {
	return map[string]string{
		"ca.pem":    p.ca.CertPEM,
		"chain.pem": p.server.CertPEM + p.ca.CertPEM,
		"key.pem":   p.server.KeyPEM,
	}
}

// issue signs a certificate for a new key. The zero credential makes it self-signed.
func (c credential) issue(name string, template x509.Certificate) (credential, error) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return c, err
	}
	template.Subject = pkix.Name{CommonName: name}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().AddDate(2, 0, 0)
	if c.cert == nil {
		c = credential{cert: &template, key: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, &template, c.cert, key.Public(), c.key)
	if err != nil {
		return c, err
	}
	cert, err := x509.ParseCertificate(der)
	keyBlock := &pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}
	return credential{
		CertPEM: string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})),
		KeyPEM:  string(pem.EncodeToMemory(keyBlock)),
		cert:    cert,
		key:     key,
	}, err
}
