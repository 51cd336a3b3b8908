package directory

import (
	"bytes"
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// SubjectOf names a certificate's subject, for a sentence.
func SubjectOf(c *x509.Certificate) string { return cmp.Or(c.Subject.CommonName, c.Subject.String()) }

// IssuerOf names a certificate's issuer, for a sentence.
func IssuerOf(c *x509.Certificate) string { return cmp.Or(c.Issuer.CommonName, c.Issuer.String()) }

// CheckDates fails for a certificate that is not valid now, and warns of one that expires soon.
func CheckDates(c *x509.Certificate, now time.Time) ([]Warning, error) {
	const soon = 30 * 24 * time.Hour
	which := "The certificate of " + SubjectOf(c)
	start, end := c.NotBefore.Format(time.DateOnly), c.NotAfter.Format(time.DateOnly)
	switch {
	case now.Before(c.NotBefore):
		return nil, failed(which+" is not valid until "+start+".", "Check the clocks, or wait.")
	case now.After(c.NotAfter):
		return nil, failed(which+" expired on "+end+".", "Have it renewed.")
	case now.Add(soon).After(c.NotAfter):
		return []Warning{{which + " expires on " + end + ".", "Have it renewed before then."}}, nil
	}
	return nil, nil
}

// CheckChain fails unless a chain, own certificate first, leads to one of the CAs and allows the usage.
func CheckChain(chain, cas []*x509.Certificate, usage x509.ExtKeyUsage, now time.Time) ([]Warning, error) {
	paths, err := chain[0].Verify(x509.VerifyOptions{
		Roots:         poolOf(cas),
		Intermediates: poolOf(chain[1:]),
		CurrentTime:   now,
		KeyUsages:     []x509.ExtKeyUsage{usage},
	})
	if err != nil {
		return nil, chainProblem(err, chain, now)
	}
	if slices.ContainsFunc(cas, isRoot) {
		return nil, nil
	}
	top := paths[0][len(paths[0])-1]
	return []Warning{{
		Detail: fmt.Sprintf("Its root is missing: %s was issued by %s.", SubjectOf(top), IssuerOf(top)),
		Fix:    "Add that CA too; SPS may need the whole chain.",
	}}, nil
}

func isRoot(c *x509.Certificate) bool { return bytes.Equal(c.RawIssuer, c.RawSubject) }

func poolOf(certificates []*x509.Certificate) *x509.CertPool {
	pool := x509.NewCertPool()
	for _, c := range certificates {
		pool.AddCert(c)
	}
	return pool
}

func chainProblem(err error, chain []*x509.Certificate, now time.Time) error {
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	switch {
	case isInvalid && invalid.Reason == x509.Expired:
		if _, err := CheckDates(invalid.Cert, now); err != nil {
			return err
		}
	case isInvalid && invalid.Reason == x509.IncompatibleUsage:
		return failed("The certificate's extended key usage does not allow this use.",
			"Have one issued for this purpose.")
	case errors.As(err, new(x509.UnknownAuthorityError)):
		_, hint, _ := strings.Cut(err.Error(), "unknown authority")
		issuer, topIssuer := IssuerOf(chain[0]), IssuerOf(chain[len(chain)-1])
		return failed(
			fmt.Sprintf("The certificate was issued by %s, and does not chain to the trusted CA%s.", issuer, hint),
			fmt.Sprintf("Trust the CA certificate of %s, with any above it.", topIssuer))
	}
	return failed(fmt.Sprintf("The certificate cannot be trusted: %v.", err), "Have a new one issued.")
}

// checkServer judges the chain that a server presents.
func (s Security) checkServer(chain []*x509.Certificate, host string, now time.Time) ([]Warning, error) {
	if !s.Verify {
		return nil, nil
	}
	own := chain[0]
	if len(s.CAs) == 0 {
		return nil, notTried("the CA certificate is not at hand, so the server cannot be trusted with a password.",
			"Give the CA certificate of "+IssuerOf(own)+".")
	}
	ofChain, err := CheckChain(chain, s.CAs, x509.ExtKeyUsageServerAuth, now)
	if err != nil {
		return nil, err
	}
	ofName, err := checkName(own, host)
	if err != nil {
		return nil, err
	}
	ofDates, err := CheckDates(own, now)
	if err != nil {
		return nil, err
	}
	return slices.Concat(ofChain, ofName, serialWarnings(own), ofDates), nil
}

// checkName wants the host in the Common Name or an alternative name, and warns unless it is in both.
func checkName(c *x509.Certificate, host string) ([]Warning, error) {
	cn := c.Subject.CommonName
	cnAsPattern := x509.Certificate{DNSNames: []string{cn}}
	inCN := strings.EqualFold(cn, host) || cnAsPattern.VerifyHostname(host) == nil
	inSAN := c.VerifyHostname(host) == nil
	switch {
	case !inSAN && !inCN:
		return nil, wrongName(c, host)
	case !inCN:
		const detail = "It has %s as an alternative name, but SPS 6 wants it in the Common Name, which is %q."
		return []Warning{{
			Detail: fmt.Sprintf(detail, host, cn),
			Fix:    "Use the Common Name as the address, or have the certificate reissued.",
		}}, nil
	case !inSAN:
		const detail = "It has %s in its Common Name but in no alternative name (SAN), which later firmware may refuse."
		return []Warning{{Detail: fmt.Sprintf(detail, host), Fix: "Have it reissued with the name in both."}}, nil
	}
	return nil, nil
}

func wrongName(c *x509.Certificate, host string) error {
	all := append([]string{c.Subject.CommonName}, c.DNSNames...)
	for _, address := range c.IPAddresses {
		all = append(all, address.String())
	}
	var names []string
	for _, name := range all {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	fix := "Use an address that it covers, or have it reissued."
	usable := slices.IndexFunc(names, func(name string) bool { return !strings.ContainsAny(name, "* ") })
	if usable >= 0 {
		fix = "Use " + names[usable] + " as the address."
	}
	return failed(fmt.Sprintf("The certificate is not for %s. Its names are: %s.", host, Listed(names)), fix)
}

func serialWarnings(c *x509.Certificate) []Warning {
	if c.SerialNumber.Sign() >= 0 {
		return nil
	}
	return []Warning{{
		Detail: "It has a negative serial number, which strict clients refuse.",
		Fix:    "Have it reissued with a positive one.",
	}}
}
