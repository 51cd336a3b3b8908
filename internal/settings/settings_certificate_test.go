package settings

import (
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"math/big"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/smallstep/pkcs7"
	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/model"
)

const (
	caSource = "{file: directory-ca.pem}"
	caPath   = "backend.encryption.server_certificate_check.server_certificate_ca"
)

func TestAuthorityFromAFile(t *testing.T) {
	_, middle, root := certtest.NewChain()
	signed := func(template *x509.Certificate) string {
		template.SerialNumber = big.NewInt(1)
		template.Subject = pkix.Name{CommonName: "dc1"}
		template.BasicConstraintsValid = true
		der, err := x509.CreateCertificate(rand.Reader, template, template, root.Key.Public(), root.Key)
		return string(certtest.Must(der, err))
	}
	chain := middle.CertPEM() + root.CertPEM()
	p7b := certtest.Must(pkcs7.DegenerateCertificate(slices.Concat(root.Cert.Raw, middle.Cert.Raw)))
	for name, c := range map[string]struct{ data, value, problem string }{
		"DER":         {string(root.Cert.Raw), root.CertPEM(), ""},
		"p7b":         {string(p7b), chain, ""},
		"text around": {certtest.Manglings(chain)["text around"], chain, ""},
		"CRLF":        {certtest.Manglings(chain)["CRLF"], chain, ""},
		"root first":  {root.CertPEM() + middle.CertPEM(), chain, ""},
		"no root":     {middle.CertPEM(), "", "warning…issued by Root, whose certificate is missing"},
		"server's own": {signed(&x509.Certificate{NotAfter: time.Now().Add(time.Hour)}), "",
			"warning…server's own certificate"},
		"expired": {signed(&x509.Certificate{IsCA: true, NotAfter: time.Now().Add(-time.Hour)}), "",
			"warning…expired"},
		"a private key": {root.KeyPEM(), "", "21:30: error…holds a private key"},
	} {
		t.Run(name, func(t *testing.T) {
			b := directory(t)
			b.save("root.cer", []byte(c.data))
			l := b.load(edited(caSource, "{file: root.cer}"))
			if c.problem != "" {
				l.wantProblems(t, c.problem)
				return
			}
			l.wantProblems(t)
			l.wantValue(t, caPath, model.Text(c.value))
		})
	}
	b := directory(t)
	b.load(edited(caSource, strconv.Quote(certtest.Manglings(chain)["CRLF"]))).wantValue(t, caPath, model.Text(chain))
	b.load(edited(caSource, "ca.pem")).wantProblems(t, "error…{file: PATH}")
	l := b.load(edited(caSource, strconv.Quote(root.KeyPEM())))
	l.wantProblems(t, "error…holds a private key")
	l.wantValue(t, caPath, model.Text(""))
}

func TestIdentityFromFiles(t *testing.T) {
	leaf, middle, _ := certtest.NewChain()
	b := directory(t)
	load := func(identity string) loaded {
		return b.load(edited("      enabled: false\n  bind",
			"      enabled: true\n      x509_identity: "+identity+"\n  bind"))
	}
	wantLeaf := func(l loaded) {
		t.Helper()
		l.wantProblems(t)
		l.wantValue(t, "backend.encryption.client_authentication.x509_identity",
			model.Identity(leaf.CertPEM(), model.NewSecret(leaf.KeyPEM())))
	}
	b.save("c.pem", []byte(leaf.CertPEM()))
	b.save("k.pem", []byte(leaf.KeyPEM()))
	b.save("other.pem", []byte(middle.KeyPEM()))
	wantLeaf(load("{certificate: {file: c.pem}, private_key: {file: k.pem}}"))
	load("{certificate: {file: c.pem}, private_key: {file: other.pem}}").wantProblems(t, "error…does not match")
	load("{certificate: {file: c.pem}, private_key: "+strconv.Quote(leaf.KeyPEM())+"}").wantProblems(t,
		"error…must come from a file")
	load("{keep: true}").wantProblems(t, "error…No secret is stored")

	b.save("c.pfx", certtest.Must(pkcs12.Modern.Encode(leaf.Key, leaf.Cert, nil, passphrase)))
	b.save("locked.pem", certtest.Must(pkcs8.MarshalPrivateKey(leaf.Key, []byte(passphrase), nil)))
	for _, locked := range []string{
		"{pkcs12: {file: c.pfx}", "{certificate: {file: c.pem}, private_key: {file: locked.pem}",
	} {
		load(locked+"}").wantProblems(t, "error…encrypted…password: {env: NAME}")
		load(locked+", password: {env: SECRET}}").wantProblems(t, "error…passphrase does not open")
		wantLeaf(load(locked + ", password: {env: PASSPHRASE}}"))
	}
}

func TestServerByAddressWithACheckedCertificate(t *testing.T) {
	directory(t).load(edited(firstHost, "192.0.2.10", bindKey, "{env: SECRET}")).wantProblems(t, "warning…Common Name")
}
