package probe

import (
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/smallstep/pkcs7"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/model"
)

func presenting(holders ...certtest.Holder) CAChain {
	var presented []*x509.Certificate
	for _, holder := range holders {
		presented = append(presented, holder.Cert)
	}
	return presentedCAs(presented)
}

func offeredNames(chain CAChain) string {
	var names []string
	for _, c := range model.Certificates(chain.PEM()) {
		names = append(names, c.Subject.CommonName)
	}
	return strings.Join(names, " ")
}

func newRootCA(name string) certtest.Holder { return certtest.Issue(name, certtest.NewKey(), nil) }

func TestTheShownFingerprintVouchesForEveryOfferedCA(t *testing.T) {
	root := newRootCA("root")
	middle := root.IssueNaming("middle", true)
	own := middle.IssueNaming("own", false)
	for name, c := range map[string]struct {
		chain CAChain
		want  string
	}{
		"in order":        {presenting(own, middle, root), "middle root"},
		"out of order":    {presenting(own, root, middle), "middle root"},
		"an unrelated CA": {presenting(own, middle, newRootCA("other")), "middle"},
		"no CA":           {presenting(own), ""},
		"self-signed":     {presenting(newRootCA("alone")), "alone"},
		"no TLS":          {presenting(), ""},
	} {
		if got := offeredNames(c.chain); got != c.want {
			t.Errorf("%s: %q are offered, want %q", name, got, c.want)
		}
	}
}

func TestTheRootIsFoundInTheTrustStore(t *testing.T) {
	root := newRootCA("root")
	middle := root.IssueNaming("middle", true)
	presented := presenting(middle.IssueNaming("own", false), middle)
	holding := func(ca certtest.Holder) func() *x509.CertPool {
		pool := x509.NewCertPool()
		pool.AddCert(ca.Cert)
		return func() *x509.CertPool { return pool }
	}
	found := presented.withTrustStore(holding(root))
	if offeredNames(found) != "middle root" || found.Source != FromTrustStore || !found.Top().Equal(root.Cert) {
		t.Errorf("%q are offered, from %s", offeredNames(found), found.Source)
	}
	namesake := newRootCA("root")
	if !presented.withTrustStore(holding(namesake)).LacksRoot() {
		t.Error("another CA of the same name was taken")
	}
	if !presented.LeadsTo(model.Text(root.CertPEM())) || presented.LeadsTo(model.Text(namesake.CertPEM())) {
		t.Error("the chain should lead to its own root alone")
	}
}

func TestFetchingTheIssuer(t *testing.T) {
	mux := http.NewServeMux()
	web := httptest.NewServer(mux)
	defer web.Close()
	secure := httptest.NewTLSServer(mux)
	defer secure.Close()
	publish := func(path string, data []byte) string {
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(data) })
		return web.URL + path
	}
	mux.Handle("/moved", http.RedirectHandler("/root.der", http.StatusFound))
	mux.HandleFunc("/slow", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })

	root := newRootCA("root")
	rootURL := publish("/root.der", root.Cert.Raw)
	middle := root.IssueNaming("middle", true, rootURL)
	deep, deepURL := root, rootURL
	for _, name := range []string{"a", "b", "c", "d"} {
		deep = deep.IssueNaming(name, true, deepURL)
		deepURL = publish("/"+name, deep.Cert.Raw)
	}
	bundle := certtest.Must(pkcs7.DegenerateCertificate(root.Cert.Raw))

	for name, c := range map[string]struct {
		issuer        certtest.Holder
		url           string
		want, problem string
	}{
		"DER":             {root, rootURL, "root", ""},
		"HTTPS":           {root, secure.URL + "/root.der", "root", ""},
		"PEM":             {root, publish("/pem", []byte(newRootCA("other").CertPEM()+root.CertPEM())), "root", ""},
		"PKCS#7":          {root, publish("/p7c", bundle), "root", ""},
		"two levels":      {middle, publish("/middle", middle.Cert.Raw), "middle root", ""},
		"too many levels": {deep, deepURL, "d c b a", "too long"},
		"a namesake":      {root, publish("/namesake", newRootCA("root").Cert.Raw), "", "not the CA that signed"},
		"a web page":      {root, publish("/page", []byte("<html>")), "", "not a certificate"},
		"too large":       {root, publish("/large", make([]byte, maxIssuerSize+1)), "", "larger than 1 MiB"},
		"a redirect":      {root, web.URL + "/moved", "", "not followed"},
		"not there":       {root, web.URL + "/none", "", "HTTP 404"},
		"too slow":        {root, web.URL + "/slow", "", "too long"},
		"not on loopback": {root, "http://pki.example.com/ca.crt", "", "not on loopback"},
		"LDAP":            {root, "ldap:///cn=root", "", ""},
	} {
		network := Network{LoopbackOnly: true}
		if name == "too slow" {
			network.Timeout = 20 * time.Millisecond
		}
		chain := presenting(c.issuer.IssueNaming("own", false, c.url)).Fetch(t.Context(), network)
		saysWhy := strings.Contains(chain.Problem, c.problem) && (chain.Problem == "") == (c.problem == "")
		if offeredNames(chain) != c.want || !saysWhy {
			t.Errorf("%s: %q with the problem %q, want %q and %q", name, offeredNames(chain), chain.Problem, c.want, c.problem)
		}
	}
}
