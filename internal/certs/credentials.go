// Package certs reads certificates and private keys as people save and paste them: PEM, DER, PKCS#7
// and PKCS#12. Formats are recognised by content, and no error repeats what might be secret.
package certs

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"strings"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// PassphraseVariable holds the passphrase of an encrypted private key, where nobody can be asked.
const PassphraseVariable = "SPSAUTH_KEY_PASSPHRASE"

// CertificatesAt returns the certificates in a file or paste as the value of a CA field.
func CertificatesAt(pathOrPaste string) (model.Value, error) {
	data, err := userfile.PathOrPaste(pathOrPaste)
	if err != nil {
		return model.Value{}, err
	}
	text, err := Certificates(data)
	return model.Text(text), err
}

// IdentityAt reads a client certificate and its key, each a file or paste. key may be empty if
// certificate holds both.
func IdentityAt(certificate, key string, passphrase model.Secret) (model.Value, error) {
	certificateData, err := userfile.PathOrPaste(certificate)
	if err != nil {
		return model.Value{}, err
	}
	var keyData []byte
	if strings.TrimSpace(key) != "" {
		if keyData, err = userfile.PathOrPaste(key); err != nil {
			return model.Value{}, err
		}
	}
	chain, keyPEM, err := Identity(certificateData, keyData, passphrase.Reveal())
	NameFile(err, userfile.PathIn(certificate), certificateData)
	NameFile(err, userfile.PathIn(key), keyData)
	return model.Identity(chain, model.NewSecret(keyPEM)), err
}

// KeyPair is IdentityAt for a TLS client. Without a certificate it returns nil.
func KeyPair(certificate, key string, passphrase model.Secret) (*tls.Certificate, error) {
	if strings.TrimSpace(certificate) == "" {
		return nil, nil
	}
	identity, err := IdentityAt(certificate, key, passphrase)
	if err != nil {
		return nil, fmt.Errorf("client certificate: %w", err)
	}
	pair, err := tls.X509KeyPair([]byte(identity.Text()), []byte(identity.Secret().Reveal()))
	if err != nil {
		return nil, fmt.Errorf("client certificate: spsauth cannot log in with this kind of certificate or key (%+q); "+
			"use another certificate, or a password", err.Error())
	}
	return &pair, nil
}

// Roots reads the CAs to trust. Without a file it returns nil.
func Roots(file string) (*x509.CertPool, error) {
	if file == "" {
		return nil, nil
	}
	certificates, err := CertificatesAt(file)
	if err != nil {
		return nil, fmt.Errorf("CA file: %w", err)
	}
	pool := x509.NewCertPool()
	for _, c := range model.Certificates(certificates) {
		// The appliance itself is trusted by the rules of crypto/x509 alone.
		strict, err := x509.ParseCertificate(c.Raw)
		if err != nil {
			return nil, fmt.Errorf("CA file: %s cannot vouch for the appliance (%+q); "+
				"trust the appliance by its fingerprint instead", model.Printable(certparse.SubjectOf(c)), err.Error())
		}
		pool.AddCert(strict)
	}
	return pool, nil
}

// ChainAt returns the certificates in a file or paste, the end entity's first. It may also hold
// that certificate's private key, which is not used. Without a file it returns nil.
func ChainAt(pathOrPaste string) ([]*x509.Certificate, error) {
	if strings.TrimSpace(pathOrPaste) == "" {
		return nil, nil
	}
	v, err := CertificatesAt(pathOrPaste)
	if err != nil {
		identity, notEither := IdentityAt(pathOrPaste, "", model.Secret{})
		if notEither != nil {
			return nil, err
		}
		v = identity
	}
	return model.Certificates(v), nil
}

// ClientPair returns an identity for a TLS client of a directory. Unlike tls.X509KeyPair, it takes
// a certificate that crypto/x509 refuses.
func ClientPair(identity model.Value) (tls.Certificate, error) {
	certificates, key, err := readIdentity([]byte(identity.Text()), []byte(identity.Secret().Reveal()), "")
	if err != nil {
		return tls.Certificate{}, err
	}
	chain, err := chainFor(key, certificates)
	if err != nil {
		return tls.Certificate{}, err
	}
	if key.foreign != nil {
		return tls.Certificate{}, ErrForeignKey
	}
	pair := tls.Certificate{PrivateKey: key.key, Leaf: chain[0]}
	for _, c := range chain {
		pair.Certificate = append(pair.Certificate, c.Raw)
	}
	return pair, nil
}
