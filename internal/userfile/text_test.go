package userfile

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/spsauth/spsauth/internal/certs/certtest"
)

func encodings() []encoding.Encoding {
	return []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
}

func TestSecretText(t *testing.T) {
	for _, charset := range encodings() {
		for saved, want := range map[string]string{
			"x": "x", " pé €\t\r\n": " pé €\t", "a\n\n": "a\n", "a\r": "a", " \n": " ", "a\r\nb": "a\r\nb",
		} {
			got, err := SecretText(certtest.Must(charset.NewEncoder().Bytes([]byte(saved))))
			if got != want || err != nil {
				t.Errorf("%q in %v: got %q, %v", saved, charset, got, err)
			}
		}
	}
}

func TestSecretTextRefusals(t *testing.T) {
	for data, phrase := range map[string]string{
		"": "empty", "\r\n": "empty", "\xff\xfe": "empty", "\xff\xfea\x00b": "damaged", "\xff\xfe\x00\xd8": "damaged",
		"\xef\xbb\xbf\xe9": "damaged", "a\x81": "damaged", "a\x00\x00b": "binary", "a long ASCII secret\x00": "binary",
	} {
		_, err := SecretText([]byte(data))
		certtest.WantError(t, data, err, phrase)
	}
}

func FuzzDecodeText(f *testing.F) {
	for _, charset := range encodings() {
		f.Add(certtest.Must(charset.NewEncoder().Bytes([]byte("Büro\r\n"))))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := DecodeText(data); err == nil && (!utf8.ValidString(text) || strings.Contains(text, "\x00")) {
			t.Errorf("%q is not text", text)
		}
	})
}
