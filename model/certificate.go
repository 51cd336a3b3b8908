package model

import (
	"bytes"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"slices"
	"strings"
	"time"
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
		if text := embeddedPEM(item); text != "" {
			found = append(found, text)
		}
	}
	return strings.Join(found, "\n")
}

// Certificates returns the certificates that can be read from a CA field or a new identity.
func Certificates(v Value) []*x509.Certificate {
	var certificates []*x509.Certificate
	for block, rest := pem.Decode([]byte(embeddedPEM(v))); block != nil; block, rest = pem.Decode(rest) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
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

func subjectOf(c *x509.Certificate) string {
	if c.Subject.CommonName != "" {
		return c.Subject.CommonName
	}
	return c.Subject.String()
}

func issuerOf(c *x509.Certificate) string {
	return subjectOf(&x509.Certificate{Subject: c.Issuer})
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
		part := subjectOf(c) + ", expires " + c.NotAfter.Format(time.DateOnly)
		if !selfIssued(c) {
			part += ", issued by " + issuerOf(c)
		}
		parts = append(parts, part)
	}
	return Printable(strings.Join(parts, "; "))
}

func authorityRule(c *check) {
	v := c.row.Value
	certificates := Certificates(v)
	switch {
	case v.kind == KindSecret || pemPrivateKey.MatchString(v.text):
		c.refuse("This holds a private key, which must not leave its owner.", "Give the CA's certificate alone.")
		return
	case len(certificates) == 0 && v.kind == KindText:
		c.refuse("This is not a certificate in PEM form.", "Give the CA's certificate.")
		return
	case len(certificates) == 0 && v.kind == KindObject:
		c.warn("The appliance shows only a summary of this certificate, and may refuse to take that back.",
			"If it does, give the CA certificate again.")
	}
	for _, certificate := range certificates {
		name := subjectOf(certificate)
		issued := func(other *x509.Certificate) bool { return bytes.Equal(other.RawSubject, certificate.RawIssuer) }
		if !certificate.IsCA && certificate.Version > 1 {
			c.warn(name+" is a server's own certificate, not a CA's, so logins stop when it is renewed.",
				"Give the certificate of the CA that issued it.")
		} else if !slices.ContainsFunc(certificates, issued) {
			c.warn(fmt.Sprintf("%s was issued by %s, whose certificate is missing.", name, issuerOf(certificate)),
				"Give the whole chain up to its root, in any order.")
		}
		checkCertificate(c, certificate)
	}
}

func identityRule(c *check) {
	switch v := c.row.Value; {
	case v.kind == KindSecret:
		for _, certificate := range Certificates(v) {
			checkCertificate(c, certificate)
		}
	case v.kind != KindReference:
		c.refuse("This is not a client certificate.", "Give a certificate and its private key.")
	}
}

func checkCertificate(c *check, certificate *x509.Certificate) {
	name := subjectOf(certificate)
	if c.now.After(certificate.NotAfter) {
		c.warn(name+" expired on "+certificate.NotAfter.Format(time.DateOnly)+".", "Give a current certificate.")
	} else if !c.now.IsZero() && c.now.Before(certificate.NotBefore) {
		c.warn(name+" is not valid before "+certificate.NotBefore.Format(time.DateOnly)+".", "Give a current certificate.")
	}
	key, isRSA := certificate.PublicKey.(*rsa.PublicKey)
	sha1 := certificate.SignatureAlgorithm == x509.SHA1WithRSA || certificate.SignatureAlgorithm == x509.ECDSAWithSHA1
	if isRSA && key.N.BitLen() < 2048 || sha1 {
		c.warn(name+" has an RSA key under 2048 bits or a SHA-1 signature, which SPS refuses from 6.10.",
			"Have it issued again.")
	}
}

// sameCertificates reports whether two chains hold the same certificates, in any order.
func sameCertificates(a, b []*x509.Certificate) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(c *x509.Certificate) bool { return !slices.ContainsFunc(b, c.Equal) })
}
