package model

import (
	"bytes"
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
)

const pemCertificate = "-----BEGIN CERTIFICATE-----"

// embeddedPEM returns the certificates' text in v, which may be the summary object that some
// firmware answers with in place of what was written.
func embeddedPEM(v Value) string {
	if strings.Contains(v.text, pemCertificate) {
		return v.text
	}
	var found []string
	for _, item := range v.items {
		text := embeddedPEM(item)
		if text != "" {
			found = append(found, text)
		}
	}
	return strings.Join(found, "\n")
}

// Certificates returns the certificates that can be read from a CA field or a new identity.
func Certificates(v Value) []*x509.Certificate {
	var certificates []*x509.Certificate
	for block, rest := pem.Decode([]byte(embeddedPEM(v))); block != nil; block, rest = pem.Decode(rest) {
		if certificate, err := certparse.Parse(block.Bytes); err == nil {
			certificates = append(certificates, certificate)
		}
	}
	return certificates
}

// CertificatePEM returns the certificates as the appliance takes them, in the order given.
func CertificatePEM(certificates ...*x509.Certificate) string {
	var text []byte
	for _, c := range certificates {
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw})...)
	}
	return string(text)
}

func selfIssued(c *x509.Certificate) bool { return bytes.Equal(c.RawIssuer, c.RawSubject) }

// Fingerprint returns a certificate's SHA-256 digest as AB:CD:…, in two halves that each fit a line.
func Fingerprint(c *x509.Certificate) [2]string {
	digest := strings.ReplaceAll(fmt.Sprintf("% X", sha256.Sum256(c.Raw)), " ", ":")
	return [2]string{digest[:len(digest)/2+1], digest[len(digest)/2+1:]}
}

// DescribeCertificates names those in v by subject, expiry and issuer. It is safe to print.
func DescribeCertificates(v Value) string {
	var parts []string
	for _, c := range Certificates(v) {
		part := certparse.SubjectOf(c) + ", expires " + c.NotAfter.Format(time.DateOnly)
		if !selfIssued(c) {
			part += ", issued by " + certparse.IssuerOf(c)
		}
		parts = append(parts, part)
	}
	return Printable(strings.Join(parts, "; "))
}

// sameCertificates reports whether two chains hold the same certificates, in any order.
func sameCertificates(a, b []*x509.Certificate) bool {
	notInB := func(c *x509.Certificate) bool { return !slices.ContainsFunc(b, c.Equal) }
	return len(a) == len(b) && !slices.ContainsFunc(a, notInB)
}
