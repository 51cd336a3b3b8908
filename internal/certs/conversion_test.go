package certs

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"software.sslmate.com/src/go-pkcs12"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/model"
)

func TestAnUnsupportedPKCS12ComesWithTheCommandThatConvertsIt(t *testing.T) {
	h := certtest.Issue("jsmith", certtest.NewKey(), nil)
	asBER := func(der []byte) []byte { return slices.Concat([]byte{0x30, 0x80}, der[4:], []byte{0, 0}) }
	modern := certtest.Must(pkcs12.Modern2023.Encode(h.Key, h.Cert, nil, "x"))
	const digests = "\x60\x86\x48\x01\x65\x03\x04\x02"
	for name, c := range map[string]struct {
		data []byte
		more string
	}{
		"in BER.p12":  {asBER(modern), ""},
		"SHA-384.p12": {bytes.Replace(modern, []byte(digests+"\x01"), []byte(digests+"\x02"), 1), ""},
		"RC2.p12":     {asBER(certtest.Must(pkcs12.LegacyRC2.Encode(h.Key, h.Cert, nil, "x"))), " -legacy"},
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, c.data, 0o600); err != nil {
			t.Fatal(err)
		}
		want := "openssl pkcs12 -aes256 -in " + cmdline.Quote(path) + " -out " + cmdline.Quote(path+".pem") + c.more
		_, alone := IdentityAt(`"`+path+`"`, "", model.NewSecret("x"))
		_, asKey := IdentityAt(h.CertPEM(), path, model.NewSecret("x"))
		for _, err := range []error{alone, asKey} {
			if !errors.As(err, new(*ConversionError)) || !strings.HasSuffix(err.Error(), want) {
				t.Errorf("%s: got %v, want %s", name, err, want)
			}
		}
	}
}
