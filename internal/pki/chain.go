package pki

import (
	"bytes"
	"crypto/x509"
	"encoding/asn1"
	"math/big"
	"slices"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
)

// Path is a chain from a certificate to its trusted root, own certificate first.
type Path []*x509.Certificate

// maxDepth is OpenSSL's limit on the length of a path.
const maxDepth = 100

// Verify finds the path from the first of the presented certificates to a root among the CAs, and
// judges all of it. The certificate is fit only if the problem is nil.
func Verify(presented, cas []*x509.Certificate, purpose Purpose, now time.Time) (Path, *Problem) {
	path, problem := buildPath(presented, cas, now)
	if problem != nil {
		return nil, problem
	}
	var problems []*Problem
	for i, c := range path {
		if i+1 < len(path) {
			problems = append(problems, checkAlgorithm(c), checkIssuer(c, path[i+1], slices.Concat(cas, presented)))
		}
		problems = append(problems,
			checkEncoding(c), CheckDates(c, now), checkExtensions(c), path.checkRole(i, purpose), path.checkConstraints(i))
	}
	if path[0].PublicKey == nil {
		problems = append(problems, unreadableKey(path[0]))
	}
	return path, worst(problems...)
}

// buildPath goes up as OpenSSL does: trusted CAs first, and none but those once it has reached one.
func buildPath(presented, cas []*x509.Certificate, now time.Time) (Path, *Problem) {
	path := Path{presented[0]}
	trusted := false
	for len(path) <= maxDepth {
		top := path[len(path)-1]
		if isRoot(top) {
			if slices.ContainsFunc(cas, top.Equal) {
				return path, nil
			}
			break
		}
		issuer := path.nextAmong(cas, now)
		if issuer != nil {
			trusted = true
		} else if !trusted {
			issuer = path.nextAmong(presented, now)
		}
		if issuer == nil {
			break
		}
		path = append(path, issuer)
	}
	problem := path.missingIssuer(cas)
	problem.NoIssuer = true
	return nil, problem
}

// nextAmong returns the issuer of the path's last certificate: the first that is valid now, if any is.
func (p Path) nextAmong(candidates []*x509.Certificate, now time.Time) *x509.Certificate {
	var outdated *x509.Certificate
	for _, candidate := range candidates {
		if !namesIssuer(p[len(p)-1], candidate) || slices.ContainsFunc(p, candidate.Equal) {
			continue
		}
		if CheckDates(candidate, now) == nil {
			return candidate
		}
		outdated = candidate
	}
	return outdated
}

func (p Path) missingIssuer(cas []*x509.Certificate) *Problem {
	top := p[len(p)-1]
	wanted := certparse.IssuerOf(top)
	namesake := func(ca *x509.Certificate) bool { return sameName(ca.RawSubject, top.RawIssuer) }
	switch {
	case slices.ContainsFunc(cas, top.Equal):
		return unfit("Add the CA certificate of "+wanted+", with any above it.",
			"The trusted CA's root is missing: %s was issued by %s.", certparse.SubjectOf(top), wanted)
	case slices.ContainsFunc(cas, namesake):
		return unfit("Trust the CA certificate that goes with this one; the CA may have been renewed.",
			"The certificate does not chain to the trusted CA: that is another certificate of the name %s.", wanted)
	}
	return unfit("Trust the CA certificate of "+wanted+", with any above it.",
		"The certificate was issued by %s, and does not chain to the trusted CA.", certparse.IssuerOf(p[0]))
}

func isRoot(c *x509.Certificate) bool { return namesIssuer(c, c) }

func selfIssued(c *x509.Certificate) bool { return sameName(c.RawIssuer, c.RawSubject) }

// namesIssuer goes by all that a certificate says of its issuer, and not by the signature.
func namesIssuer(c, issuer *x509.Certificate) bool {
	if !sameName(c.RawIssuer, issuer.RawSubject) {
		return false
	}
	value, stated := extension(c, oidAuthorityKeyID)
	return !stated || identifies(value, issuer)
}

// identifies reports whether the value of an authority key identifier fits a CA.
func identifies(value []byte, issuer *x509.Certificate) bool {
	var authority struct {
		KeyID  []byte          `asn1:"optional,tag:0"`
		Issuer []asn1.RawValue `asn1:"optional,tag:1"`
		Serial *big.Int        `asn1:"optional,tag:2"`
	}
	if _, err := asn1.Unmarshal(certparse.InDER(value), &authority); err != nil {
		return false
	}
	otherKey := len(authority.KeyID) > 0 && len(issuer.SubjectKeyId) > 0 &&
		!bytes.Equal(authority.KeyID, issuer.SubjectKeyId)
	otherSerial := authority.Serial != nil && authority.Serial.Cmp(issuer.SerialNumber) != 0
	otherIssuer := slices.ContainsFunc(authority.Issuer, func(name asn1.RawValue) bool {
		return name.Tag == tagDirectory && !sameName(name.Bytes, issuer.RawIssuer)
	})
	return !otherKey && !otherSerial && !otherIssuer
}

// checkIssuer verifies a certificate's signature. OpenSSL tries one issuer only, so where another
// would do, the outcome depends on an order that cannot be seen from here.
func checkIssuer(c, issuer *x509.Certificate, others []*x509.Certificate) *Problem {
	what := "certificate of " + certparse.SubjectOf(c)
	problem := checkSignature(c.Raw, what, issuer)
	if problem == nil || problem.NotKnown {
		return problem
	}
	for _, other := range others {
		if namesIssuer(c, other) && checkSignature(c.Raw, what, other) == nil {
			return notKnown("two CAs are called %s, and the %s does not say which is its issuer.",
				certparse.SubjectOf(issuer), what)
		}
	}
	return problem
}

// SignedBy reports whether a certificate's signature is known to be made with the key of another.
func SignedBy(c, signer *x509.Certificate) bool { return checkSignature(c.Raw, "", signer) == nil }

// Issued reports whether one certificate is a CA's, and has signed another.
func Issued(ca, c *x509.Certificate) bool { return Path{c, ca}.checkCA(1) == nil && SignedBy(c, ca) }
