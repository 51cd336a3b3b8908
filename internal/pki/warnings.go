package pki

import (
	"crypto/x509"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
)

// CheckDates returns a problem if a certificate is not valid now.
func CheckDates(c *x509.Certificate, now time.Time) *Problem {
	switch {
	case now.Before(c.NotBefore):
		return unfit("Check the clocks, or wait.",
			"The certificate of %s is not valid until %s.", certparse.SubjectOf(c), c.NotBefore.Format(time.DateOnly))
	case now.After(c.NotAfter):
		return unfit("Have it renewed.",
			"The certificate of %s expired on %s.", certparse.SubjectOf(c), c.NotAfter.Format(time.DateOnly))
	}
	return nil
}

// ExpiryWarnings names the certificates that expire within 30 days.
func ExpiryWarnings(now time.Time, certificates ...*x509.Certificate) []Warning {
	var warnings []Warning
	for _, c := range certificates {
		if now.AddDate(0, 0, 30).After(c.NotAfter) {
			which := "The certificate of " + certparse.SubjectOf(c)
			detail := which + " expires on " + c.NotAfter.Format(time.DateOnly) + "."
			warnings = append(warnings, Warning{Detail: detail, Fix: "Have it renewed before then."})
		}
	}
	return warnings
}

// Weaknesses names what OpenSSL lets through in a path, and later firmware may not.
func (p Path) Weaknesses() []Warning {
	var warnings []Warning
	for i, c := range p {
		warn := func(has, fix string) {
			warnings = append(warnings, Warning{"The certificate of " + certparse.SubjectOf(c) + " has " + has, fix})
		}
		if i+1 < len(p) && signedWithSHA1(c) {
			warn("a SHA-1 signature, which SPS refuses from 6.10.", "Have it reissued with SHA-256.")
		}
		if rsaUnder(c, 2048) {
			warn("an RSA key under 2048 bits, which SPS refuses from 6.10.", "Have it reissued with a longer key.")
		}
		if i == 0 && c.SerialNumber.Sign() < 0 {
			warn("a negative serial number, which strict clients refuse.", "Have it reissued with a positive one.")
		}
	}
	return warnings
}
