package pki

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"

	"github.com/spsauth/spsauth/internal/certparse"
)

// signed is the outside of a certificate or a CRL.
type signed struct {
	Body      asn1.RawValue
	Algorithm pkix.AlgorithmIdentifier
	Signature asn1.BitString
}

// signedOf keeps the body as it was written, since that is what was signed.
func signedOf(data []byte) (s signed, ok bool) {
	if _, err := asn1.Unmarshal(data, &s); err == nil {
		return s, true
	}
	_, err := asn1.Unmarshal(certparse.InDER(data), &s)
	s.Body = asn1.RawValue{FullBytes: certparse.SignedPart(data)}
	return s, err == nil
}

// scheme is a way of signing. The zero scheme is one that cannot be checked soundly, such as with MD5.
type scheme struct {
	key  x509.PublicKeyAlgorithm
	hash crypto.Hash
	pss  *rsa.PSSOptions // nil unless it is RSA-PSS
}

var schemes = map[string]scheme{
	"1.3.14.3.2.29":         {key: x509.RSA, hash: crypto.SHA1},
	"1.2.840.113549.1.1.5":  {key: x509.RSA, hash: crypto.SHA1},
	"1.2.840.113549.1.1.14": {key: x509.RSA, hash: crypto.SHA224},
	"1.2.840.113549.1.1.11": {key: x509.RSA, hash: crypto.SHA256},
	"1.2.840.113549.1.1.12": {key: x509.RSA, hash: crypto.SHA384},
	"1.2.840.113549.1.1.13": {key: x509.RSA, hash: crypto.SHA512},
	"1.2.840.10045.4.1":     {key: x509.ECDSA, hash: crypto.SHA1},
	"1.2.840.10045.4.3.1":   {key: x509.ECDSA, hash: crypto.SHA224},
	"1.2.840.10045.4.3.2":   {key: x509.ECDSA, hash: crypto.SHA256},
	"1.2.840.10045.4.3.3":   {key: x509.ECDSA, hash: crypto.SHA384},
	"1.2.840.10045.4.3.4":   {key: x509.ECDSA, hash: crypto.SHA512},
	"1.3.101.112":           {key: x509.Ed25519},
}

var hashes = map[string]crypto.Hash{
	"":                       crypto.SHA1, // RSA-PSS leaves its default out.
	"1.3.14.3.2.26":          crypto.SHA1,
	"2.16.840.1.101.3.4.2.4": crypto.SHA224,
	"2.16.840.1.101.3.4.2.1": crypto.SHA256,
	"2.16.840.1.101.3.4.2.2": crypto.SHA384,
	"2.16.840.1.101.3.4.2.3": crypto.SHA512,
}

func (s signed) scheme() scheme {
	const oidPSS, oidMGF1 = "1.2.840.113549.1.1.10", "1.2.840.113549.1.1.8"
	if s.Algorithm.Algorithm.String() != oidPSS {
		return schemes[s.Algorithm.Algorithm.String()]
	}
	var pss struct {
		Hash pkix.AlgorithmIdentifier `asn1:"optional,explicit,tag:0"`
		Mask struct {
			Function asn1.ObjectIdentifier
			Hash     pkix.AlgorithmIdentifier
		} `asn1:"optional,explicit,tag:1"`
		Salt    int `asn1:"optional,explicit,tag:2,default:20"`
		Trailer int `asn1:"optional,explicit,tag:3,default:1"`
	}
	if _, err := asn1.Unmarshal(s.Algorithm.Parameters.FullBytes, &pss); err != nil {
		return scheme{}
	}
	hash := hashes[pss.Hash.Algorithm.String()]
	usualMask := pss.Mask.Function == nil || pss.Mask.Function.String() == oidMGF1
	if hash == 0 || !usualMask || hashes[pss.Mask.Hash.Algorithm.String()] != hash || pss.Salt < 0 || pss.Trailer != 1 {
		return scheme{}
	}
	return scheme{key: x509.RSA, hash: hash, pss: &rsa.PSSOptions{SaltLength: pss.Salt}}
}

// checkSignature verifies a certificate or a CRL, which what names, with its issuer's key.
func checkSignature(der []byte, what string, issuer *x509.Certificate) *Problem {
	const leastRSABits = 1024 // crypto/rsa takes no less.
	s, ok := signedOf(der)
	if !ok {
		return notKnown("the signature on the %s cannot be read.", what)
	}
	switch {
	case issuer.PublicKey == nil || rsaUnder(issuer, leastRSABits):
		return unreadableKey(issuer)
	case s.scheme().key == x509.UnknownPublicKeyAlgorithm:
		return notKnown("the %s is signed in a way that spsauth cannot check (%s).", what, s.Algorithm.Algorithm)
	case s.scheme().key != issuer.PublicKeyAlgorithm || !s.verifies(issuer.PublicKey):
		return unfit("Trust the CA certificate that goes with it; the CA may have a new key.",
			"The signature on the %s was not made by the trusted %s.", what, certparse.SubjectOf(issuer))
	}
	return nil
}

func (s signed) verifies(key crypto.PublicKey) bool {
	if s.Signature.BitLength%8 != 0 {
		return false
	}
	how := s.scheme()
	message := s.Body.FullBytes
	if how.hash != 0 {
		digest := how.hash.New()
		digest.Write(message)
		message = digest.Sum(nil)
	}
	switch key := key.(type) {
	case *rsa.PublicKey:
		if how.pss != nil {
			return rsa.VerifyPSS(key, how.hash, message, s.Signature.Bytes, how.pss) == nil
		}
		return rsa.VerifyPKCS1v15(key, how.hash, message, s.Signature.Bytes) == nil
	case *ecdsa.PublicKey:
		return ecdsa.VerifyASN1(key, message, s.Signature.Bytes)
	case ed25519.PublicKey:
		return ed25519.Verify(key, message, s.Signature.Bytes)
	}
	return false
}

func unreadableKey(c *x509.Certificate) *Problem {
	return notKnown("%s has a kind of key that spsauth cannot check, such as one on a Brainpool curve.",
		certparse.SubjectOf(c))
}

func rsaUnder(c *x509.Certificate, bits int) bool {
	key, isRSA := c.PublicKey.(*rsa.PublicKey)
	return isRSA && key.N.BitLen() < bits
}

func signedWithSHA1(c *x509.Certificate) bool {
	s, ok := signedOf(c.Raw)
	return ok && s.scheme().hash == crypto.SHA1
}
