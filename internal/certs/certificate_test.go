package certs

import (
	"bytes"
	"crypto/rand"
	"crypto/x509"
	"slices"
	"strings"
	"testing"

	"github.com/smallstep/pkcs7"
	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/userfile"
)

func wantCertificates(t *testing.T, inputs map[string]string, want string) {
	t.Helper()
	for name, data := range inputs {
		if got, err := Certificates([]byte(data)); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestCertificatesAreRecognisedByContent(t *testing.T) {
	leaf, middle, root := certtest.NewChain()
	chain := leaf.CertPEM() + middle.CertPEM() + root.CertPEM()
	wantCertificates(t, certtest.Manglings(chain), chain)
	der := slices.Concat(root.Cert.Raw, leaf.Cert.Raw, middle.Cert.Raw)
	p7b := certtest.Must(pkcs7.DegenerateCertificate(der))
	wantCertificates(t, map[string]string{
		"DER": string(der), "DER and newline": string(der) + "\n", "base64": bare(der),
		"p7b": string(p7b), "p7b PEM": encodePEM("PKCS7", p7b), "p7b base64": bare(p7b),
		"trust settings": chain +
			encodePEM("TRUSTED CERTIFICATE", slices.Concat(root.Cert.Raw, []byte("\x30\x02\x30\x00"))),
		"p7b as certificate": encodePEM("CERTIFICATE", p7b),
		"p7b as BER":         "\x30\x80" + string(p7b[4:]) + "\x00\x00",
	}, chain)
}

func TestOrderAndDuplicatesDoNotMatter(t *testing.T) {
	leaf, middle, root := certtest.NewChain()
	pems := strings.NewReplacer("l", leaf.CertPEM(), "m", middle.CertPEM(), "r", root.CertPEM(),
		"x", certtest.Issue("Other", certtest.NewKey(), nil).CertPEM())
	for _, order := range []string{"lmr", "lrm", "mlr", "mrl", "rlm", "rml", "rrmlm"} {
		wantCertificates(t, map[string]string{order: pems.Replace(order)}, pems.Replace("lmr"))
		wantCertificates(t, map[string]string{order: pems.Replace("x" + order)},
			certtest.Must(Certificates([]byte(pems.Replace("lmrx")))))
	}
	wantCertificates(t, map[string]string{"no root": pems.Replace("ml")}, pems.Replace("lm"))
}

func TestNegativeSerial(t *testing.T) {
	der := bytes.Replace(certtest.Issue("dc1", certtest.NewKey(), nil).Cert.Raw, []byte("\x7a\xbb\xcc\xdd"),
		[]byte("\x8a\xbb\xcc\xdd"), 1)
	if certtest.Must(x509.ParseCertificate(der)).SerialNumber.Sign() >= 0 {
		t.Fatal("the serial is not negative")
	}
	wantCertificates(t, map[string]string{"DER": string(der)}, encodePEM("CERTIFICATE", der))
}

func TestCertificatesRefusals(t *testing.T) {
	h := certtest.Issue("Root", certtest.NewKey(), nil)
	cert, key := h.CertPEM(), h.KeyPEM()
	request := certtest.Must(x509.CreateCertificateRequest(rand.Reader, &x509.CertificateRequest{}, h.Key))
	public := certtest.Must(x509.MarshalPKIXPublicKey(h.Key.Public()))
	for phrase, inputs := range map[string]map[string]string{
		"private key": certtest.Manglings(cert + key),
		"holds a private key": {
			"DER": string(h.KeyDER()), "base64": bare(h.KeyDER()), "cut": cert + key[:90],
			"mislabelled": encodePEM("CERTIFICATE", h.KeyDER()), "after DER": string(h.Cert.Raw) + key,
			"base64 after PEM": cert + bare(h.KeyDER()), "after damage": cert[:90] + key,
			"encrypted": string(certtest.Must(pkcs8.MarshalPrivateKey(h.Key, []byte("x"), nil))),
		},
		"PKCS#12":         {"pfx": string(certtest.Must(pkcs12.Modern2023.Encode(h.Key, h.Cert, nil, "x")))},
		"signing request": {"PEM": encodePEM("CERTIFICATE REQUEST", request), "DER": string(request)},
		"public key":      {"PEM": encodePEM("PUBLIC KEY", public), "DER": string(public)},
		"cut short": {
			"no end": cert + cert[:200], "no start": cert[100:] + cert, "hole": cert[:100] + cert[165:],
			"DER": string(h.Cert.Raw[:200]), "deep": strings.Repeat("\x30\x80", userfile.MaxSize/2),
		},
		"no certificate": {"empty": "", "text": "hello", "binary": "\x00\x00\x01\x02"},
		"1 MiB":          {"large": strings.Repeat(" ", userfile.MaxSize+1)},
	} {
		for name, data := range inputs {
			_, err := Certificates([]byte(data))
			certtest.WantError(t, name, err, phrase)
			certtest.WantNoEcho(t, name, err, bare(h.KeyDER()))
		}
	}
}

func FuzzCertificates(f *testing.F) {
	leaf, middle, _ := certtest.NewChain()
	for _, text := range certtest.Manglings(middle.CertPEM() + leaf.CertPEM()) {
		f.Add([]byte(text))
	}
	f.Add(leaf.Cert.Raw)
	f.Add(certtest.Must(pkcs7.DegenerateCertificate(leaf.Cert.Raw)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if clean, err := Certificates(data); err == nil {
			wantCertificates(t, map[string]string{"second reading": clean}, clean)
		}
	})
}
