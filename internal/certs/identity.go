package certs

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"slices"

	"github.com/spsauth/spsauth/model"
)

var (
	// ErrKeyNeeded means that no private key was among what was given.
	ErrKeyNeeded = errors.New("no private key was found; give the certificate's key as well")
	// ErrPassphraseNeeded means that the key is encrypted and the passphrase was empty.
	ErrPassphraseNeeded = errors.New("the private key is encrypted; give its passphrase")
	// ErrWrongPassphrase means that the passphrase does not decrypt the key.
	ErrWrongPassphrase = errors.New("the passphrase does not open the private key; check it and try again")
	// ErrForeignKey means that the key is sound, and that only OpenSSL can sign with it.
	ErrForeignKey = errors.New("spsauth cannot use this kind of private key, such as one on a Brainpool curve")
)

// Identity reads a client certificate and its key. The key may be nil when certificate holds
// both, as combined PEM or PKCS#12. It returns the chain with the key's own certificate first,
// and the key as unencrypted PKCS#8. A passphrase that is not needed is ignored.
func Identity(certificate, key []byte, passphrase string) (chainPEM, keyPEM string, err error) {
	certificates, private, err := readIdentity(certificate, key, passphrase)
	if err != nil {
		return "", "", err
	}
	chain, err := chainFor(private, certificates)
	if err != nil {
		return "", "", err
	}
	der, err := private.asPKCS8()
	if err != nil {
		return "", "", errUnreadableKey
	}
	return model.CertificatePEM(chain...), encodePEM("PRIVATE KEY", der), nil
}

func readIdentity(certificate, key []byte, passphrase string) ([]*x509.Certificate, unlocked, error) {
	objects, err := findObjects(certificate)
	if err != nil {
		return nil, unlocked{}, fmt.Errorf("no certificate was found: %w", err)
	}
	certificates, err := parseCertificates(objects)
	if err != nil {
		return nil, unlocked{}, err
	}
	container := slices.IndexFunc(objects, func(o object) bool { return o.kind == kindPKCS12 })
	if len(certificates) == 0 && container < 0 {
		if slices.ContainsFunc(objects, object.secret) {
			return nil, unlocked{}, errors.New("a private key was given in place of the certificate; " +
				"check that the two are not swapped")
		}
		return nil, unlocked{}, errNoCertificate
	}
	var own unlocked
	if container >= 0 || len(key) == 0 {
		if own, err = unlockOnlyKey(objects, passphrase); err != nil {
			return nil, unlocked{}, err
		}
	}
	certificates = append(certificates, own.certificates...)
	if len(key) > 0 {
		if objects, err = findObjects(key); err != nil {
			return nil, unlocked{}, errUnreadableKey
		}
		if own, err = unlockOnlyKey(objects, passphrase); err != nil {
			return nil, unlocked{}, err
		}
	}
	return certificates, own, nil
}

func unlockOnlyKey(objects []object, passphrase string) (unlocked, error) {
	keys := slices.DeleteFunc(slices.Clone(objects), func(o object) bool { return !o.secret() })
	keys = slices.CompactFunc(keys, func(a, b object) bool { return bytes.Equal(a.der, b.der) })
	switch {
	case len(keys) == 1:
		return unlock(keys[0], passphrase)
	case len(keys) > 1:
		return unlocked{}, errors.New("there is more than one private key; keep only the certificate's own")
	case slices.ContainsFunc(objects, func(o object) bool { return o.kind == kindDamaged }):
		return unlocked{}, errDamaged
	}
	return unlocked{}, ErrKeyNeeded
}

// chainFor puts the key's certificate first: the one that lasts longest, if it was renewed.
func chainFor(key unlocked, certificates []*x509.Certificate) ([]*x509.Certificate, error) {
	chain, own := orderChain(certificates), -1
	for i, c := range chain {
		if key.fits(c, i == 0) && (own < 0 || c.NotAfter.After(chain[own].NotAfter)) {
			own = i
		}
	}
	if own < 0 {
		return nil, errors.New("the private key does not match any of the certificates; " +
			"give the key that the certificate was issued for")
	}
	return slices.Concat(chain[own:own+1], chain[:own], chain[own+1:]), nil
}

func encodePEM(label string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: label, Bytes: der}))
}
