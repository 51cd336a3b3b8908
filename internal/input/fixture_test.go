package input

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"math/big"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type holder struct {
	cert *x509.Certificate
	key  crypto.Signer
}

func (h holder) certPEM() string { return encodePEM("CERTIFICATE", h.cert.Raw) }
func (h holder) keyDER() []byte  { return must(x509.MarshalPKCS8PrivateKey(h.key)) }
func (h holder) keyPEM() string  { return encodePEM("PRIVATE KEY", h.keyDER()) }

func newKey() *ecdsa.PrivateKey { return must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)) }

// issue makes a self-signed certificate when issuer is nil.
func issue(name string, key crypto.Signer, issuer *holder) holder {
	template := &x509.Certificate{
		SerialNumber: big.NewInt(0x7abbccdd), Subject: pkix.Name{CommonName: name},
		NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
	}
	if issuer == nil {
		issuer = &holder{template, key}
	}
	der := must(x509.CreateCertificate(rand.Reader, template, issuer.cert, key.Public(), issuer.key))
	return holder{must(x509.ParseCertificate(der)), key}
}

func newChain() (leaf, middle, root holder) {
	root = issue("Root", newKey(), nil)
	middle = issue("Issuing", newKey(), &root)
	return issue("jsmith", newKey(), &middle), middle, root
}

func utf16LE(text string) string {
	return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
}

func bare(der []byte) string { return base64.StdEncoding.EncodeToString(der) }

// manglings are the things that editors, mail and terminals do to PEM.
func manglings(text string) map[string]string {
	lines := func(ending string) string { return strings.ReplaceAll(text, "\n", ending) }
	return map[string]string{
		"clean": text, "CRLF": lines("\r\n"), "CR": lines("\r"), "indented": lines("\n \t"),
		"spaces": lines(" "), "one line": lines(""), "escaped": `"` + lines(`\r\n`) + `"`,
		"no-break spaces": lines("\u00a0"), "BOM": "\ufeff" + text, "UTF-16": utf16LE(lines("\r\n")),
		"text around": "0 s:CN=B\xfcro\n---\n" + text + "Regards\n",
	}
}

func wantError(t *testing.T, name string, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%s: error %v, want one with %q", name, err, phrase)
	}
}

func wantNoEcho(t *testing.T, name string, err error, secret string) {
	t.Helper()
	for i := 0; err != nil && i+8 <= len(secret); i++ {
		if strings.Contains(err.Error(), secret[i:i+8]) {
			t.Fatalf("%s: the error repeats the secret: %v", name, err)
		}
	}
}
