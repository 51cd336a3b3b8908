package appliance

import (
	"crypto/x509"
	"errors"
	"path/filepath"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Target is an appliance and the account to use on it.
type Target struct {
	sps.Config
	User string // not needed with a client certificate

	// Store has the certificates that were accepted at first use, and gets the history. With the
	// zero Store nothing is read or kept.
	Store store.Store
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

// CertificateFacts are the names and values to show before asking for trust, safe to print.
func CertificateFacts(certificate *x509.Certificate) [][2]string {
	digest := model.Fingerprint(certificate)
	from := certificate.NotBefore.Format(time.DateOnly)
	until := certificate.NotAfter.Format(time.DateOnly)
	return [][2]string{
		{"Subject", model.Printable(certificate.Subject.String())},
		{"Issuer", model.Printable(certificate.Issuer.String())},
		{"Valid", from + " to " + until},
		{"SHA-256", digest[0]},
		{"", digest[1]},
	}
}

// Portable returns a profile as it is saved: checked, with paths that hold in any folder, and with
// the certificate that was accepted at first use.
func Portable(p store.Profile, at store.Store) (_ store.Profile, err error) {
	if p.URL, err = sps.ParseAddress(p.URL); err != nil {
		return p, err
	}
	for _, path := range []*string{&p.CAFile, &p.ClientCert, &p.ClientKey, &p.PasswordFile} {
		if strings.Contains(*path, "-----") || len(*path) > 1024 {
			return p, errors.New(
				"a profile names files and never holds their content; save the certificate and key to files")
		}
		if *path != "" && !strings.HasPrefix(*path, "~") {
			if *path, err = filepath.Abs(*path); err != nil {
				return p, err
			}
		}
	}
	if p.CAFile == "" && p.Fingerprint == "" {
		if p.Fingerprint, err = at.Pin(p.URL); err != nil {
			return p, err
		}
	}
	_, err = sps.New(Target{}.With(p).Config)
	return p, err
}
