package model

import (
	"bytes"
	"crypto/rsa"
	"crypto/x509"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
)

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
		c.warn("The appliance shows only a summary of this certificate, and may refuse it when it is sent back.",
			"If it does, give the CA certificate again.")
	}
	for _, certificate := range certificates {
		name := certparse.SubjectOf(certificate)
		issued := func(other *x509.Certificate) bool { return bytes.Equal(other.RawSubject, certificate.RawIssuer) }
		if !certificate.IsCA && certificate.Version > 1 {
			c.warn(name+" is a server's own certificate, not a CA's, so logins stop when it is renewed.",
				"Give the certificate of the CA that issued it.")
		} else if !slices.ContainsFunc(certificates, issued) {
			c.warn(name+" was issued by "+certparse.IssuerOf(certificate)+", whose certificate is missing.",
				"Give the whole chain up to its root, in any order.")
		}
		checkCertificate(c, certificate)
	}
}

func identityRule(c *check) {
	v := c.row.Value
	switch {
	case v.kind == KindSecret:
		for _, certificate := range Certificates(v) {
			checkCertificate(c, certificate)
		}
	case v.kind != KindReference:
		c.refuse("This is not a client certificate.", "Give a certificate and its private key.")
	}
}

func checkCertificate(c *check, certificate *x509.Certificate) {
	name := certparse.SubjectOf(certificate)
	if c.now.After(certificate.NotAfter) {
		c.warn(name+" expired on "+certificate.NotAfter.Format(time.DateOnly)+".", "Give a current certificate.")
	} else if !c.now.IsZero() && c.now.Before(certificate.NotBefore) {
		c.warn(name+" is not valid before "+certificate.NotBefore.Format(time.DateOnly)+".",
			"Give a current certificate.")
	}
	key, isRSA := certificate.PublicKey.(*rsa.PublicKey)
	sha1 := certificate.SignatureAlgorithm == x509.SHA1WithRSA || certificate.SignatureAlgorithm == x509.ECDSAWithSHA1
	if isRSA && key.N.BitLen() < 2048 || sha1 && !selfIssued(certificate) {
		c.warn(name+" has an RSA key under 2048 bits or a SHA-1 signature, which SPS refuses from 6.10.",
			"Ask the CA for a new certificate.")
	}
}
