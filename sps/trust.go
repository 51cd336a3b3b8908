package sps

import (
	"bytes"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"
)

// CertificateError reports an appliance that is not trusted. Nothing was sent
// to it. It does not match [ErrUnreachable].
type CertificateError struct {
	// Certificate is the one that the appliance presented.
	Certificate *x509.Certificate
	// Changed is true when a fingerprint was pinned and this one differs.
	Changed bool
	// Err is the reason.
	Err error
}

func (e *CertificateError) Error() string {
	text := "the appliance's certificate is not trusted"
	if e.Changed {
		text = "the appliance's certificate has changed"
	}
	if e.Certificate != nil {
		text += " (it presents " + Fingerprint(e.Certificate) + ")"
	}
	return printable(fmt.Sprintf("%s: %v", text, e.Err))
}

func (e *CertificateError) Unwrap() error { return e.Err }

// Fingerprint returns a certificate's SHA-256 digest as SHA256:AB:CD:….
func Fingerprint(certificate *x509.Certificate) string {
	digest := sha256.Sum256(certificate.Raw)
	return formatDigest(digest[:])
}

func formatDigest(digest []byte) string {
	return "SHA256:" + strings.ReplaceAll(fmt.Sprintf("% X", digest), " ", ":")
}

// trust decides whether a peer is the appliance.
type trust struct {
	host     string
	pin      []byte
	roots    *x509.CertPool
	warnings atomic.Pointer[[]string]
	peer     atomic.Pointer[x509.Certificate] // the last one that was trusted
}

func newTrust(host string, config Config) (*trust, error) {
	t := &trust{host: host, roots: config.RootCAs}
	if config.Fingerprint == "" {
		return t, nil
	}
	pin, err := hex.DecodeString(digitsOf(config.Fingerprint))
	if err != nil || len(pin) != sha256.Size {
		return nil, errors.New("the fingerprint is not a SHA-256 digest: " +
			"give its 64 hex digits, as in SHA256:AB:CD:EF and so on")
	}
	t.pin = pin
	return t, nil
}

// digitsOf strips a fingerprint of what comes along when it is copied.
func digitsOf(fingerprint string) string {
	digits := strings.Map(func(r rune) rune {
		if r == ':' || unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, fingerprint)
	for _, label := range []string{"sha256", "sha-256", "sha2-256", "fingerprint", "="} {
		digits = strings.TrimPrefix(digits, label)
	}
	return digits
}

func (t *trust) tlsConfig(own *tls.Certificate) *tls.Config {
	config := &tls.Config{
		// VerifyConnection replaces the built-in check, which knows neither pins
		// nor common names. It runs before the client certificate is sent.
		InsecureSkipVerify: true,
		VerifyConnection:   t.verify,
	}
	if own != nil {
		// Offered whichever issuers the server lists, so that the appliance decides.
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return own, nil }
	}
	return config
}

func (t *trust) verify(state tls.ConnectionState) error {
	leaf := state.PeerCertificates[0] // Never empty on the client's side.
	var warnings []string
	if t.pin != nil {
		digest := sha256.Sum256(leaf.Raw)
		if !bytes.Equal(digest[:], t.pin) {
			reason := fmt.Errorf("the pinned one is %s", formatDigest(t.pin))
			return &CertificateError{Certificate: leaf, Changed: true, Err: reason}
		}
	} else {
		byCommonName, err := t.verifyChain(leaf, state.PeerCertificates[1:])
		if err != nil {
			return &CertificateError{Certificate: leaf, Err: err}
		}
		if byCommonName {
			warnings = append(warnings,
				"The appliance's certificate has no subject alternative name and was matched by its common name. "+
					"Reissue it with one.")
		}
	}
	if leaf.SerialNumber.Sign() < 0 {
		warnings = append(warnings,
			"The appliance's certificate has a negative serial number, which many programs refuse. Reissue it.")
	}
	t.warnings.Store(&warnings)
	t.peer.Store(leaf)
	return nil
}

func (t *trust) verifyChain(leaf *x509.Certificate, issuers []*x509.Certificate) (byCommonName bool, err error) {
	options := x509.VerifyOptions{Roots: t.roots, Intermediates: x509.NewCertPool()}
	for _, issuer := range issuers {
		options.Intermediates.AddCert(issuer)
	}
	if hasAlternativeNames(leaf) {
		options.DNSName = t.host
		_, err := leaf.Verify(options)
		return false, err
	}
	chains, err := leaf.Verify(options)
	if err != nil {
		return false, err
	}
	// crypto/x509 holds alternative names to an issuer's constraints, but not the common name.
	if slices.ContainsFunc(slices.Concat(chains...), constrainsNames) {
		return false, errors.New("its issuer has name constraints, so it needs a subject alternative name")
	}
	name := leaf.Subject.CommonName
	named := x509.Certificate{DNSNames: []string{name}}
	ip := net.ParseIP(name)
	if ip != nil {
		named = x509.Certificate{IPAddresses: []net.IP{ip}}
	}
	if named.VerifyHostname(t.host) != nil {
		return false, fmt.Errorf("it is for %q, not %s", name, t.host)
	}
	return true, nil
}

func hasAlternativeNames(certificate *x509.Certificate) bool {
	for _, extension := range certificate.Extensions {
		if extension.Id.String() == "2.5.29.17" {
			return true
		}
	}
	return false
}

func constrainsNames(c *x509.Certificate) bool {
	return len(c.PermittedDNSDomains)+len(c.ExcludedDNSDomains)+len(c.PermittedIPRanges)+len(c.ExcludedIPRanges) > 0
}

func (t *trust) tolerated() []string {
	warnings := t.warnings.Load()
	if warnings != nil {
		return slices.Clone(*warnings)
	}
	return nil
}
