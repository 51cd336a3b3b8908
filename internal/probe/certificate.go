package probe

import (
	"cmp"
	"context"
	"crypto/x509"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/pki"
	"github.com/spsauth/spsauth/model"
)

const (
	oidUserID       = "0.9.2342.19200300.100.1.1"
	oidEmailAddress = "1.2.840.113549.1.9.1"
)

const chainsToCA = "The certificate chains to the trusted CA."

// NameIn returns the user name that SPS would take from a certificate, which is empty if the
// certificate lacks the field that the settings name.
func NameIn(settings model.Value, certificate *x509.Certificate) string {
	return fieldOf(certificate, pki.NameField(settings))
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
		return certparse.PrincipalName(c)
	}
	return ""
}

// checkCertificate takes the steps of an X.509 login.
func checkCertificate(ctx context.Context, steps *serverSteps, r Request) finding {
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
	f.note(steps.record(stepValidity, checkDates(own, r.Now)))
	f.checkAgainstList(ctx, steps, r)
	f.note(steps.record(stepName, checkName(own, pki.NameField(r.Settings))))
	return f
}

func checkDates(c *x509.Certificate, now time.Time) outcome {
	problem := pki.CheckDates(c, now)
	if problem != nil {
		return failed(problem.Detail, problem.Fix)
	}
	warnings := pki.ExpiryWarnings(now, c)
	if len(warnings) > 0 {
		return warned(warnings[0].Detail, warnings[0].Fix)
	}
	return passed("Valid until %s.", c.NotAfter.Format(time.DateOnly))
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
	return failed("The certificate of "+certparse.SubjectOf(c)+" has no "+field+".", fix)
}
