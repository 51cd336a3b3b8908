package pki

import (
	"bytes"
	"encoding/asn1"
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certparse"
)

// sameName compares distinguished names as OpenSSL does: without regard to string types, ASCII case
// and runs of spaces.
func sameName(a, b []byte) bool { return bytes.Equal(a, b) || slices.Equal(levelsOf(a), levelsOf(b)) }

// levelsOf returns each level of a distinguished name in a form that can be compared.
func levelsOf(name []byte) []string {
	var sets []certparse.AttributeSET
	if _, err := asn1.Unmarshal(certparse.InDER(name), &sets); err != nil {
		return []string{string(name)}
	}
	isSpace := func(r rune) bool { return strings.ContainsRune(" \t\n\v\f\r", r) }
	levels := make([]string, len(sets))
	for i, set := range sets {
		var parts []string
		for _, attribute := range set {
			words := strings.FieldsFunc(lowerASCII(attribute.Text()), isSpace)
			parts = append(parts, fmt.Sprintf("%s=%q", attribute.Type, words))
		}
		slices.Sort(parts)
		levels[i] = strings.Join(parts, "+")
	}
	return levels
}

func lowerASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r - 'A' + 'a'
		}
		return r
	}, text)
}
