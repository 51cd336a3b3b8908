package certs

import (
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"fmt"
	"slices"

	"github.com/smallstep/pkcs7"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/model"
)

var (
	errNoCertificate = errors.New("no certificate was found; give a PEM, DER or PKCS#7 (.p7b) file")
	errDamaged       = errors.New("a block is cut short or damaged; copy all of it again, with its BEGIN and END lines")
)

// Certificates returns the certificates in PEM, DER, PKCS#7 or base64 data as clean PEM, each
// once and before its issuer. The result does not depend on their order in data.
// Data that holds a private key is refused.
func Certificates(data []byte) (pem string, err error) {
	objects, err := findObjects(data)
	if err != nil {
		return "", fmt.Errorf("no certificate was found: %w", err)
	}
	i := slices.IndexFunc(objects, object.secret)
	if i >= 0 {
		if objects[i].kind == kindPKCS12 {
			return "", errors.New("this is a PKCS#12 (.pfx) file, which carries a private key; " +
				"export the certificates alone")
		}
		return "", errors.New("this holds a private key, which does not belong here; give the certificates alone")
	}
	certificates, err := parseCertificates(objects)
	if err != nil {
		return "", err
	}
	if len(certificates) == 0 {
		return "", errNoCertificate
	}
	return model.CertificatePEM(orderChain(certificates)...), nil
}

// parseCertificates reads every object that is not secret.
func parseCertificates(objects []object) ([]*x509.Certificate, error) {
	var certificates []*x509.Certificate
	for _, o := range objects {
		switch o.kind {
		case kindCertificate:
			certificate, err := certparse.Parse(o.der)
			if err != nil {
				return nil, fmt.Errorf("certificate %d is not valid (%+q); export it again, or have it reissued",
					len(certificates)+1, err.Error())
			}
			certificates = append(certificates, certificate)
		case kindPKCS7:
			bundle, err := parseBundle(o.der)
			if err != nil {
				return nil, errors.New("the PKCS#7 (.p7b) data is damaged; export it again")
			}
			certificates = append(certificates, bundle...)
		case kindRequest:
			return nil, errors.New("this holds a certificate signing request; " +
				"give the certificate that the CA issued for it")
		case kindPublicKey:
			return nil, errors.New("this holds a public key; give the certificate that contains it")
		case kindRevocationList:
			return nil, errors.New("this holds a revocation list; give the certificates alone")
		case kindDamaged:
			return nil, errDamaged
		case kindUnknown:
			return nil, errors.New("this holds data that is not a certificate; give a PEM, DER or PKCS#7 (.p7b) file")
		}
	}
	return certificates, nil
}

// parseBundle reads PKCS#7. The library also takes a bundle in BER, but no certificate that crypto/x509
// refuses, and it rewrites one in BER, which spoils its signature. So it comes second.
func parseBundle(der []byte) ([]*x509.Certificate, error) {
	var outside struct {
		Type    asn1.ObjectIdentifier
		Content struct {
			Version          int
			Digests, Content asn1.RawValue
			Certificates     []asn1.RawValue `asn1:"tag:0"`
		} `asn1:"explicit,tag:0"`
	}
	if _, err := asn1.Unmarshal(der, &outside); err != nil {
		bundle, err := pkcs7.Parse(der)
		if err != nil {
			return nil, err
		}
		return bundle.Certificates, nil
	}
	var certificates []*x509.Certificate
	for _, raw := range outside.Content.Certificates {
		certificate, err := certparse.Parse(raw.FullBytes)
		if err != nil {
			return nil, err
		}
		certificates = append(certificates, certificate)
	}
	return certificates, nil
}
