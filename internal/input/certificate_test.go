package input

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
	leaf, middle, root := newChain()
	chain := leaf.certPEM() + middle.certPEM() + root.certPEM()
	wantCertificates(t, manglings(chain), chain)
	der := slices.Concat(root.cert.Raw, leaf.cert.Raw, middle.cert.Raw)
	p7b := must(pkcs7.DegenerateCertificate(der))
	wantCertificates(t, map[string]string{
		"DER": string(der), "DER and newline": string(der) + "\n", "base64": bare(der),
		"p7b": string(p7b), "p7b PEM": encodePEM("PKCS7", p7b), "p7b base64": bare(p7b),
		"trust settings":     chain + encodePEM("TRUSTED CERTIFICATE", slices.Concat(root.cert.Raw, []byte("\x30\x02\x30\x00"))),
		"p7b as certificate": encodePEM("CERTIFICATE", p7b),
		"p7b as BER":         "\x30\x80" + string(p7b[4:]) + "\x00\x00",
	}, chain)
}

func TestOrderAndDuplicatesDoNotMatter(t *testing.T) {
	leaf, middle, root := newChain()
	pems := strings.NewReplacer("l", leaf.certPEM(), "m", middle.certPEM(), "r", root.certPEM(),
		"x", issue("Other", newKey(), nil).certPEM())
	for _, order := range []string{"lmr", "lrm", "mlr", "mrl", "rlm", "rml", "rrmlm"} {
		wantCertificates(t, map[string]string{order: pems.Replace(order)}, pems.Replace("lmr"))
		wantCertificates(t, map[string]string{order: pems.Replace("x" + order)}, must(Certificates([]byte(pems.Replace("lmrx")))))
	}
	wantCertificates(t, map[string]string{"no root": pems.Replace("ml")}, pems.Replace("lm"))
}

func TestNegativeSerial(t *testing.T) {
	der := bytes.Replace(issue("dc1", newKey(), nil).cert.Raw, []byte("\x7a\xbb\xcc\xdd"), []byte("\x8a\xbb\xcc\xdd"), 1)
	if must(x509.ParseCertificate(der)).SerialNumber.Sign() >= 0 {
		t.Fatal("the serial is not negative")
	}
	wantCertificates(t, map[string]string{"DER": string(der)}, encodePEM("CERTIFICATE", der))
}

func TestCertificatesRefusals(t *testing.T) {
	h := issue("Root", newKey(), nil)
	cert, key := h.certPEM(), h.keyPEM()
	request := must(x509.CreateCertificateRequest(rand.Reader, &x509.CertificateRequest{}, h.key))
	public := must(x509.MarshalPKIXPublicKey(h.key.Public()))
	for phrase, inputs := range map[string]map[string]string{
		"private key": manglings(cert + key),
		"holds a private key": {
			"DER": string(h.keyDER()), "base64": bare(h.keyDER()), "cut": cert + key[:90],
			"mislabelled": encodePEM("CERTIFICATE", h.keyDER()), "after DER": string(h.cert.Raw) + key,
			"base64 after PEM": cert + bare(h.keyDER()), "after damage": cert[:90] + key,
			"encrypted": string(must(pkcs8.MarshalPrivateKey(h.key, []byte("x"), nil))),
		},
		"PKCS#12":         {"pfx": string(must(pkcs12.Modern2023.Encode(h.key, h.cert, nil, "x")))},
		"signing request": {"PEM": encodePEM("CERTIFICATE REQUEST", request), "DER": string(request)},
		"public key":      {"PEM": encodePEM("PUBLIC KEY", public), "DER": string(public)},
		"cut short": {
			"no end": cert + cert[:200], "no start": cert[100:] + cert, "hole": cert[:100] + cert[165:],
			"DER": string(h.cert.Raw[:200]), "deep": strings.Repeat("\x30\x80", MaxSize/2),
		},
		"no certificate": {"empty": "", "text": "hello", "binary": "\x00\x00\x01\x02"},
		"1 MiB":          {"large": strings.Repeat(" ", MaxSize+1)},
	} {
		for name, data := range inputs {
			_, err := Certificates([]byte(data))
			wantError(t, name, err, phrase)
			wantNoEcho(t, name, err, bare(h.keyDER()))
		}
	}
}

func FuzzCertificates(f *testing.F) {
	leaf, middle, _ := newChain()
	for _, text := range manglings(middle.certPEM() + leaf.certPEM()) {
		f.Add([]byte(text))
	}
	f.Add(leaf.cert.Raw)
	f.Add(must(pkcs7.DegenerateCertificate(leaf.cert.Raw)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if clean, err := Certificates(data); err == nil {
			wantCertificates(t, map[string]string{"second reading": clean}, clean)
		}
	})
}
