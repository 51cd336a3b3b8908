package certparse_test

import (
	"bytes"
	"testing"

	"github.com/spsauth/spsauth/internal/certparse"
)

func TestInDER(t *testing.T) {
	for name, c := range map[string]struct{ ber, der string }{
		"no length":          {"\x30\x80\x30\x80\x05\x00\x00\x00\x00\x00", "\x30\x04\x30\x02\x05\x00"},
		"a padded length":    {"\x04\x83\x00\x00\x01a", "\x04\x01a"},
		"true":               {"\x01\x01\x01", "\x01\x01\xff"},
		"a string in pieces": {"\x2c\x06\x04\x01a\x04\x01b", "\x0c\x02ab"},
		"cut short":          {"\x30\x80\x05\x00", "\x30\x80\x05\x00"},
		"too long":           {"\x04\x88\xff\xff\xff\xff\xff\xff\xff\xff", "\x04\x88\xff\xff\xff\xff\xff\xff\xff\xff"},
	} {
		got := string(certparse.InDER([]byte(c.ber)))
		if got != c.der {
			t.Errorf("%s: got %x, want %x", name, got, c.der)
		}
	}
}

func FuzzInDER(f *testing.F) {
	f.Add(oddCA())
	f.Add([]byte("\x30\x80\x2c\x80\x04\x01a\x00\x00\x06\x06\x69\xff\xff\xff\xff\x7f\x00\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		original := bytes.Clone(data)
		certparse.InDER(data)
		if !bytes.Equal(data, original) || !bytes.Contains(data, certparse.SignedPart(data)) {
			t.Errorf("%x became %x", original, data)
		}
	})
}
