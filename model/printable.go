package model

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable returns s with control characters, direction overrides and broken UTF-8 spelled out as
// escapes, so that text from a user or an appliance cannot control a terminal.
func Printable(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, isControlOrBidi) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if isControlOrBidi(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isControlOrBidi(r rune) bool {
	return unicode.IsControl(r) || r >= utf8.RuneSelf && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// PrintableJSON does for JSON text what [Printable] does for a line, with JSON's own escapes.
func PrintableJSON(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r != '\n' && isControlOrBidi(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
