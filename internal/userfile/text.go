package userfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/spsauth/spsauth/model"
)

// CodePage is what text that is not Unicode is taken for.
const CodePage = "Windows-1252"

// SecretText returns the secret in a file: its text without the byte-order mark and one final
// line ending. Spaces are part of the secret.
func SecretText(data []byte) (string, error) {
	text, err := DecodeText(data)
	if err != nil {
		return "", err
	}
	text = strings.TrimSuffix(strings.TrimSuffix(text, "\n"), "\r")
	if text == "" {
		return "", errors.New("the secret is empty; put it on the first line")
	}
	return text, nil
}

// DecodeText converts UTF-8, UTF-16, UTF-32 or Windows-1252 to UTF-8 without a byte-order mark.
// Damage is an error, because a replacement character would silently change a secret.
func DecodeText(data []byte) (string, error) {
	name, charset, body := detectEncoding(data)
	text, err := charset.NewDecoder().Bytes(body)
	if err == nil && bytes.IndexByte(text, 0) >= 0 {
		return "", errors.New("this is binary data, not text; save it as UTF-8 text")
	}
	again, encodeErr := charset.NewEncoder().Bytes(text)
	if err != nil || encodeErr != nil || !bytes.Equal(again, body) {
		return "", fmt.Errorf("the text looks like %s but is damaged; save it again as UTF-8", name)
	}
	return string(text), nil
}

// detectEncoding returns the encoding of data and what follows its byte-order mark.
func detectEncoding(data []byte) (name string, charset encoding.Encoding, body []byte) {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	for _, marked := range []struct {
		mark, name string
		charset    encoding.Encoding
	}{
		{"\xef\xbb\xbf", "UTF-8", unicode.UTF8},
		// This mark begins with that of little-endian UTF-16, so it is tried first.
		{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", "UTF-16", little},
		{"\xfe\xff", "UTF-16", big},
	} {
		if body, ok := bytes.CutPrefix(data, []byte(marked.mark)); ok {
			return marked.name, marked.charset, body
		}
	}
	// Unmarked UTF-16 shows in the zero halves of its Latin characters. Asking for a share of
	// them keeps one stray zero from turning ASCII into other characters.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	enough := len(data) / 16
	switch {
	case zeros[1] > max(zeros[0], enough):
		return "UTF-16", little, data
	case zeros[0] > max(zeros[1], enough):
		return "UTF-16", big, data
	case utf8.Valid(data):
		return "UTF-8", unicode.UTF8, data
	}
	return CodePage, charmap.Windows1252, data
}

// SecretFrom returns the secret in a file or, without one, in a variable. It is empty if neither says.
func SecretFrom(file, variable string, getenv func(string) string) (model.Secret, error) {
	if file == "" {
		return model.NewSecret(getenv(variable)), nil
	}
	data, err := ReadFile(file)
	if err != nil {
		return model.Secret{}, HideSecretName(file, err)
	}
	text, err := SecretText(data)
	if err != nil {
		return model.Secret{}, fmt.Errorf("%s: %w", file, err)
	}
	return model.NewSecret(text), nil
}

// InCodePage reports whether data is not Unicode, so that its letters beyond ASCII are a guess.
func InCodePage(data []byte) bool {
	name, _, _ := detectEncoding(data)
	return name == CodePage
}
