package certparse

import (
	"cmp"
	"crypto/x509"
	"encoding/asn1"
	"fmt"
)

const (
	oidAlternativeNames = "2.5.29.17"
	oidPrincipalName    = "1.3.6.1.4.1.311.20.2.3"
)

// SubjectOf names a certificate for a sentence: by its subject or, if that is empty, by an alternative name.
func SubjectOf(c *x509.Certificate) string {
	name := cmp.Or(c.Subject.CommonName, c.Subject.String(),
		cmp.Or(c.DNSNames...), PrincipalName(c), cmp.Or(c.EmailAddresses...))
	switch {
	case name != "":
		return name
	case len(c.IPAddresses) > 0:
		return c.IPAddresses[0].String()
	case len(c.URIs) > 0:
		return c.URIs[0].Redacted()
	}
	return fmt.Sprintf("serial number %X", c.SerialNumber)
}

// IssuerOf names a certificate's issuer for a sentence.
func IssuerOf(c *x509.Certificate) string {
	return cmp.Or(c.Issuer.CommonName, c.Issuer.String(), "a CA without a name")
}

// AlternativeNames returns the subject's alternative names, including the kinds that crypto/x509 skips.
// It reports false if they are damaged.
func AlternativeNames(c *x509.Certificate) (names []asn1.RawValue, ok bool) {
	for _, extension := range c.Extensions {
		if extension.Id.String() == oidAlternativeNames {
			_, err := asn1.Unmarshal(extension.Value, &names)
			return names, err == nil
		}
	}
	return nil, true
}

// PrincipalName returns Microsoft's user principal name (UPN), if it is among the alternative names.
func PrincipalName(c *x509.Certificate) string {
	names, _ := AlternativeNames(c)
	for _, name := range names {
		var other struct {
			Type  asn1.ObjectIdentifier
			Value string `asn1:"explicit,tag:0,utf8"`
		}
		_, err := asn1.UnmarshalWithParams(name.FullBytes, &other, "tag:0")
		if err == nil && other.Type.String() == oidPrincipalName {
			return other.Value
		}
	}
	return ""
}
