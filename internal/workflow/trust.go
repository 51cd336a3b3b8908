package workflow

import (
	"errors"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// declinedTrust is the error of an unknown certificate that the person was shown and did not accept.
type declinedTrust struct{ error }

func (d declinedTrust) Unwrap() error { return d.error }

// TrustDeclined reports whether a connection ended because the person did not accept its certificate.
func TrustDeclined(err error) bool {
	_, ok := errors.AsType[declinedTrust](err)
	return ok
}

// trusts shows an unknown certificate and asks, as ssh does.
func (s *script) trusts(p store.Profile, untrusted *sps.CertificateError) bool {
	certificate := untrusted.Certificate
	host := model.Printable(strings.TrimPrefix(p.URL, "https://"))
	digest := model.Fingerprint(certificate)
	from := certificate.NotBefore.Format(time.DateOnly)
	until := certificate.NotAfter.Format(time.DateOnly)
	return s.agrees(Question{
		Title: "Unknown certificate",
		Why: []string{
			"The certificate of " + host + " was not issued by a CA that this machine trusts. " +
				"Nothing has been sent to the appliance yet.",
		},
		Facts: []Fact{
			{"Subject", model.Printable(certificate.Subject.String())},
			{"Issuer", model.Printable(certificate.Issuer.String())},
			{"Valid", from + " to " + until},
			{"SHA-256", digest[0]},
			{"", digest[1]},
		},
		Prompt: "Compare the fingerprint with the appliance's own. Trust it?",
	})
}

// trust returns the target pinned to a certificate that the person has accepted. The pin is kept on
// disk, and in memory for when that fails.
func (s *script) trust(target appliance.Target, untrusted *sps.CertificateError) appliance.Target {
	target, err := target.Trust(untrusted)
	if err != nil {
		s.tell(Warning,
			"The certificate is trusted for now, but spsauth cannot save that for next time. "+Sentences(err))
	}
	origin, _ := sps.ParseAddress(target.Address) // It has just been connected to.
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.trusted == nil {
		s.trusted = map[string]string{}
	}
	s.trusted[origin] = target.Fingerprint
	return target
}

func (e *Env) trustedBefore(address string) (fingerprint string) {
	origin, _ := sps.ParseAddress(address) // A bad address is reported by the connection.
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.trusted[origin]
}

// SameOrigin reports whether two addresses lead to the same host and port.
func SameOrigin(a, b string) bool {
	a, errA := sps.ParseAddress(a)
	b, errB := sps.ParseAddress(b)
	return errA == nil && errB == nil && a == b
}
