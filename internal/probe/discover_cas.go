package probe

import (
	"context"
	"crypto/x509"
	"net/url"
	"runtime"
	"slices"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/pki"
	"github.com/spsauth/spsauth/model"
)

// Where a CA was found, unless that was at a URL.
const (
	FromServer     = "the server itself"
	FromTrustStore = "this machine's trust store"
)

const (
	maxChainLength = 10 // with the server's own certificate
	maxDownloads   = 4
	maxIssuerSize  = 1 << 20
)

// CAChain is the CAs above a server's certificate, as far as they have been found. Each certificate is
// signed by the next, so the fingerprint of the last vouches for them all. Nobody has trusted them yet.
type CAChain struct {
	Source  string // where the last was found: FromServer, FromTrustStore or a URL
	Problem string // why a download did not lead to the root, in whole sentences

	path []*x509.Certificate // the server's own first; empty without TLS
}

func presentedCAs(presented []*x509.Certificate) CAChain {
	if len(presented) == 0 {
		return CAChain{}
	}
	return CAChain{path: presented[:1], Source: FromServer}.extended(presented, FromServer)
}

// extended adds those of the candidates that continue the chain, and leaves the others out.
func (c CAChain) extended(candidates []*x509.Certificate, source string) CAChain {
	for len(c.path) < maxChainLength {
		i := slices.IndexFunc(candidates, func(candidate *x509.Certificate) bool {
			return !slices.ContainsFunc(c.path, candidate.Equal) && pki.Issued(candidate, c.last())
		})
		if i < 0 {
			break
		}
		c.path = append(slices.Clip(c.path), candidates[i])
		c.Source = source
	}
	return c
}

func (c CAChain) last() *x509.Certificate { return c.path[len(c.path)-1] }

// LacksRoot reports whether there is a certificate, and the chain does not end in a self-signed one.
func (c CAChain) LacksRoot() bool { return len(c.path) > 0 && !pki.SignedBy(c.last(), c.last()) }

// Missing returns the name of the next CA of a chain that lacks its root.
func (c CAChain) Missing() string { return certparse.IssuerOf(c.last()) }

// Certificates returns those to trust: the CAs, or the server's own if it is self-signed.
func (c CAChain) Certificates() []*x509.Certificate {
	if len(c.path) == 0 || len(c.path) == 1 && !c.LacksRoot() {
		return c.path
	}
	return c.path[1:]
}

// Top returns the certificate whose fingerprint a person should check, or nil if there is none to trust.
func (c CAChain) Top() *x509.Certificate {
	if len(c.Certificates()) == 0 {
		return nil
	}
	return c.last()
}

// PEM returns the value for the settings' CA certificate.
func (c CAChain) PEM() model.Value { return model.Text(model.CertificatePEM(c.Certificates()...)) }

// LeadsTo reports whether the server's certificate chains to a root among the CAs of a setting.
func (c CAChain) LeadsTo(setting model.Value) bool {
	trusted := model.Certificates(setting)
	if len(c.path) == 0 || len(trusted) == 0 {
		return false
	}
	for i := range c.path {
		chain := CAChain{path: c.path[:i+1]}.extended(trusted, "")
		if !chain.LacksRoot() && slices.ContainsFunc(trusted, chain.last().Equal) {
			return true
		}
	}
	return false
}

// systemRoots returns a function that gives this machine's trust store, or nil. It is slow the first time.
func systemRoots(n Network) func() *x509.CertPool {
	return func() *x509.CertPool {
		// These systems check a chain themselves, and may go to the network for it.
		if n.LoopbackOnly && (runtime.GOOS == "windows" || runtime.GOOS == "darwin") {
			return nil
		}
		roots, _ := x509.SystemCertPool() // Without a store, the CA is simply not found there.
		return roots
	}
}

// withTrustStore completes the chain, if the store has its root. A store cannot be listed, only asked.
func (c CAChain) withTrustStore(store func() *x509.CertPool) CAChain {
	if !c.LacksRoot() {
		return c
	}
	options := x509.VerifyOptions{
		Roots:         store(),
		Intermediates: x509.NewCertPool(),
		KeyUsages:     []x509.ExtKeyUsage{x509.ExtKeyUsageAny},
	}
	if options.Roots == nil {
		return c
	}
	for _, ca := range c.path[1:] {
		options.Intermediates.AddCert(ca)
	}
	paths, _ := c.path[0].Verify(options) // An error comes with no paths.
	for _, path := range paths {
		stored := CAChain{path: c.path[:1]}.extended(path, FromTrustStore)
		if !stored.LacksRoot() {
			return stored
		}
	}
	return c
}

// IssuerURL returns where the last certificate says that its missing CA is, by HTTP or HTTPS. It may be empty.
func (c CAChain) IssuerURL() string {
	source := c.issuerURL()
	if source == nil {
		return ""
	}
	return source.String()
}

func (c CAChain) issuerURL() *url.URL {
	if !c.LacksRoot() {
		return nil
	}
	for _, address := range c.last().IssuingCertificateURL {
		source, err := url.Parse(address)
		if err == nil && (source.Scheme == "http" || source.Scheme == "https") && source.User == nil {
			return source
		}
	}
	return nil
}

// Fetch downloads the missing CA from [CAChain.IssuerURL], and then those above it from the URLs that
// they name. The server chose these addresses, so call it only if a person has agreed.
func (c CAChain) Fetch(ctx context.Context, n Network) CAChain {
	c.Problem = ""
	for downloads := 0; c.issuerURL() != nil; downloads++ {
		if downloads == maxDownloads || len(c.path) == maxChainLength {
			c.Problem = "The chain of CAs is too long, so its root was not fetched."
			break
		}
		longer, problem := c.fetchNext(ctx, n)
		if problem != "" {
			c.Problem = "The CA could not be fetched from " + c.IssuerURL() + ". " + problem
			break
		}
		c = longer.withTrustStore(systemRoots(n))
	}
	return c
}

func (c CAChain) fetchNext(ctx context.Context, n Network) (longer CAChain, problem string) {
	data, err := download(ctx, n, c.issuerURL(), downloadLimits{size: maxIssuerSize})
	if err != nil {
		return c, whyNotFetched(err)
	}
	pem, err := certs.Certificates(data)
	if err != nil {
		return c, "What the server sent is not a certificate."
	}
	longer = c.extended(model.Certificates(model.Text(pem)), c.IssuerURL())
	if len(longer.path) == len(c.path) {
		return c, "What the server sent is not the CA that signed " + certparse.SubjectOf(c.last()) + "."
	}
	return longer, ""
}
