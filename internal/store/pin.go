package store

import "path/filepath"

type pinFile struct {
	header
	Pins map[string]string `json:"pins"` // fingerprints by origin
}

// pinsPath is the file to edit in order to forget a pinned certificate.
func (s Store) pinsPath() string { return filepath.Join(s.ConfigDir, "pins.json") }

// Pin returns the fingerprint of the certificate accepted for an origin, or "" if there is none.
func (s Store) Pin(origin string) (fingerprint string, err error) {
	var f pinFile
	if _, err := load(s.pinsPath(), &f); err != nil {
		return "", err
	}
	return f.Pins[origin], nil
}

// SetPin remembers the certificate accepted for an origin, in place of any earlier one.
func (s Store) SetPin(origin, fingerprint string) error {
	return locked(s.ConfigDir, func() error {
		var f pinFile
		if _, err := load(s.pinsPath(), &f); err != nil {
			return err
		}
		if f.Pins == nil {
			f.Pins = map[string]string{}
		}
		f.Pins[origin] = fingerprint
		return save(s.pinsPath(), &f)
	})
}
