package workflow

import (
	"errors"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/sps"
)

// connectBy is [script.connect] with another way to send the login, which it may call a second time once the
// person has trusted the certificate.
func (s *script) connectBy(
	c Connection, logIn func(appliance.Target, Connection) (*appliance.Appliance, error),
) (*Session, error) {
	if c.Profile.URL == "" {
		return nil, Problem("no appliance was named", "Pass --url or --profile, or set SPSAUTH_URL.")
	}
	target, err := s.target(c)
	if err != nil {
		return nil, err
	}
	if target.Certificate == nil {
		if target.User, c.Password, err = s.userAndPassword(c); err != nil {
			return nil, err
		}
	}

	connected, err := logIn(target, c)
	if untrusted, ok := target.FirstUse(err); ok && s.Attended {
		if !s.trusts(c.Profile, untrusted) {
			return nil, declinedTrust{err}
		}
		target = s.trust(target, untrusted)
		connected, err = logIn(target, c)
	}
	if errors.Is(err, sps.ErrBadCredentials) && padded(c.Password) {
		s.tell(Warning, "the password "+paddedRemark)
	}
	if err != nil {
		return nil, err
	}

	for _, warning := range connected.Warnings() {
		s.tell(Warning, warning)
	}
	profile := c.Profile
	profile.User = connected.Target().User
	profile.Fingerprint = connected.Target().Fingerprint
	profile.LoginMethod = connected.Target().LoginMethod
	return &Session{Env: s.Env, Appliance: connected, Profile: profile}, nil
}
