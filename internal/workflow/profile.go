package workflow

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/passcmd"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/sps"
)

// SaveProfile checks a profile and saves it under its name. It returns the profile as saved: with
// paths that hold in any folder, and with the certificate that was accepted at first use.
// Unless replace is set, a name that is taken gives [store.ErrExists].
func (e *Env) SaveProfile(p store.Profile, replace bool) (store.Profile, error) {
	var err error
	if p.URL, err = sps.ParseAddress(p.URL); err != nil {
		return p, err
	}
	if _, err := PasswordCommand(p); err != nil {
		return p, err
	}
	if p.PasswordCommand != "" {
		if p.PasswordCommand, err = passcmd.Portable(p.PasswordCommand); err != nil {
			return p, err
		}
	}
	if p.PasswordFile != "" && !filepath.IsAbs(p.PasswordFile) && userfile.MayBeSecret(p.PasswordFile) {
		return p, Problem(
			"the password file does not exist, and its name may be the password itself; nothing was saved",
			"Put the password in a file first, or give the file's full path.")
	}
	for _, path := range []*string{&p.CAFile, &p.ClientCert, &p.ClientKey, &p.PasswordFile} {
		if *path, err = portablePath(*path); err != nil {
			return p, err
		}
	}
	if _, err := certs.Roots(p.CAFile); err != nil {
		return p, err
	}
	if p.CAFile == "" && p.Fingerprint == "" {
		pin, err := e.Store.Pin(p.URL)
		if err != nil {
			return p, err
		}
		p.Fingerprint = cmp.Or(e.trustedBefore(p.URL), pin)
	}
	if _, err := sps.New(appliance.Target{}.With(p).Config); err != nil {
		return p, err
	}
	return p, e.Store.AddProfile(p, replace)
}

func portablePath(path string) (string, error) {
	const longestPath = 1024
	switch {
	case strings.Contains(path, "-----") || len(path) > longestPath:
		return "", errors.New(
			"a profile names files and never holds their content; save the certificate and key to files")
	case path == "" || strings.HasPrefix(path, "~"):
		return path, nil
	}
	return filepath.Abs(path)
}
