package certtest

import (
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"math/big"
	"time"
)

// IssueNaming makes a certificate that says at which URLs its issuer is. If it is no CA's, it is a server's.
func (h Holder) IssueNaming(name string, isCA bool, issuerURLs ...string) Holder {
	key := NewKey()
	template := &x509.Certificate{
		SerialNumber:          big.NewInt(2),
		Subject:               pkix.Name{CommonName: name},
		NotAfter:              time.Now().Add(time.Hour),
		IsCA:                  isCA,
		BasicConstraintsValid: true,
		IssuingCertificateURL: issuerURLs,
	}
	if !isCA {
		template.DNSNames = []string{name}
	}
	der := Must(x509.CreateCertificate(rand.Reader, template, h.Cert, key.Public(), h.Key))
	return Holder{Must(x509.ParseCertificate(der)), key}
}

// Alone returns what a server presents that sends none of its CAs.
func (h Holder) Alone() tls.Certificate {
	return tls.Certificate{Certificate: [][]byte{h.Cert.Raw}, PrivateKey: h.Key}
}
