package certs

import (
	"bytes"
	"crypto/x509"
	"encoding/asn1"
	"slices"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/userfile"
)

type objectKind int

const (
	kindUnknown objectKind = iota
	kindDamaged
	kindCertificate
	kindPKCS7
	kindRequest
	kindRevocationList
	kindPublicKey
	kindPKCS12
	kindPlainKey
	kindEncryptedKey
	kindLegacyKey
	kindSSHKey
	kindDamagedKey
)

// An object is one certificate, key or container found in the input.
type object struct {
	kind    objectKind
	der     []byte
	dekInfo string // the cipher and IV of a kindLegacyKey
}

// secret reports whether the object is, or is made to hold, a private key.
func (o object) secret() bool {
	return o.kind >= kindPKCS12
}

const (
	tagSequence = 0x30
	// maxNesting is far above any real structure and bounds the work of the recursive parsers.
	maxNesting = 32
)

// findObjects splits binary or text data into objects.
func findObjects(data []byte) ([]object, error) {
	if len(data) > userfile.MaxSize {
		return nil, userfile.ErrTooLarge
	}
	objects, rest := binaryObjects(data)
	if len(objects) > 0 {
		rest = bytes.TrimRight(rest, "\x00")
	}
	text, err := userfile.DecodeText(rest)
	if err != nil && len(objects) > 0 {
		return append(objects, object{kind: kindDamaged}), nil
	}
	return append(objects, textObjects(text)...), err
}

// isBinary tells ASN.1 from text that happens to start with "0", the tag of a sequence.
func isBinary(data []byte) bool {
	return len(data) > 2 && data[0] == tagSequence &&
		(data[1] >= 0x80 && data[1] <= 0x84 || classify(data) != kindUnknown)
}

// binaryObjects reads ASN.1 values from the start of data.
func binaryObjects(data []byte) (objects []object, rest []byte) {
	for isBinary(data) {
		rest, ok := skipValue(data, maxNesting)
		if !ok {
			if (object{kind: classify(data)}).secret() {
				return append(objects, object{kind: kindDamagedKey}), nil
			}
			return append(objects, object{kind: kindDamaged}), nil
		}
		der := data[:len(data)-len(rest)]
		objects, data = append(objects, object{kind: classify(der), der: der}), rest
	}
	return objects, data
}

// classify names a sequence by its shape. Plain keys and containers show in their first bytes.
func classify(der []byte) objectKind {
	header, length, ok := readHeader(der)
	if !ok {
		return kindUnknown
	}
	content := der[header:]
	if length != indefinite && length < len(content) {
		content = content[:length]
	}
	starts := func(prefix string) bool { return bytes.HasPrefix(content, []byte(prefix)) }
	switch {
	case starts("\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02"): // the signedData OID
		return kindPKCS7
	case starts("\x02\x01\x03"): // version 3
		return kindPKCS12
	case starts("\x02\x01\x00"), starts("\x02\x01\x01"): // version 0 or 1
		return kindPlainKey
	}
	whole := derValues(certparse.InDER(der))
	if len(whole) > 0 {
		content = whole[0].Bytes
	}
	var tags []int
	for _, field := range derValues(content) {
		if field.Class != asn1.ClassUniversal {
			return kindUnknown
		}
		tags = append(tags, field.Tag)
	}
	shape := func(want ...int) bool { return slices.Equal(tags, want) }
	switch {
	case shape(asn1.TagSequence, asn1.TagOctetString):
		return kindEncryptedKey
	case shape(asn1.TagSequence, asn1.TagBitString), shape(asn1.TagInteger, asn1.TagInteger):
		return kindPublicKey
	case !shape(asn1.TagSequence, asn1.TagSequence, asn1.TagBitString):
		return kindUnknown
	}
	if _, err := x509.ParseCertificateRequest(der); err == nil {
		return kindRequest
	}
	if _, err := x509.ParseRevocationList(der); err == nil {
		return kindRevocationList
	}
	return kindCertificate
}
