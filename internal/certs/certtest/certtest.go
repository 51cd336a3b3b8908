// Package certtest makes certificates and keys for tests. It panics where it cannot.
package certtest

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"math/big"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

// Holder is a certificate with its private key.
type Holder struct {
	Cert *x509.Certificate
	Key  crypto.Signer
}

// CertPEM returns the certificate as PEM.
func (h Holder) CertPEM() string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: h.Cert.Raw}))
}

// KeyDER returns the key as PKCS#8.
func (h Holder) KeyDER() []byte { return Must(x509.MarshalPKCS8PrivateKey(h.Key)) }

// KeyPEM returns the key as PKCS#8 in PEM.
func (h Holder) KeyPEM() string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: h.KeyDER()}))
}

// NewKey returns a P-256 key.
func NewKey() *ecdsa.PrivateKey { return Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)) }

// Issue makes a CA certificate, which is self-signed when issuer is nil.
func Issue(name string, key crypto.Signer, issuer *Holder) Holder {
	template := &x509.Certificate{
		SerialNumber: big.NewInt(0x7abbccdd), Subject: pkix.Name{CommonName: name},
		NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
	}
	if issuer == nil {
		issuer = &Holder{template, key}
	}
	der := Must(x509.CreateCertificate(rand.Reader, template, issuer.Cert, key.Public(), issuer.Key))
	return Holder{Must(x509.ParseCertificate(der)), key}
}

// NewChain returns jsmith's certificate and the two CAs above it.
func NewChain() (leaf, middle, root Holder) {
	root = Issue("Root", NewKey(), nil)
	middle = Issue("Issuing", NewKey(), &root)
	return Issue("jsmith", NewKey(), &middle), middle, root
}

// Must returns value, or panics with err.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// WantError fails the test unless err has the phrase.
func WantError(t *testing.T, name string, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%s: error %v, want one with %q", name, err, phrase)
	}
}

// WantNoEcho fails the test if err repeats any eight characters of a secret.
func WantNoEcho(t *testing.T, name string, err error, secret string) {
	t.Helper()
	for i := 0; err != nil && i+8 <= len(secret); i++ {
		if strings.Contains(err.Error(), secret[i:i+8]) {
			t.Fatalf("%s: the error repeats the secret: %v", name, err)
		}
	}
}

// UTF16LE returns text as Windows saves it, with a byte-order mark.
func UTF16LE(text string) string {
	return Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
}

// Manglings are the things that editors, mail and terminals do to PEM.
func Manglings(text string) map[string]string {
	lines := func(ending string) string { return strings.ReplaceAll(text, "\n", ending) }
	return map[string]string{
		"clean": text, "CRLF": lines("\r\n"), "CR": lines("\r"), "indented": lines("\n \t"),
		"spaces": lines(" "), "one line": lines(""), "escaped": `"` + lines(`\r\n`) + `"`,
		"no-break spaces": lines("\u00a0"), "BOM": "\ufeff" + text, "UTF-16": UTF16LE(lines("\r\n")),
		"text around": "0 s:CN=B\xfcro\n---\n" + text + "Regards\n",
	}
}
