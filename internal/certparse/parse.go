// Package certparse parses and names certificates, including those that OpenSSL reads and crypto/x509
// refuses. It judges nothing, and has no part in trusting the appliance itself.
package certparse

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"slices"
	"unicode/utf8"
)

type certificate struct {
	Body      body
	Algorithm asn1.RawValue
	Signature asn1.BitString
}

type body struct {
	Version    int `asn1:"optional,explicit,default:0,tag:0"`
	Serial     asn1.RawValue
	Algorithm  asn1.RawValue
	Issuer     asn1.RawValue
	Validity   asn1.RawValue
	Subject    asn1.RawValue
	Key        asn1.RawValue
	IssuerID   asn1.BitString   `asn1:"optional,tag:1"`
	SubjectID  asn1.BitString   `asn1:"optional,tag:2"`
	Extensions []pkix.Extension `asn1:"optional,explicit,tag:3,omitempty"`
}

// unknownKey is an empty key of the algorithm 2.999, the arc for examples, which crypto/x509 passes over.
const unknownKey = "\x30\x09\x30\x04\x06\x02\x88\x37\x03\x01\x00"

// maxExtensions is far above any real certificate, and bounds the work of trying each.
const maxExtensions = 64

// version3 is the first version that has extensions. A certificate states it as 2.
const version3 = 3

// Parse is x509.ParseCertificate, but also takes BER, any version, names with characters that their string
// type forbids, keys of any kind, and extensions that crypto/x509 objects to. The raw fields and
// Extensions are the certificate's own, so read a raw field through [InDER]. PublicKey is nil if it cannot
// be read; see also [Unread].
func Parse(data []byte) (*x509.Certificate, error) {
	strict, refusal := x509.ParseCertificate(data)
	if refusal == nil && strict.Version == version3 {
		return strict, nil // In an earlier version crypto/x509 overlooks extensions, which OpenSSL heeds.
	}
	var original certificate
	rest, err := asn1.Unmarshal(InDER(data), &original)
	if err != nil || len(rest) > 0 || len(original.Body.Extensions) > maxExtensions {
		return strict, refusal
	}
	c, err := parseInParts(original)
	if err != nil {
		return strict, refusal
	}
	c.Raw = data
	c.RawTBSCertificate = SignedPart(data)
	if !setRawFields(c) {
		return strict, refusal
	}
	c.Version = original.Body.Version + 1
	c.Extensions = original.Body.Extensions
	return c, nil
}

// setRawFields takes them from the signed part, and reports false if that is not whole.
func setRawFields(c *x509.Certificate) bool {
	const tagVersion, atIssuer, atSubject, atKey = 0xa0, 2, 4, 5
	signed, _ := readValue(c.RawTBSCertificate, maxDepth)
	fields := signed.parts
	if len(fields) > 0 && fields[0].tag == tagVersion {
		fields = fields[1:]
	}
	if len(fields) <= atKey {
		return false
	}
	c.RawIssuer = fields[atIssuer].whole
	c.RawSubject = fields[atSubject].whole
	c.RawSubjectPublicKeyInfo = fields[atKey].whole
	return true
}

// Unread returns the extensions of a parsed certificate that none of its other fields reflects.
func Unread(c *x509.Certificate) []pkix.Extension { return c.ExtraExtensions }

// parseInParts gives crypto/x509 a bare copy, and then puts back each part that it takes.
func parseInParts(original certificate) (*x509.Certificate, error) {
	taken := original
	taken.Body.Version = version3 - 1
	taken.Body.Algorithm = original.Algorithm
	taken.Body.Issuer = inUTF8(original.Body.Issuer)
	taken.Body.Subject = inUTF8(original.Body.Subject)
	taken.Body.Key = asn1.RawValue{FullBytes: []byte(unknownKey)}
	taken.Body.Extensions = nil
	c, err := taken.parse()
	if err != nil {
		return nil, err
	}
	take := func(next certificate) bool {
		parsed, err := next.parse()
		if err == nil {
			c, taken = parsed, next
		}
		return err == nil
	}
	next := taken
	next.Body.Key = original.Body.Key
	take(next)
	var unread []pkix.Extension
	for _, extension := range original.Body.Extensions {
		next = taken
		next.Body.Extensions = append(slices.Clone(taken.Body.Extensions), extension)
		if !take(next) {
			unread = append(unread, extension)
		}
	}
	c.ExtraExtensions = unread // Parsing leaves this field empty.
	return c, nil
}

func (c certificate) parse() (*x509.Certificate, error) {
	der, err := asn1.Marshal(c)
	if err != nil {
		return nil, err
	}
	return x509.ParseCertificate(der)
}

// Attribute is one part of a distinguished name.
type Attribute struct {
	Type  asn1.ObjectIdentifier
	Value asn1.RawValue
}

// AttributeSET is one level of a distinguished name. encoding/asn1 goes by the end of the type's name.
type AttributeSET []Attribute

// inUTF8 returns a distinguished name with all of its values as UTF8String.
func inUTF8(name asn1.RawValue) asn1.RawValue {
	var levels []AttributeSET
	if _, err := asn1.Unmarshal(name.FullBytes, &levels); err != nil {
		return name
	}
	for _, level := range levels {
		for i, attribute := range level {
			level[i].Value = asn1.RawValue{Tag: asn1.TagUTF8String, Bytes: []byte(attribute.Text())}
		}
	}
	der, err := asn1.Marshal(levels)
	if err != nil {
		return name
	}
	return asn1.RawValue{FullBytes: der}
}

// Text decodes the value as OpenSSL does: by the width of its characters, whichever they are.
func (a Attribute) Text() string {
	const tagUniversalString = 28
	data := a.Value.Bytes
	width := 1
	switch {
	case a.Value.Tag == asn1.TagUTF8String && utf8.Valid(data):
		return string(data)
	case a.Value.Tag == asn1.TagBMPString:
		width = 2
	case a.Value.Tag == tagUniversalString:
		width = 4
	}
	var text []rune
	for character := range slices.Chunk(data, width) {
		var r rune
		for _, b := range character {
			r = r<<8 | rune(b)
		}
		text = append(text, r)
	}
	return string(text)
}
