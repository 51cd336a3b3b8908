package setup

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"slices"
	"testing"
)

type signer struct {
	*x509.Certificate
	key ed25519.PrivateKey
}

// issue signs a certificate for a new key. The zero signer makes it self-signed.
func (s signer) issue(t *testing.T, name string, isCA bool) signer {
	t.Helper()
	public, key, _ := ed25519.GenerateKey(nil) // The system's random source does not fail.
	template := &x509.Certificate{Subject: pkix.Name{CommonName: name}, IsCA: isCA, BasicConstraintsValid: true}
	if s.key == nil {
		s = signer{template, key}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, s.Certificate, public, s.key)
	if err == nil {
		template, err = x509.ParseCertificate(der)
	}
	if err != nil {
		t.Fatal(err)
	}
	return signer{template, key}
}

func TestTheShownFingerprintVouchesForEveryOfferedCA(t *testing.T) {
	root := signer{}.issue(t, "root", true)
	other := signer{}.issue(t, "other", true)
	alone := signer{}.issue(t, "alone", false)
	middle := root.issue(t, "middle", true)
	own := middle.issue(t, "own", false)
	for name, c := range map[string]struct {
		presented []signer
		want      []string
	}{
		"in order":        {[]signer{own, middle, root}, []string{"middle", "root"}},
		"out of order":    {[]signer{own, root, middle}, []string{"middle", "root"}},
		"an unrelated CA": {[]signer{own, middle, other}, []string{"middle"}},
		"no CA":           {[]signer{own}, nil},
		"self-signed":     {[]signer{alone}, []string{"alone"}},
	} {
		var g Guide
		for _, s := range c.presented {
			g.directory.discovery.Chain = append(g.directory.discovery.Chain, s.Certificate)
		}
		var got []string
		for _, offered := range g.offeredCAs() {
			got = append(got, offered.Subject.CommonName)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v are offered, want %v", name, got, c.want)
		}
	}
}
