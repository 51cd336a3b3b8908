package appliance

import (
	"errors"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/sps"
)

// Target is an appliance and the account to use on it.
type Target struct {
	sps.Config
	User string // not needed with a client certificate

	// Store has the certificates that were accepted at first use, and gets the history. With the
	// zero Store nothing is read or kept.
	Store store.Store

	Clock Clock // nil for the system's
}

// With returns the target with what a profile says, apart from the files that it names.
func (t Target) With(p store.Profile) Target {
	t.Address = p.URL
	t.User = p.User
	t.Fingerprint = p.Fingerprint
	t.LoginMethod = p.LoginMethod
	t.ReadOnly = p.ReadOnly
	return t
}

// Account returns the name of the account: User, or else the client certificate's common name.
func (t Target) Account() string {
	if t.User == "" && t.Certificate != nil && t.Certificate.Leaf != nil {
		return t.Certificate.Leaf.Subject.CommonName
	}
	return t.User
}

// client trusts the certificate that was accepted at first use, unless the target names its own trust.
func (t Target) client() (*sps.Client, error) {
	origin, err := sps.ParseAddress(t.Address)
	if err == nil && t.RootCAs == nil && t.Fingerprint == "" {
		t.Fingerprint, err = t.Store.Pin(origin)
	}
	if err != nil {
		return nil, err
	}
	return sps.New(t.Config)
}

// Trust returns the target pinned to the certificate that a person has accepted, and remembers that.
// The target is usable even if remembering failed.
func (t Target) Trust(untrusted *sps.CertificateError) (Target, error) {
	t.Fingerprint = sps.Fingerprint(untrusted.Certificate)
	origin, err := sps.ParseAddress(t.Address)
	if err != nil || t.Store.ConfigDir == "" {
		return t, err
	}
	return t, t.Store.SetPin(origin, t.Fingerprint)
}

// FirstUse reports whether an error is about a certificate that a person may be asked to accept:
// one that contradicts no pin and no CA that was named.
func (t Target) FirstUse(err error) (*sps.CertificateError, bool) {
	untrusted, ok := errors.AsType[*sps.CertificateError](err)
	return untrusted, ok && !untrusted.Changed && t.RootCAs == nil
}
