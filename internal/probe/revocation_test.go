package probe

import (
	"crypto"
	"encoding/asn1"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/pki"
	"github.com/spsauth/spsauth/model"
)

type crlSpec struct {
	issuer     certtest.Spec
	signing    certtest.Signing
	version1   bool
	from, to   time.Time
	revoked    int64
	extensions certtest.Spec // only its extensions count
	reason     string        // of the entry, as a byte
	rewrite    rewrite
}

func currentCRL(issuer certtest.Spec) crlSpec {
	return crlSpec{issuer: issuer, from: time.Now().Add(-48 * time.Hour), to: time.Now().Add(time.Hour), revoked: 99}
}

func (l crlSpec) der() []byte {
	var version, extensions []byte
	if !l.version1 {
		version = must(asn1.Marshal(1))
	}
	if l.extensions.Extensions != nil {
		extensions = certtest.DER(0xa0, must(asn1.Marshal(l.extensions.Extensions)))
	}
	var reason []byte
	if l.reason != "" {
		value := certtest.DER(asn1.TagOctetString, text(asn1.TagEnum, l.reason))
		reason = certtest.Sequence(certtest.Sequence(certtest.OID("2.5.29.21"), value))
	}
	entry := certtest.Sequence(must(asn1.Marshal(l.revoked)), certtest.Time(l.from), reason)
	der := l.signing.Sign(l.issuer.Key, certtest.Sequence(version, l.signing.Algorithm(l.issuer.Key), l.issuer.Subject,
		certtest.Time(l.from), certtest.Time(l.to), certtest.Sequence(entry), extensions))
	if l.rewrite != nil {
		return l.rewrite(der, l.issuer)
	}
	return der
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func sending(body []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(body) }
}

// neverAsked is the URL of a server that must get no request.
func neverAsked(t *testing.T) string {
	return serve(t, func(http.ResponseWriter, *http.Request) { t.Error("a URL outside the list was fetched") })
}

// withCRLs trusts both CAs, the root in the form of an object, each with a CRL's URL unless that is empty.
func (h *hierarchy) withCRLs(s signedChain, ofRoot, ofIssuing string) Request {
	r := h.userRequest(s)
	r.CAList = document(fmt.Sprintf(
		`{"authorities": [{"certificate": {"pem": %q}, "crl": %q}, {"certificate": %q, "crl": %q}]}`,
		certtest.PEMOf(s.root), ofRoot, certtest.PEMOf(s.issuing), ofIssuing))
	return r
}

type crlCase struct {
	name   string
	want   judgement
	says   string
	change func(*hierarchy, *crlSpec)
}

func (c crlCase) try(t *testing.T) (Report, signedChain, []byte) {
	h := newHierarchy(pki.User)
	l := currentCRL(h.issuing)
	c.change(h, &l)
	s, crl := h.sign(), l.der()
	return Check(t.Context(), h.withCRLs(s, "", serve(t, sending(crl))), nil), s, crl
}

func crlCases() []crlCase {
	const scope, notRevoked = "2.5.29.28", "Not revoked, says the CRL of Issuing"
	point := certtest.DER(0xa0, certtest.DER(0xa0, text(0x86, "urn:example:crl")))
	return []crlCase{
		{"current", fit, notRevoked, func(*hierarchy, *crlSpec) {}},
		{"revoked", unfit, "jsmith was revoked on", func(h *hierarchy, l *crlSpec) { l.revoked = h.own.Serial }},
		{"version 1", fit, notRevoked, func(_ *hierarchy, l *crlSpec) { l.version1 = true }},
		{"SHA-1", fit, notRevoked, func(_ *hierarchy, l *crlSpec) { l.signing.Hash = crypto.SHA1 }},
		{"stale", unfit, "is stale since", func(_ *hierarchy, l *crlSpec) { l.to = time.Now().Add(-time.Hour) }},
		{"early", unfit, "not valid until", func(_ *hierarchy, l *crlSpec) { l.from = time.Now().Add(time.Minute) }},
		{"another key", unfit, "signature on the CRL",
			func(_ *hierarchy, l *crlSpec) { l.issuer.Key = sharedKeys().other }},
		{"CA may not sign it", unfit, "to sign a CRL", func(h *hierarchy, _ *crlSpec) {
			h.issuing.Set(keyUsage, true, bits(0x04))
		}},
		{"own distribution point", fit, notRevoked, func(h *hierarchy, l *crlSpec) {
			h.own.Set("2.5.29.31", false, certtest.Sequence(certtest.Sequence(point)))
			l.extensions.Set(scope, true, certtest.Sequence(point))
		}},
		{"on hold", unfit, "jsmith was revoked on", func(h *hierarchy, l *crlSpec) {
			l.revoked = h.own.Serial
			l.reason = "\x06"
		}},
		{"taken off hold", fit, notRevoked, func(h *hierarchy, l *crlSpec) {
			l.revoked = h.own.Serial
			l.reason = "\x08"
		}},
		{"in BER", fit, notRevoked, func(_ *hierarchy, l *crlSpec) { l.rewrite = inBody(withoutLength) }},
		{"a date without seconds", unfit, "a date in a form", func(_ *hierarchy, l *crlSpec) {
			const atNextUpdate = 4
			l.rewrite = withField(atNextUpdate, text(asn1.TagUTCTime, "4901010000Z"))
		}},
		{"another key identifier", unfit, "another certificate of the name", func(h *hierarchy, l *crlSpec) {
			h.issuing.Set(keyID, false, text(asn1.TagOctetString, "new"))
			l.extensions.Set(authorityID, false, certtest.Sequence(text(0x80, "old")))
		}},
		{"only for CAs", unknown, "is partial", func(_ *hierarchy, l *crlSpec) {
			l.extensions.Set(scope, true, certtest.Sequence(text(0x82, "\xff")))
		}},
	}
}

