package pki

import (
	"bytes"
	"crypto/x509"
	"encoding/asn1"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/spsauth/spsauth/internal/certparse"
)

// This file finds the flaws of encoding that crypto/x509 overlooks and OpenSSL does not.

// signedFields are those at the start of a certificate's signed part.
type signedFields struct {
	Version   int `asn1:"optional,explicit,tag:0"`
	Serial    asn1.RawValue
	Algorithm asn1.RawValue
	Issuer    asn1.RawValue
	Validity  []asn1.RawValue
}

func fieldsOf(c *x509.Certificate) signedFields {
	var fields signedFields
	_, _ = asn1.Unmarshal(certparse.InDER(c.RawTBSCertificate), &fields) // It has been parsed before.
	return fields
}

func checkEncoding(c *x509.Certificate) *Problem {
	const fix = "Have it reissued."
	name := certparse.SubjectOf(c)
	switch {
	case slices.ContainsFunc(fieldsOf(c).Validity, isOddTime):
		return unfit(fix, "The certificate of %s has a date in a form that OpenSSL refuses.", name)
	case hasBrokenText(c.RawSubject) || hasBrokenText(c.RawIssuer):
		return unfit(fix, "The certificate of %s has a name in a form that OpenSSL refuses.", name)
	}
	return nil
}

// checkAlgorithm wants the signed part to name the way in which it was signed.
func checkAlgorithm(c *x509.Certificate) *Problem {
	var outside struct{ Body, Algorithm asn1.RawValue }
	_, _ = asn1.Unmarshal(certparse.InDER(c.Raw), &outside) // It has been parsed before.
	if bytes.Equal(outside.Algorithm.FullBytes, fieldsOf(c).Algorithm.FullBytes) {
		return nil
	}
	return unfit("Have it reissued.",
		"The certificate of %s names its way of signing in a form that OpenSSL refuses.", certparse.SubjectOf(c))
}

var wholeSecondsInUTC = regexp.MustCompile(`^(\d{12}|\d{14})Z$`)

// isOddTime reports a time without seconds, or with a zone of its own.
func isOddTime(v asn1.RawValue) bool {
	isTime := v.Class == asn1.ClassUniversal && (v.Tag == asn1.TagUTCTime || v.Tag == asn1.TagGeneralizedTime)
	return isTime && !wholeSecondsInUTC.Match(v.Bytes)
}

func hasBrokenText(name []byte) bool {
	var levels []certparse.AttributeSET
	_, _ = asn1.Unmarshal(certparse.InDER(name), &levels) // It has been parsed before.
	return slices.ContainsFunc(slices.Concat(levels...), func(a certparse.Attribute) bool {
		return a.Value.Tag == asn1.TagUTF8String && !utf8.Valid(a.Value.Bytes)
	})
}

// hasDamagedName looks into the kinds of alternative name that crypto/x509 passes over.
func hasDamagedName(c *x509.Certificate) bool {
	names, _ := certparse.AlternativeNames(c)
	return slices.ContainsFunc(names, func(name asn1.RawValue) bool {
		var err error
		switch name.Tag {
		case tagOther:
			var other struct {
				Type  asn1.ObjectIdentifier
				Value asn1.RawValue `asn1:"explicit,tag:0"`
			}
			_, err = asn1.UnmarshalWithParams(certparse.InDER(name.FullBytes), &other, "tag:0")
		case tagDirectory:
			_, err = asn1.Unmarshal(certparse.InDER(name.Bytes), new([]certparse.AttributeSET))
		}
		return err != nil
	})
}

// hasEmptyCRLPoint reports a distribution point that names neither a place nor an issuer.
func hasEmptyCRLPoint(c *x509.Certificate) bool {
	var points []struct {
		Place   asn1.RawValue `asn1:"optional,tag:0"`
		Reasons asn1.RawValue `asn1:"optional,tag:1"`
		Issuer  asn1.RawValue `asn1:"optional,tag:2"`
	}
	value, _ := extension(c, oidCRLPoints)
	_, _ = asn1.Unmarshal(value, &points) // Other damage is among certparse.Unread.
	for _, point := range points {
		if len(point.Place.Bytes)+len(point.Issuer.Bytes) == 0 {
			return true
		}
	}
	return false
}
