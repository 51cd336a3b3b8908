package probe

import (
	"encoding/asn1"
	"slices"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/pki"
	"github.com/spsauth/spsauth/model"
)

// eachChain runs a subtest for every case and purpose.
func eachChain(t *testing.T, test func(*testing.T, chainCase, *hierarchy, pki.Purpose)) {
	for _, c := range slices.Concat(signatureCases(), pathCases(), extensionCases(), constraintCases(), encodingCases()) {
		for _, purpose := range []pki.Purpose{pki.Server, pki.User} {
			if c.want(purpose) == "" {
				continue
			}
			t.Run(c.name+"/"+string(purpose), func(t *testing.T) {
				h := newHierarchy(purpose)
				c.change(h)
				test(t, c, h, purpose)
			})
		}
	}
}

func TestChains(t *testing.T) {
	eachChain(t, func(t *testing.T, c chainCase, h *hierarchy, purpose pki.Purpose) {
		says := c.says
		if c.want(purpose) == fit {
			says = chainsToCA
		}
		wantJudgement(t, h.try(t, h.sign(), purpose), c.want(purpose), says)
	})
}

func TestANameThatOpenSSLCannotReadIsUnfit(t *testing.T) {
	h := newHierarchy(pki.User)
	h.own.Subject = commonName("m\xfcller")
	wantJudgement(t, h.try(t, h.sign(), pki.User), unfit, "a name in a form that OpenSSL refuses")
}

func TestTwoCAsOfOneNameAreNotGuessedAt(t *testing.T) {
	h := newHierarchy(pki.User)
	namesake := certtest.Root(h.root.Subject, sharedKeys().other)
	h.arrange = func(s *signedChain) { s.trusted = [][]byte{namesake.IssuedBy(namesake), s.root} }
	wantJudgement(t, h.try(t, h.sign(), pki.User), unknown, "two CAs are called Root")
}

func TestAUserWithoutASubjectIsNamedByTheUPN(t *testing.T) {
	h := newHierarchy(pki.User)
	h.own.Subject = certtest.Sequence()
	h.own.Set(altNames, true, certtest.Sequence(principal("j@corp.example")))
	wantJudgement(t, h.try(t, h.sign(), pki.User), unfit, "of j@corp.example has no commonName")
}

func TestAClientCertificateThatGoCannotParseIsUsable(t *testing.T) {
	key := certtest.NewKey()
	own := certtest.Root(certtest.CommonName(asn1.TagPrintableString, "sps_1"), key)
	keyPEM := model.NewSecret(certtest.Holder{Key: key}.KeyPEM())
	ca, d := issued{}.authority("Corp CA"), corp()
	d.tls = ca.issue(named(serverHost, serverHost)).serving()
	r := tlsRequest(byName(d.start(t)), "ssl", ca)
	r.set("backend.encryption.client_authentication.enabled", model.Bool(true))
	r.set("backend.encryption.client_authentication.x509_identity",
		model.Identity(certtest.PEMOf(own.IssuedBy(own)), keyPEM))
	wantVerdict(t, Check(t.Context(), r, nil), Pass, "would log in")
}
