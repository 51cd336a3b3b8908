package pki

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"slices"

	"github.com/spsauth/spsauth/internal/certparse"
)

// Purpose is what a certificate is to be used for, as `openssl verify -purpose` spells it.
type Purpose string

// The purposes.
const (
	Server Purpose = "sslserver"
	User   Purpose = "sslclient"
)

const (
	oidSubjectKeyID     = "2.5.29.14"
	oidKeyUsage         = "2.5.29.15"
	oidAlternativeNames = "2.5.29.17"
	oidBasicConstraints = "2.5.29.19"
	oidNameConstraints  = "2.5.29.30"
	oidCRLPoints        = "2.5.29.31"
	oidPolicies         = "2.5.29.32"
	oidPolicyMappings   = "2.5.29.33"
	oidAuthorityKeyID   = "2.5.29.35"
	oidPolicyLimits     = "2.5.29.36"
	oidExtendedKeyUsage = "2.5.29.37"
	oidInhibitAnyPolicy = "2.5.29.54"
	oidNetscapeType     = "2.16.840.1.113730.1.1"
	oidAddressBlocks    = "1.3.6.1.5.5.7.1.7"
	oidASNumbers        = "1.3.6.1.5.5.7.1.8"
	oidProxy            = "1.3.6.1.5.5.7.1.14"
	oidOCSPNoCheck      = "1.3.6.1.5.5.7.48.1.5"
)

// The bits of nsCertType.
const (
	netscapeClient = 0
	netscapeServer = 1
	netscapeCA     = 5
)

// mayBeCritical is what OpenSSL handles. It enforces no policies unless it is asked to.
var mayBeCritical = []string{
	oidKeyUsage, oidAlternativeNames, oidBasicConstraints, oidNameConstraints, oidCRLPoints, oidPolicies,
	oidPolicyMappings, oidPolicyLimits, oidExtendedKeyUsage, oidInhibitAnyPolicy, oidNetscapeType, oidOCSPNoCheck,
}

// mustBeRead is what bears on the verdict and is taken from crypto/x509, or what OpenSSL wants intact.
var mustBeRead = []string{
	oidKeyUsage, oidAlternativeNames, oidBasicConstraints, oidExtendedKeyUsage, oidSubjectKeyID, oidAuthorityKeyID,
	oidCRLPoints,
}

func isNeeded(e pkix.Extension) bool { return slices.Contains(mustBeRead, e.Id.String()) }

// demands is what a purpose asks of each extension that is present. Any one value of each is enough.
type demands struct {
	words    string
	usage    x509.KeyUsage
	extended []x509.ExtKeyUsage
	netscape int
}

func (p Purpose) demands() demands {
	const both = x509.KeyUsageDigitalSignature | x509.KeyUsageKeyAgreement
	if p == User {
		return demands{
			words:    "client authentication",
			usage:    both,
			extended: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
			netscape: netscapeClient,
		}
	}
	return demands{
		words: "server authentication",
		usage: both | x509.KeyUsageKeyEncipherment,
		extended: []x509.ExtKeyUsage{
			x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageMicrosoftServerGatedCrypto,
			x509.ExtKeyUsageNetscapeServerGatedCrypto,
		},
		netscape: netscapeServer,
	}
}

func extension(c *x509.Certificate, oid string) (value []byte, ok bool) {
	for _, e := range c.Extensions {
		if e.Id.String() == oid {
			return e.Value, true
		}
	}
	return nil, false
}

func has(c *x509.Certificate, oid string) bool {
	_, ok := extension(c, oid)
	return ok
}

func allowsUsage(c *x509.Certificate, usage x509.KeyUsage) bool {
	return !has(c, oidKeyUsage) || c.KeyUsage&usage != 0
}

// netscapeType reports false if the extension is absent or damaged.
func netscapeType(c *x509.Certificate) (bits asn1.BitString, ok bool) {
	value, _ := extension(c, oidNetscapeType)
	_, err := asn1.Unmarshal(value, &bits)
	return bits, err == nil
}

func checkExtensions(c *x509.Certificate) *Problem {
	name := certparse.SubjectOf(c)
	var problems []*Problem
	unread := func(oid string) {
		problems = append(problems,
			notKnown("the certificate of %s has an extension that spsauth cannot read (%s).", name, oid))
	}
	seen := map[string]bool{}
	for _, e := range c.Extensions {
		oid := certparse.OIDText(e.Id)
		_, typeIsRead := netscapeType(c)
		switch {
		case oid == oidAddressBlocks || oid == oidASNumbers || oid == oidNetscapeType && !typeIsRead:
			unread(oid)
		case oid == oidProxy || e.Critical && !slices.Contains(mayBeCritical, oid):
			return unfit("Have it reissued without that extension, or with it not critical.",
				"The certificate of %s has a critical extension that OpenSSL does not accept (%s).", name, oid)
		case seen[oid]:
			unread(oid)
		}
		seen[oid] = true
	}
	for _, e := range certparse.Unread(c) {
		if isNeeded(e) {
			unread(e.Id.String())
		}
	}
	if hasDamagedName(c) {
		unread(oidAlternativeNames)
	}
	if hasEmptyCRLPoint(c) {
		unread(oidCRLPoints)
	}
	if _, ok := subtreesOf(c); !ok {
		unread(oidNameConstraints)
	}
	return worst(problems...)
}

// checkRole asks whether a certificate may be what its place in the path makes it.
func (p Path) checkRole(i int, purpose Purpose) *Problem {
	c := p[i]
	wanted := purpose.demands()
	forbids := func(what string) *Problem {
		return unfit("Have one issued that allows it.",
			"The %s of %s does not allow %s.", what, certparse.SubjectOf(c), wanted.words)
	}
	isWanted := func(usage x509.ExtKeyUsage) bool { return slices.Contains(wanted.extended, usage) }
	bits, typed := netscapeType(c)
	switch {
	case slices.ContainsFunc(certparse.Unread(c), isNeeded):
		return nil // checkExtensions says that this is not known.
	case has(c, oidExtendedKeyUsage) && !slices.ContainsFunc(c.ExtKeyUsage, isWanted):
		return forbids("extended key usage")
	case i > 0:
		return p.checkCA(i)
	case !allowsUsage(c, wanted.usage):
		return forbids("key usage")
	case typed && bits.At(wanted.netscape) == 0:
		return forbids("Netscape certificate type")
	}
	return nil
}

func (p Path) checkCA(i int) *Problem {
	const fix = "Have the CA's certificate reissued, or use a certificate from another CA."
	c := p[i]
	name := certparse.SubjectOf(c)
	bits, _ := netscapeType(c)
	// Only a root may do without basic constraints, and then needs some other sign of being a CA.
	oldRoot := i == len(p)-1 && !has(c, oidBasicConstraints) &&
		(c.Version == 1 || has(c, oidKeyUsage) || bits.At(netscapeCA) == 1)
	below := len(slices.DeleteFunc(slices.Clone(p[1:i]), selfIssued))
	switch {
	case !allowsUsage(c, x509.KeyUsageCertSign):
		return unfit(fix, "The key usage of %s does not allow it to sign certificates.", name)
	case !c.IsCA && !oldRoot:
		return unfit(fix, "The certificate of %s is not a CA's, by its basic constraints, yet it signed another.", name)
	case c.IsCA && c.MaxPathLen >= 0 && below > c.MaxPathLen:
		return unfit(fix, "The path length of %s allows %d CAs below it, and this chain has %d.",
			name, c.MaxPathLen, below)
	}
	return nil
}
