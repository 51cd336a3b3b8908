package certs

import (
	"crypto"
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"time"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"
)

var (
	errUnreadableKey = errors.New("the private key is damaged or of an unsupported type; " +
		"give a whole RSA, ECDSA or Ed25519 key as PEM or DER")
	errKeyEncryption = errors.New("the private key is damaged or its encryption is not supported; " +
		"convert it with: openssl pkcs8 -topk8 -v2 aes-256-cbc -in key.pem -out new-key.pem")
)

// unlockTimeout backs up checkDerivationCost, which cannot see a count that PKCS#12 has encrypted.
const unlockTimeout = 30 * time.Second

// unlocked is a private key and the certificates that were packed with it.
type unlocked struct {
	key          crypto.Signer // nil if it is foreign
	foreign      *foreignKey
	certificates []*x509.Certificate
}

// asPKCS8 returns the key without encryption.
func (u unlocked) asPKCS8() ([]byte, error) {
	if u.foreign != nil {
		return asn1.Marshal(*u.foreign)
	}
	return x509.MarshalPKCS8PrivateKey(u.key)
}

// fits reports whether the key is a certificate's.
func (u unlocked) fits(c *x509.Certificate, isEndEntity bool) bool {
	if u.foreign != nil {
		return u.foreign.fits(c, isEndEntity)
	}
	public, ok := u.key.Public().(interface{ Equal(crypto.PublicKey) bool })
	return ok && public.Equal(c.PublicKey)
}

// unlock parses and decrypts a secret object. The libraries' errors are not passed on, since
// they can quote bytes of the key.
func unlock(o object, passphrase string) (unlocked, error) {
	if o.kind == kindPKCS12 || o.kind == kindEncryptedKey {
		if err := checkDerivationCost(o.der); err != nil {
			return unlocked{}, err
		}
	}
	type outcome struct {
		unlocked
		err error
	}
	done := make(chan outcome, 1)
	go func() {
		// The cipher modes panic on an IV or a ciphertext of the wrong length.
		defer func() {
			if recover() != nil {
				done <- outcome{err: errUnreadableKey}
			}
		}()
		result, err := decodeKey(o, passphrase)
		done <- outcome{result, err}
	}()
	select {
	case result := <-done:
		return result.unlocked, result.err
	case <-time.After(unlockTimeout):
		return unlocked{}, errCostlyKey
	}
}

func decodeKey(o object, passphrase string) (unlocked, error) {
	switch {
	case o.kind == kindPlainKey:
		return decodePlainKey(o.der)
	case o.kind == kindPKCS12:
		return decodePKCS12(o.der, passphrase)
	case o.kind == kindSSHKey:
		return unlocked{}, errors.New("this is an SSH key; give the certificate's own key as PEM or DER")
	case o.kind == kindDamagedKey:
		return unlocked{}, errUnreadableKey
	case passphrase == "":
		return unlocked{}, ErrPassphraseNeeded
	case o.kind == kindLegacyKey:
		return decodeLegacyKey(o, passphrase)
	}
	key, _, err := pkcs8.ParsePrivateKey(o.der, []byte(passphrase))
	switch {
	case err == nil:
		return signingKey(key, nil)
	case err.Error() == "pkcs8: incorrect password": // the library has no sentinel
		// It says so of a foreign key too.
		foreign := parseForeignKey(decryptPKCS8(o.der, passphrase))
		if foreign == nil {
			return unlocked{}, ErrWrongPassphrase
		}
		return unlocked{foreign: foreign}, nil
	}
	return unlocked{}, errKeyEncryption
}

func decodePlainKey(der []byte) (unlocked, error) {
	if key, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		return signingKey(key, nil)
	}
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return unlocked{key: key}, nil
	}
	if key, err := x509.ParseECPrivateKey(der); err == nil {
		return unlocked{key: key}, nil
	}
	foreign := parseForeignKey(der)
	if foreign == nil {
		return unlocked{}, errUnreadableKey
	}
	return unlocked{foreign: foreign}, nil
}

func decodeLegacyKey(o object, passphrase string) (unlocked, error) {
	block := &pem.Block{Headers: map[string]string{"DEK-Info": o.dekInfo}, Bytes: o.der}
	//nolint:staticcheck // Such keys exist, and are only read.
	der, err := x509.DecryptPEMBlock(block, []byte(passphrase))
	if err != nil && !errors.Is(err, x509.IncorrectPasswordError) {
		return unlocked{}, errKeyEncryption
	}
	// The format has no checksum: a wrong passphrase can yield valid padding around noise.
	result, err := decodePlainKey(der)
	if err != nil {
		return unlocked{}, ErrWrongPassphrase
	}
	return result, nil
}

func decodePKCS12(der []byte, passphrase string) (unlocked, error) {
	key, first, others, err := pkcs12.DecodeChain(der, "")
	if err != nil && passphrase != "" {
		key, first, others, err = pkcs12.DecodeChain(der, passphrase)
	}
	switch {
	case err == nil:
		return signingKey(key, append(others, first))
	case !errors.Is(err, pkcs12.ErrIncorrectPassword):
		return unlocked{}, needsConversion(der)
	case passphrase == "":
		return unlocked{}, ErrPassphraseNeeded
	}
	return unlocked{}, ErrWrongPassphrase
}

func signingKey(key crypto.PrivateKey, certificates []*x509.Certificate) (unlocked, error) {
	signer, ok := key.(crypto.Signer)
	if !ok {
		return unlocked{}, errUnreadableKey
	}
	return unlocked{key: signer, certificates: certificates}, nil
}
