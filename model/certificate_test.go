package model_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

// certificate returns PEM that is valid until some years from today.
func certificate(t *testing.T, subject, issuer string, isCA bool, years int) string {
	t.Helper()
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	der, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{
		Subject: pkix.Name{CommonName: subject}, IsCA: isCA, BasicConstraintsValid: true,
		NotBefore: today().AddDate(-5, 0, 0), NotAfter: today().AddDate(years, 0, 0),
	}, &x509.Certificate{Subject: pkix.Name{CommonName: issuer}}, key.Public(), key)
	if err != nil {
		t.Fatal(err)
	}
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
}

func TestAuthorityFindings(t *testing.T) {
	root, issuing := certificate(t, "Root", "Root", true, 1), certificate(t, "Issuing", "Root", true, 1)
	for name, c := range map[string]struct{ text, want string }{
		"root first":     {root + issuing, "no at CA certificate"},
		"root last":      {issuing + root, "no at CA certificate"},
		"text around it": {"Bag Attributes\n" + root + "end", "no at CA certificate"},
		"CRLF":           {strings.ReplaceAll(issuing+root, "\n", "\r\n"), "no at CA certificate"},
		"no root":        {issuing, "warning…issued by Root, whose certificate is missing"},
		"server's own":   {certificate(t, "dc1", "Root", false, 1), "warning…server's own certificate"},
		"expired":        {certificate(t, "Old", "Old", true, -1), "warning…Old expired on 2029-01-01"},
		"private key":    {root + privateKey, "error…private key"},
		"not PEM":        {"hello", "error…not a certificate"},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, findingLines(draft(t, ad, "Check certificate=On", "CA certificate="+c.text), model.Situation{}),
				c.want)
		})
	}
	shown := rowOf(t, draft(t, ad, "Check certificate=On", "CA certificate="+issuing), "CA certificate").Shown
	expect(t, shown, "Issuing, expires 2031-01-01, issued by Root")
}

func TestExpiredClientCertificateIsAWarning(t *testing.T) {
	d := draft(t, ad, "Mutual TLS=On")
	identity := model.Identity(certificate(t, "sps", "Root", false, -1), model.NewSecret(privateKey))
	got := findingLines(d.Set(settings, rowOf(t, d, "Client certificate").Path, identity), model.Situation{})
	expect(t, got, "warning at Client certificate…sps expired")
	expect(t, got, "no error")
}
