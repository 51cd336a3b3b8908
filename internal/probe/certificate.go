package probe

import (
	"cmp"
	"crypto/x509"
	"encoding/asn1"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

const (
	oidUserID           = "0.9.2342.19200300.100.1.1"
	oidEmailAddress     = "1.2.840.113549.1.9.1"
	oidAlternativeNames = "2.5.29.17"
	oidPrincipalName    = "1.3.6.1.4.1.311.20.2.3"
)

const chainsToCA = "The certificate chains to the trusted CA."

// NameIn returns the user name that SPS would take from a certificate, which is empty if the
// certificate lacks the field that the settings name.
func NameIn(settings model.Value, certificate *x509.Certificate) string {
	return fieldOf(certificate, nameField(settings))
}

func nameField(settings model.Value) string {
	method := settings.Get("method")
	return cmp.Or(textOf(method.Get("username_attribute")), textOf(method.Get("dn")), "commonName")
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
		return inSubject(oidUserID)
	case "emailaddress":
		return cmp.Or(inSubject(oidEmailAddress), cmp.Or(c.EmailAddresses...))
	case "userprincipalname":
		return principalName(c)
	}
	return ""
}

// principalName reads Microsoft's otherName among the alternative names, which crypto/x509 skips.
func principalName(c *x509.Certificate) string {
	for _, extension := range c.Extensions {
		var names []asn1.RawValue
		if extension.Id.String() != oidAlternativeNames {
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
			_, err := asn1.UnmarshalWithParams(name.FullBytes, &other, "tag:0")
			if err == nil && other.Type.String() == oidPrincipalName {
				return other.Value
			}
		}
	}
	return ""
}

// checkCertificate takes the steps of an X.509 login.
func checkCertificate(steps *serverSteps, r Request) finding {
	if !r.Settings.Get("method", "admin_fallback").True() {
		steps.record("Admin fallback", warned(
			"A lock-out risk: if certificates fail, not even admin can use a password.", "Turn admin fallback on."))
	}
	if len(r.Certificate) == 0 {
		steps.record("Certificate", notTried("no user certificate was given.",
			"Give one to see whether it would be accepted."))
		return finding{leftOut: []string{"No certificate was tried."}}
	}
	var f finding
	own := r.Certificate[0]
	f.note(steps.record("Validity", checkDates(own, r.Now)))
	if r.TrustedCAs == nil {
		steps.record("Trusted CA", notTried("the trusted CA list cannot be read.",
			"Make sure that it holds "+directory.IssuerOf(own)+"."))
		f.leftOut = append(f.leftOut, "The certificate was not checked against the trusted CA.")
	} else if !f.stopped() {
		f.note(steps.record("Trusted CA", checkTrust(r)))
	}
	f.note(steps.record("Name", checkName(own, nameField(r.Settings))))
	return f
}

func checkDates(c *x509.Certificate, now time.Time) outcome {
	warnings, err := directory.CheckDates(c, now)
	switch {
	case err != nil:
		return stoppedBy(err)
	case len(warnings) > 0:
		return warned(warnings[0].Detail, warnings[0].Fix)
	}
	return passed("Valid until %s.", c.NotAfter.Format(time.DateOnly))
}

func checkTrust(r Request) outcome {
	warnings, err := directory.CheckChain(r.Certificate, r.TrustedCAs, x509.ExtKeyUsageClientAuth, r.Now)
	if err != nil {
		return stoppedBy(err)
	}
	return passed(chainsToCA).with(warnings)
}

func checkName(c *x509.Certificate, field string) outcome {
	name := fieldOf(c, field)
	if name != "" {
		return passed("SPS would take %s from %s.", name, field)
	}
	var others []string
	for _, other := range []string{"commonName", "userid", "emailAddress", "userPrincipalName"} {
		name := fieldOf(c, other)
		if name != "" {
			others = append(others, other+" ("+name+")")
		}
	}
	fix := "Use a certificate that holds a user name."
	if len(others) > 0 {
		fix = "Choose a name field that it has: " + Listed(others) + "."
	}
	return failed("The certificate has no "+field+".", fix)
}
