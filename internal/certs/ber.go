package certs

import (
	"bytes"
	"encoding/asn1"

	"github.com/spsauth/spsauth/internal/userfile"
)

// indefinite is the length of a BER value that ends at two zero bytes, as in some .p7b files.
const indefinite = -1

// readHeader returns the size of a BER value's tag and length, and the length that it states.
func readHeader(data []byte) (size, length int, ok bool) {
	const longTag, longLength = 0x1f, 0x80
	switch {
	case len(data) < 2 || data[0]&longTag == longTag:
		return 0, 0, false
	case data[1] < longLength:
		return 2, int(data[1]), true
	case data[1] == longLength:
		return 2, indefinite, true
	}
	size = 2 + int(data[1]-longLength)
	if size > len(data) {
		return 0, 0, false
	}
	for _, b := range data[2:size] {
		length = length<<8 | int(b)
		if length > userfile.MaxSize {
			return 0, 0, false
		}
	}
	return size, length, true
}

// skipValue returns what follows the first BER value, if that is whole and at most depth deep.
func skipValue(data []byte, depth int) (rest []byte, ok bool) {
	size, length, ok := readHeader(data)
	if !ok || depth == 0 || length > len(data)-size {
		return nil, false
	}
	content, constructed := data[size:], data[0]&0x20 != 0
	if length == indefinite {
		for ok = constructed; ok; content, ok = skipValue(content, depth-1) {
			rest, ended := bytes.CutPrefix(content, []byte{0, 0})
			if ended {
				return rest, true
			}
		}
		return nil, false
	}
	content, rest = content[:length], content[length:]
	for constructed && ok && len(content) > 0 {
		content, ok = skipValue(content, depth-1)
	}
	return rest, ok
}

// derValues returns the DER values that lie side by side at the start of data.
func derValues(data []byte) []asn1.RawValue {
	var values []asn1.RawValue
	for len(data) > 0 {
		var value asn1.RawValue
		rest, err := asn1.Unmarshal(data, &value)
		if err != nil {
			break
		}
		values, data = append(values, value), rest
	}
	return values
}
