package probe

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"encoding/asn1"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/pki"
	"github.com/spsauth/spsauth/model"
)

const (
	keyID       = "2.5.29.14"
	keyUsage    = "2.5.29.15"
	altNames    = "2.5.29.17"
	basic       = "2.5.29.19"
	constraints = "2.5.29.30"
	authorityID = "2.5.29.35"
	extended    = "2.5.29.37"
	nsCertType  = "2.16.840.1.113730.1.1"

	serverAuth = "1.3.6.1.5.5.7.3.1"
	clientAuth = "1.3.6.1.5.5.7.3.2"
	serverHost = "dc1.localhost"
)

type keySet struct{ root, issuing, own, other, p384, ed, rsa, shortRSA, brainpool crypto.Signer }

var sharedKeys = sync.OnceValue(func() keySet {
	onCurve := func(curve elliptic.Curve) crypto.Signer { return must(ecdsa.GenerateKey(curve, rand.Reader)) }
	return keySet{
		root:      onCurve(elliptic.P256()),
		issuing:   onCurve(elliptic.P256()),
		own:       onCurve(elliptic.P256()),
		other:     onCurve(elliptic.P256()),
		p384:      onCurve(elliptic.P384()),
		ed:        ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)),
		rsa:       must(rsa.GenerateKey(rand.Reader, 2048)),
		shortRSA:  must(rsa.GenerateKey(rand.Reader, 1024)),
		brainpool: certtest.BrainpoolKey(),
	}
})

// hierarchy is a root, an issuing CA and an end entity, before they are signed.
type hierarchy struct {
	root, issuing, own certtest.Spec
	// arrange, if not nil, changes which certificates are presented and which are trusted.
	arrange   func(*signedChain)
	nameField string
}

type signedChain struct {
	root, issuing, own []byte
	presented, trusted [][]byte
}

func commonName(name string) []byte { return certtest.CommonName(asn1.TagUTF8String, name) }

func text(tag byte, value string) []byte { return certtest.DER(tag, []byte(value)) }

func dnsName(name string) []byte { return text(0x82, name) }

func principal(name string) []byte {
	return certtest.DER(0xa0, certtest.OID("1.3.6.1.4.1.311.20.2.3"), certtest.DER(0xa0, text(asn1.TagUTF8String, name)))
}

func bits(set byte) []byte { return certtest.DER(asn1.TagBitString, []byte{0, set}) }

func newHierarchy(purpose pki.Purpose) *hierarchy {
	keys := sharedKeys()
	h := &hierarchy{
		root:      certtest.Root(commonName("Root"), keys.root),
		issuing:   certtest.Root(commonName("Issuing"), keys.issuing),
		own:       certtest.Root(commonName("jsmith"), keys.own),
		nameField: "commonName",
	}
	h.issuing.Serial = 2
	h.own.Serial = 3
	h.own.Drop(basic)
	if purpose == pki.Server {
		h.own.Subject = commonName(serverHost)
	}
	h.alsoNamed()
	return h
}

// alsoNamed gives the end entity alternative names besides the server's.
func (h *hierarchy) alsoNamed(names ...[]byte) {
	h.own.Set(altNames, false, certtest.Sequence(append(names, dnsName(serverHost))...))
}

func (h *hierarchy) sign() signedChain {
	s := signedChain{root: h.root.IssuedBy(h.root), issuing: h.issuing.IssuedBy(h.root), own: h.own.IssuedBy(h.issuing)}
	s.presented = [][]byte{s.own, s.issuing}
	s.trusted = [][]byte{s.root}
	if h.arrange != nil {
		h.arrange(&s)
	}
	return s
}

// userRequest tries a user's chain against a list that names no CRL.
func (h *hierarchy) userRequest(s signedChain) Request {
	r := localRequest(`{"selection": "x509", "admin_fallback": true}`)
	r.set("method.username_attribute", model.Text(h.nameField))
	r.Network = Network{LoopbackOnly: true}
	r.User = ""
	r.Certificate = model.Certificates(model.Text(certtest.PEMOf(s.presented...)))
	var entries []model.Value
	for _, ca := range s.trusted {
		entries = append(entries, document(fmt.Sprintf(`{"certificate": %q, "crl": null}`, certtest.PEMOf(ca))))
	}
	r.CAList = model.Object().With(model.Path{"authorities"}, model.List(entries...))
	return r
}

// try runs the login test, and makes sure that no password reaches a server that was not verified.
func (h *hierarchy) try(t *testing.T, s signedChain, purpose pki.Purpose) Report {
	t.Helper()
	if purpose == pki.User {
		return Check(t.Context(), h.userRequest(s), nil)
	}
	d := corp()
	d.tls = &tls.Config{Certificates: []tls.Certificate{{Certificate: s.presented, PrivateKey: h.own.Key}}}
	r := ldapRequest(byName(d.start(t)))
	r.set("backend.encryption", document(`{"selection": "ssl", "server_certificate_check": {"enabled": true}}`))
	r.set("backend.encryption.server_certificate_check.server_certificate_ca", model.Text(certtest.PEMOf(s.trusted...)))
	report := Check(t.Context(), r, nil)
	if report.Status == Failure && d.bindsSeen() != nil {
		t.Errorf("a password was sent: %+v", report)
	}
	return report
}

// judgement is what the login test says of a certificate.
type judgement string

const (
	fit     judgement = "fit"
	weak    judgement = "fit, with a warning"
	unfit   judgement = "unfit"
	unknown judgement = "not known"
)

func judgementOf(report Report) judgement {
	switch {
	case !report.Known:
		return unknown
	case report.Status == Failure:
		return unfit
	case slices.ContainsFunc(report.Steps, func(s Step) bool { return s.Status == Warning }):
		return weak
	}
	return fit
}

func wantJudgement(t *testing.T, report Report, want judgement, words ...string) {
	t.Helper()
	if judgementOf(report) != want {
		t.Fatalf("want %s, got %+v", want, report)
	}
	said := report.Verdict
	for _, step := range report.Steps {
		said += " " + step.Detail + " " + step.Fix
	}
	wantWords(t, said, words...)
	if want == unknown {
		wantWords(t, said, "not known from this machine", "openssl ")
	}
}