func TestCRLs(t *testing.T) {
	for _, c := range crlCases() {
		t.Run(c.name, func(t *testing.T) {
			report, _, _ := c.try(t)
			wantJudgement(t, report, c.want, c.says)
		})
	}
}

func TestEveryCAsCRLCounts(t *testing.T) {
	h := newHierarchy(pki.User)
	point := certtest.DER(0xa0, certtest.DER(0xa0, text(0x86, neverAsked(t))))
	h.own.Set("2.5.29.31", false, certtest.Sequence(certtest.Sequence(point)))
	s := h.sign()
	check := func(ofRoot, ofIssuing string) Report {
		return Check(t.Context(), h.withCRLs(s, ofRoot, ofIssuing), nil)
	}
	wantVerdict(t, check("", ""), Pass, "Revocation was not checked: the list names no CRL for Issuing, Root.")

	asPEM := pem.EncodeToMemory(&pem.Block{Type: "X509 CRL", Bytes: currentCRL(h.issuing).der()})
	ofIssuing := serve(t, sending(asPEM))
	wantVerdict(t, check("", ofIssuing), Pass, "no CRL for Root.")

	ofRoot := currentCRL(h.root)
	report := check(serve(t, sending(ofRoot.der())), ofIssuing)
	if report.Status != Pass || strings.Contains(report.Verdict, "not checked") {
		t.Errorf("%+v", report)
	}
	ofRoot.revoked = h.issuing.Serial
	report = check(serve(t, sending(ofRoot.der())), serve(t, http.NotFound))
	wantVerdict(t, report, Failure, "Issuing was revoked")
	for _, step := range report.Steps {
		if step.Name == stepRevocation && step.Field != FieldPerson {
			t.Errorf("a revoked certificate is blamed on %q", step.Field)
		}
	}
}

func TestACRLThatCannotBeHad(t *testing.T) {
	h := newHierarchy(pki.User)
	s := h.sign()
	stranger := currentCRL(certtest.Root(commonName("Other"), sharedKeys().other))
	for says, address := range map[string]string{
		"HTTP 404":           strings.Replace(serve(t, http.NotFound), "//", "//reader:hunter2@", 1),
		"is not a CRL":       serve(t, sending([]byte("<html>"))),
		"larger than 32":     serve(t, sending(make([]byte, maxCRLSize+1))),
		"took too long":      serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }),
		"redirects":          serve(t, http.RedirectHandler(neverAsked(t), http.StatusFound).ServeHTTP),
		"none of the CAs":    serve(t, sending(stranger.der())),
		"is not on loopback": strings.Replace(neverAsked(t), "127.0.0.1", "localhost.", 1),
		"other than an HTTP": "ldap:///cn=crl",
	} {
		t.Run(says, func(t *testing.T) {
			r := h.withCRLs(s, "", address)
			if says == "took too long" {
				r.Timeout = 50 * time.Millisecond
			}
			report := Check(t.Context(), r, nil)
			wantJudgement(t, report, unknown, says)
			if strings.Contains(fmt.Sprint(report), "hunter2") {
				t.Errorf("the URL's password is shown: %+v", report)
			}
		})
	}
}

func TestTheCAListsOwnChecks(t *testing.T) {
	h := newHierarchy(pki.User)
	h.alsoNamed(principal("jsmith"))
	r := h.userRequest(h.sign())
	r.CAList = r.CAList.With(model.Path{"strict_hostcheck"}, model.Bool(true))
	wantVerdict(t, Check(t.Context(), r, nil), Failure, "would not log in", "strict host check on")

	r.set("method.username_attribute", model.Text("userPrincipalName"))
	r.CAList = r.CAList.With(model.Path{"dn_check", "enabled"}, model.Bool(true))
	r.CAList = r.CAList.With(model.Path{"dns_lookup"}, model.Bool(true))
	wantVerdict(t, Check(t.Context(), r, nil), Warning, "would log in", "made: strict host check, DN check, DNS lookup.")
}

func TestAnEntryThatCannotBeReadMayBeTheIssuer(t *testing.T) {
	h := newHierarchy(pki.User)
	s := h.sign()
	r := h.userRequest(s)
	r.CAList = document(fmt.Sprintf(`{"authorities": [{"certificate": %q}, {"certificate": {"subject": "Root"}}]}`,
		certtest.PEMOf(s.issuing)))
	wantJudgement(t, Check(t.Context(), r, nil), unknown, "entry whose certificate cannot be read")
}
