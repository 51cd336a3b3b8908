package certparse

import (
	"bytes"
	"crypto/x509"
	"encoding/asn1"
	"slices"
)

// maxDepth is far above any real certificate, and bounds the recursion.
const maxDepth = 32

// value is one value in BER, of which DER is the strict form.
type value struct {
	tag     byte
	whole   []byte  // as it was written
	content []byte  // if it is primitive
	parts   []value // if it is constructed
}

const constructed = 0x20

// readValue returns the first value in data, and reports false if that is not whole.
func readValue(data []byte, depth int) (v value, ok bool) {
	const longTag, longLength = 0x1f, 0x80
	if len(data) < 2 || data[0]&longTag == longTag || depth == 0 {
		return v, false
	}
	v.tag = data[0]
	start, length := 2, int(data[1])
	if length == longLength {
		return readUntilEnd(data, depth)
	}
	if length > longLength {
		start += length - longLength
		length = 0
		for _, b := range data[2:min(start, len(data))] {
			length = min(length<<8|int(b), len(data))
		}
	}
	if start+length > len(data) {
		return v, false
	}
	v.whole = data[:start+length]
	if v.tag&constructed == 0 {
		v.content = v.whole[start:]
		return v, true
	}
	for rest := v.whole[start:]; len(rest) > 0; {
		part, ok := readValue(rest, depth-1)
		if !ok {
			return v, false
		}
		v.parts = append(v.parts, part)
		rest = rest[len(part.whole):]
	}
	return v, true
}

// readUntilEnd reads a value that states no length, and ends at two zero bytes.
func readUntilEnd(data []byte, depth int) (v value, ok bool) {
	v.tag = data[0]
	end := 2
	for !bytes.HasPrefix(data[end:], []byte{0, 0}) {
		part, ok := readValue(data[end:], depth-1)
		if !ok {
			return v, false
		}
		v.parts = append(v.parts, part)
		end += len(part.whole)
	}
	v.whole = data[:end+2]
	return v, v.tag&constructed != 0
}

// isInPieces reports a string that is written as a row of octet strings.
func (v value) isInPieces() bool {
	kind := v.tag ^ constructed
	isString := kind == asn1.TagOctetString || kind == asn1.TagUTF8String || asn1.TagSet < kind && kind < constructed
	return isString && !slices.ContainsFunc(v.parts, func(part value) bool { return part.tag != asn1.TagOctetString })
}

func (v value) der() []byte {
	tag, content := v.tag, v.content
	inPieces := v.isInPieces()
	for _, part := range v.parts {
		if inPieces {
			content = append(content, part.content...)
		} else {
			content = append(content, part.der()...)
		}
	}
	switch {
	case inPieces:
		tag -= constructed
	case tag == asn1.TagBoolean && len(content) == 1 && content[0] != 0:
		content = []byte{0xff}
	case tag == asn1.TagOID:
		content = readableOID(content)
	}
	der, _ := asn1.Marshal(content) // Any bytes make an octet string.
	der[0] = tag
	return der
}

// InDER rewrites one value in BER so that encoding/asn1 reads it, or returns data as it is if it cannot.
// The result is only for reading: a signature is made over the original, see [SignedPart].
func InDER(data []byte) []byte {
	v, ok := readValue(data, maxDepth)
	if !ok || len(v.whole) < len(data) {
		return data
	}
	return v.der()
}

// SignedPart returns the bytes of a certificate or a CRL that its signature covers, as they were written.
func SignedPart(data []byte) []byte {
	v, ok := readValue(data, maxDepth)
	if !ok || len(v.parts) == 0 {
		return nil
	}
	return v.parts[0].whole
}

// standIn starts an identifier whose further numbers are the bytes of another. 2.999 is the arc for examples.
func standIn() asn1.ObjectIdentifier { return asn1.ObjectIdentifier{2, 999, 0} }

// readableOID replaces an identifier with a number too large for encoding/asn1, such as a UUID under 2.25.
func readableOID(content []byte) []byte {
	der, _ := asn1.Marshal(asn1.RawValue{Tag: asn1.TagOID, Bytes: content})
	_, refusal := asn1.Unmarshal(der, new(asn1.ObjectIdentifier))
	if refusal == nil || new(x509.OID).UnmarshalBinary(content) != nil {
		return content
	}
	id := standIn()
	for _, b := range content {
		id = append(id, int(b))
	}
	der, _ = asn1.Marshal(id)
	v, _ := readValue(der, 1)
	return v.content
}

// OIDText spells an identifier of a parsed certificate as the certificate has it.
func OIDText(id asn1.ObjectIdentifier) string {
	size := len(standIn())
	if len(id) <= size || !slices.Equal(id[:size], standIn()) {
		return id.String()
	}
	var content []byte
	for _, number := range id[size:] {
		content = append(content, byte(number))
	}
	var original x509.OID
	if err := original.UnmarshalBinary(content); err != nil {
		return id.String()
	}
	return original.String()
}
