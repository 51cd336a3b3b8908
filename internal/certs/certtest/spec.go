package certtest

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Spec is a certificate written byte by byte, so that it can be one that crypto/x509 would not make or read.
type Spec struct {
	Subject    []byte
	IssuerName []byte // if nil, the issuer's subject
	Key        crypto.Signer
	Serial     int64
	Version1   bool
	From, To   time.Time
	Extensions []pkix.Extension
	Signing    Signing // how the issuer signs it
}

// Signing is a way to sign. The zero Signing uses SHA-256 where the key takes a hash.
type Signing struct {
	Hash    crypto.Hash
	PSSSalt int // if not zero, RSA-PSS with SHA-256
}

// DER joins contents under a tag of one byte.
func DER(tag byte, contents ...[]byte) []byte {
	der := Must(asn1.Marshal(slices.Concat(contents...)))
	der[0] = tag
	return der
}

// Sequence is DER for a SEQUENCE.
func Sequence(contents ...[]byte) []byte { return DER(0x30, contents...) }

// OID encodes a dotted identifier.
func OID(dotted string) []byte { return Must(asn1.Marshal(identifier(dotted))) }

func identifier(dotted string) asn1.ObjectIdentifier {
	var id asn1.ObjectIdentifier
	for part := range strings.SplitSeq(dotted, ".") {
		id = append(id, Must(strconv.Atoi(part)))
	}
	return id
}

// Level is one level of a distinguished name, in a string type such as asn1.TagPrintableString.
func Level(oid string, tag byte, text string) []byte {
	return DER(0x31, Sequence(OID(oid), DER(tag, []byte(text))))
}

// CommonName is a distinguished name of one level.
func CommonName(tag byte, text string) []byte { return Sequence(Level("2.5.4.3", tag, text)) }

// Set adds an extension, in place of any other of its kind.
func (s *Spec) Set(oid string, critical bool, value []byte) {
	s.Drop(oid)
	s.Extensions = append(s.Extensions, pkix.Extension{Id: identifier(oid), Critical: critical, Value: value})
}

// Drop removes an extension.
func (s *Spec) Drop(oid string) {
	s.Extensions = slices.DeleteFunc(s.Extensions, func(e pkix.Extension) bool { return e.Id.String() == oid })
}

// Root returns a self-signed CA that is valid for a year.
func Root(subject []byte, key crypto.Signer) Spec {
	now := time.Now()
	s := Spec{Subject: subject, Key: key, Serial: 1, From: now.AddDate(-1, 0, 0), To: now.AddDate(1, 0, 0)}
	s.Set("2.5.29.19", true, Sequence(DER(asn1.TagBoolean, []byte{0xff})))
	return s
}

// IssuedBy returns the certificate's DER.
func (s Spec) IssuedBy(issuer Spec) []byte {
	issuerName := s.IssuerName
	if issuerName == nil {
		issuerName = issuer.Subject
	}
	var version, extensions []byte
	if !s.Version1 {
		version = DER(0xa0, Must(asn1.Marshal(2)))
	}
	if !s.Version1 && len(s.Extensions) > 0 {
		extensions = DER(0xa3, Must(asn1.Marshal(s.Extensions)))
	}
	return s.Signing.Sign(issuer.Key, Sequence(version, Must(asn1.Marshal(s.Serial)), s.Signing.Algorithm(issuer.Key),
		issuerName, Sequence(Time(s.From), Time(s.To)), s.Subject, publicKeyInfo(s.Key), extensions))
}

// Time encodes a time.
func Time(t time.Time) []byte { return Must(asn1.Marshal(t.UTC())) }

// PEMOf returns certificates as PEM.
func PEMOf(certificates ...[]byte) string {
	var text []byte
	for _, der := range certificates {
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})...)
	}
	return string(text)
}

func (s Signing) hash(key crypto.Signer) crypto.Hash {
	if _, ok := key.(ed25519.PrivateKey); ok || s.Hash != 0 {
		return s.Hash
	}
	return crypto.SHA256
}

// Algorithm returns the identifier of signing this way with a key.
func (s Signing) Algorithm(key crypto.Signer) []byte {
	if s.PSSSalt != 0 {
		hash := Sequence(OID("2.16.840.1.101.3.4.2.1"), asn1.NullBytes)
		mask := Sequence(OID("1.2.840.113549.1.1.8"), hash)
		salt := Must(asn1.Marshal(s.PSSSalt))
		return Sequence(OID("1.2.840.113549.1.1.10"), Sequence(DER(0xa0, hash), DER(0xa1, mask), DER(0xa2, salt)))
	}
	switch key.(type) {
	case *rsa.PrivateKey:
		arcs := map[crypto.Hash]string{
			crypto.MD5: "4", crypto.SHA1: "5", crypto.SHA224: "14", crypto.SHA256: "11", crypto.SHA512: "13",
		}
		return Sequence(OID("1.2.840.113549.1.1."+arcs[s.hash(key)]), asn1.NullBytes)
	case *ecdsa.PrivateKey:
		arcs := map[crypto.Hash]string{crypto.SHA1: "1", crypto.SHA256: "3.2", crypto.SHA384: "3.3"}
		return Sequence(OID("1.2.840.10045.4." + arcs[s.hash(key)]))
	}
	return Sequence(OID("1.3.101.112"))
}

// Sign wraps the body of a certificate or a CRL in its signature.
func (s Signing) Sign(key crypto.Signer, body []byte) []byte {
	var options crypto.SignerOpts = s.hash(key)
	if s.PSSSalt != 0 {
		options = &rsa.PSSOptions{SaltLength: s.PSSSalt, Hash: crypto.SHA256}
	}
	signature := Must(crypto.SignMessage(key, rand.Reader, body, options))
	return Sequence(body, s.Algorithm(key), DER(asn1.TagBitString, []byte{0}, signature))
}

const brainpoolName = "brainpoolP256t1"

// BrainpoolKey returns a new key on a curve of RFC 5639.
func BrainpoolKey() crypto.Signer {
	number := func(hex string) *big.Int {
		n, _ := new(big.Int).SetString(hex, 16)
		return n
	}
	return Must(ecdsa.GenerateKey(&elliptic.CurveParams{
		Name:    brainpoolName,
		BitSize: 256,
		P:       number("A9FB57DBA1EEA9BC3E660A909D838D726E3BF623D52620282013481D1F6E5377"),
		N:       number("A9FB57DBA1EEA9BC3E660A909D838D718C397AA3B561A6F7901E0E82974856A7"),
		B:       number("662C61C430D84EA4FE66A7733D0B76B7BF93EBC4AF2F49256AE58101FEE92B04"),
		Gx:      number("A3E8EB3CC1CFE7B7732213B23A656149AFA142C47AAFBC2B79A191562E1305F4"),
		Gy:      number("2D996C823439C56D7F7B22E14644417E69BCB6DE39D027001DABE8F35B25C9BE"),
	}, rand.Reader))
}

func publicKeyInfo(key crypto.Signer) []byte {
	public, ok := key.Public().(*ecdsa.PublicKey)
	if !ok || public.Params().Name != brainpoolName {
		return Must(x509.MarshalPKIXPublicKey(key.Public()))
	}
	point := elliptic.Marshal(public.Curve, public.X, public.Y) //nolint:staticcheck // Nothing newer takes this curve.
	algorithm := Sequence(OID("1.2.840.10045.2.1"), OID("1.3.36.3.3.2.8.1.1.8"))
	return Sequence(algorithm, DER(asn1.TagBitString, []byte{0}, point))
}
