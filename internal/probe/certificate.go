package probe

import (
	"bytes"
	"cmp"
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/model"
)

// NameIn returns the user name that SPS would take from a certificate, which is empty if the
// certificate lacks the field that the settings name.
func NameIn(settings model.Value, certificate *x509.Certificate) string {
	return fieldOf(certificate, nameField(settings))
}

func nameField(settings model.Value) string {
	return cmp.Or(textOf(settings.Get("method", "username_attribute")), textOf(settings.Get("method", "dn")), "commonName")
}

func fieldOf(c *x509.Certificate, field string) string {
	inSubject := func(oid string) string {
		for _, name := range c.Subject.Names {
			if text, ok := name.Value.(string); ok && name.Type.String() == oid {
				return text
			}
		}
		return ""
	}
	switch strings.ToLower(field) {
	case "commonname", "cn":
		return c.Subject.CommonName
	case "userid", "uid":
		return inSubject("0.9.2342.19200300.100.1.1")
	case "emailaddress":
		return cmp.Or(inSubject("1.2.840.113549.1.9.1"), cmp.Or(c.EmailAddresses...))
	case "userprincipalname":
		return principalName(c)
	}
	return ""
}

// principalName reads Microsoft's otherName among the alternative names, which crypto/x509 skips.
func principalName(c *x509.Certificate) string {
	for _, extension := range c.Extensions {
		var names []asn1.RawValue
		if extension.Id.String() != "2.5.29.17" {
			continue
		}
		if _, err := asn1.Unmarshal(extension.Value, &names); err != nil {
			continue
		}
		for _, name := range names {
			var other struct {
				Type  asn1.ObjectIdentifier
				Value string `asn1:"explicit,tag:0,utf8"`
			}
			if _, err := asn1.UnmarshalWithParams(name.FullBytes, &other, "tag:0"); err == nil && other.Type.String() == "1.3.6.1.4.1.311.20.2.3" {
				return other.Value
			}
		}
	}
	return ""
}

func subjectOf(c *x509.Certificate) string { return cmp.Or(c.Subject.CommonName, c.Subject.String()) }
func issuerOf(c *x509.Certificate) string  { return cmp.Or(c.Issuer.CommonName, c.Issuer.String()) }

func validity(c *x509.Certificate, now time.Time) outcome {
	const soon = 30 * 24 * time.Hour
	end := c.NotAfter.Format(time.DateOnly)
	switch {
	case now.Before(c.NotBefore):
		return failed(fmt.Sprintf("The certificate of %s is not valid until %s.", subjectOf(c), c.NotBefore.Format(time.DateOnly)), "Check the clocks, or wait.")
	case now.After(c.NotAfter):
		return failed(fmt.Sprintf("The certificate of %s expired on %s.", subjectOf(c), end), "Have it renewed.")
	case now.Add(soon).After(c.NotAfter):
		return warned(fmt.Sprintf("The certificate of %s expires on %s.", subjectOf(c), end), "Have it renewed before then.")
	}
	return passed("Valid until %s.", end)
}

// trust tells whether a chain, own certificate first, leads to one of the authorities.
func trust(chain, authorities []*x509.Certificate, usage x509.ExtKeyUsage, now time.Time) outcome {
	pool := func(certificates []*x509.Certificate) *x509.CertPool {
		p := x509.NewCertPool()
		for _, c := range certificates {
			p.AddCert(c)
		}
		return p
	}
	paths, err := chain[0].Verify(x509.VerifyOptions{
		Roots: pool(authorities), Intermediates: pool(chain[1:]), CurrentTime: now, KeyUsages: []x509.ExtKeyUsage{usage},
	})
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	switch {
	case isInvalid && invalid.Reason == x509.Expired:
		return validity(invalid.Cert, now)
	case isInvalid && invalid.Reason == x509.IncompatibleUsage:
		return failed("The certificate's extended key usage does not allow this use.", "Have one issued for this purpose.")
	case errors.As(err, new(x509.UnknownAuthorityError)):
		_, hint, _ := strings.Cut(err.Error(), "unknown authority")
		return failed(fmt.Sprintf("The certificate was issued by %s, and does not chain to the trusted CA%s.", issuerOf(chain[0]), hint),
			fmt.Sprintf("Trust the CA certificate of %s, with any above it.", issuerOf(chain[len(chain)-1])))
	case err != nil:
		return failed(fmt.Sprintf("The certificate cannot be trusted: %v.", err), "Have a new one issued.")
	}
	o, top := passed("The certificate chains to the trusted CA."), paths[0][len(paths[0])-1]
	if !slices.ContainsFunc(authorities, func(c *x509.Certificate) bool { return bytes.Equal(c.RawIssuer, c.RawSubject) }) {
		return o.and(fmt.Sprintf("Its root is missing: %s was issued by %s.", subjectOf(top), issuerOf(top)), "Add that CA too; SPS may need the whole chain.")
	}
	return o
}

// checkCertificate takes the steps of an X.509 login.
func checkCertificate(l *lane, r Request) finding {
	if !r.Settings.Get("method", "admin_fallback").True() {
		l.record("Admin fallback", warned("A lock-out risk: if certificates fail, not even admin can use a password.", "Turn admin fallback on."))
	}
	if len(r.Certificate) == 0 {
		l.record("Certificate", untried("no user certificate was given.", "Give one to see whether it would be accepted."))
		return finding{gaps: []string{"No certificate was tried."}}
	}
	var f finding
	own := r.Certificate[0]
	f.stopAt(l.record("Validity", validity(own, r.Now)))
	if r.TrustedCAs == nil {
		l.record("Trusted CA", untried("the trusted CA list cannot be read.", "Make sure that it holds "+issuerOf(own)+"."))
		f.gaps = append(f.gaps, "The certificate was not checked against the trusted CA.")
	} else if !f.stop.stops() {
		f.stopAt(l.record("Trusted CA", trust(r.Certificate, r.TrustedCAs, x509.ExtKeyUsageClientAuth, r.Now)))
	}
	f.stopAt(l.record("Name", nameOutcome(own, nameField(r.Settings))))
	return f
}

func nameOutcome(c *x509.Certificate, field string) outcome {
	if name := fieldOf(c, field); name != "" {
		return passed("SPS would take %s from %s.", name, field)
	}
	fix := "Use a certificate that holds a user name."
	var others []string
	for _, other := range []string{"commonName", "userid", "emailAddress", "userPrincipalName"} {
		if name := fieldOf(c, other); name != "" {
			others = append(others, other+" ("+name+")")
			fix = "Choose a name field that it has: " + Listed(others) + "."
		}
	}
	return failed("The certificate has no "+field+".", fix)
}
