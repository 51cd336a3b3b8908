package certs

import (
	"bytes"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"slices"

	"github.com/spsauth/spsauth/internal/certparse"
)

const (
	oidEC     = "1.2.840.10045.2.1"
	oidRSAPSS = "1.2.840.113549.1.1.10"
	oidDSA    = "1.2.840.10040.4.1"
	oidEd448  = "1.3.101.113"
)

// foreignKey is a private key that OpenSSL can use and Go cannot, such as one on a Brainpool curve.
// It is passed on to the appliance as it is. The fields are those of PKCS#8.
type foreignKey struct {
	Version   int
	Algorithm pkix.AlgorithmIdentifier
	Key       []byte
}

// ecKey is an elliptic-curve key as in SEC 1.
type ecKey struct {
	Version int
	Secret  []byte
	Curve   asn1.RawValue  `asn1:"optional,explicit,tag:0"`
	Point   asn1.BitString `asn1:"optional,explicit,tag:1"`
}

// parseForeignKey reads PKCS#8 or SEC 1. It returns nil for a kind that Go knows: such a key is damaged.
func parseForeignKey(der []byte) *foreignKey {
	var key foreignKey
	if _, err := asn1.Unmarshal(der, &key); err != nil {
		var bare ecKey
		rest, err := asn1.Unmarshal(der, &bare)
		if err != nil {
			return nil
		}
		key = foreignKey{Key: der[:len(der)-len(rest)]}
		key.Algorithm.Algorithm = asn1.ObjectIdentifier{1, 2, 840, 10045, 2, 1}
		key.Algorithm.Parameters.FullBytes = bare.Curve.Bytes
	}
	var err error
	switch key.Algorithm.Algorithm.String() {
	case oidEC:
		if !isForeignCurve(key.Algorithm.Parameters.FullBytes) {
			return nil
		}
		_, err = asn1.Unmarshal(key.Key, new(ecKey))
	case oidRSAPSS:
		_, err = x509.ParsePKCS1PrivateKey(key.Key)
	case oidDSA, oidEd448:
		_, err = asn1.Unmarshal(key.Key, new(asn1.RawValue))
	default:
		return nil
	}
	if err != nil {
		return nil
	}
	return &key
}

// isForeignCurve is also true of a curve that is spelled out rather than named.
func isForeignCurve(parameters []byte) bool {
	nist := []string{"1.3.132.0.33", "1.2.840.10045.3.1.7", "1.3.132.0.34", "1.3.132.0.35"}
	var name asn1.ObjectIdentifier
	_, err := asn1.Unmarshal(parameters, &name)
	return len(parameters) > 0 && (err != nil || !slices.Contains(nist, name.String()))
}

// fits reports whether the key is a certificate's. One that does not carry its public half is taken
// to be the end entity's, if that has a key of its kind.
func (k foreignKey) fits(c *x509.Certificate, isEndEntity bool) bool {
	var public struct {
		Algorithm pkix.AlgorithmIdentifier
		Key       asn1.BitString
	}
	_, err := asn1.Unmarshal(certparse.InDER(c.RawSubjectPublicKeyInfo), &public)
	if err != nil || !public.Algorithm.Algorithm.Equal(k.Algorithm.Algorithm) {
		return false
	}
	if private, err := x509.ParsePKCS1PrivateKey(k.Key); err == nil {
		return bytes.Equal(x509.MarshalPKCS1PublicKey(&private.PublicKey), public.Key.Bytes)
	}
	var ec ecKey
	if _, err := asn1.Unmarshal(k.Key, &ec); err == nil && len(ec.Point.Bytes) > 0 {
		return bytes.Equal(firstCoordinate(ec.Point.Bytes), firstCoordinate(public.Key.Bytes))
	}
	return isEndEntity
}

// firstCoordinate is the same whether or not a point is compressed.
func firstCoordinate(point []byte) []byte {
	const uncompressed = 4
	switch {
	case len(point) == 0:
		return nil
	case point[0] >= uncompressed:
		return point[1 : 1+len(point)/2]
	}
	return point[1:]
}
