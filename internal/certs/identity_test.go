package certs

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"testing"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/model"
)

const passphrase = "sésame ouvre-toi"

func wantIdentity(t *testing.T, name, cert, key, wantChain, wantKey string) {
	t.Helper()
	chain, private, err := Identity([]byte(cert), []byte(key), passphrase)
	if err != nil || chain != wantChain || private != wantKey {
		t.Errorf("%s: error %v, right chain %t, right key %t", name, err, chain == wantChain, private == wantKey)
	}
}

func lockedKeys(h certtest.Holder) map[string]string {
	legacy := func(cipher x509.PEMCipher) string {
		//nolint:staticcheck // The reader must open such keys.
		block, err := x509.EncryptPEMBlock(rand.Reader, "EC PRIVATE KEY", h.KeyDER(), []byte(passphrase), cipher)
		return string(pem.EncodeToMemory(certtest.Must(block, err)))
	}
	der := certtest.Must(pkcs8.MarshalPrivateKey(h.Key, []byte(passphrase), nil))
	keys := certtest.Manglings(legacy(x509.PEMCipherAES256))
	keys["3DES"] = legacy(x509.PEMCipher3DES)
	keys["PKCS#8 DER"], keys["PKCS#8 PEM"] = string(der), encodePEM("ENCRYPTED PRIVATE KEY", der)
	keys["scrypt"] = string(certtest.Must(pkcs8.MarshalPrivateKey(h.Key, []byte(passphrase), &pkcs8.Opts{
		Cipher:  pkcs8.AES128CBC,
		KDFOpts: pkcs8.ScryptOpts{SaltSize: 8, CostParameter: 16, BlockSize: 8, ParallelizationParameter: 1},
	})))
	return keys
}

func TestIdentityKeyFormats(t *testing.T) {
	root := certtest.Issue("Root", certtest.NewKey(), nil)
	rsaKey, ecKey := certtest.Must(rsa.GenerateKey(rand.Reader, 1024)), certtest.NewKey()
	edwards := certtest.Issue("c", ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)), &root)
	for label, c := range map[string]struct {
		certtest.Holder
		der []byte
	}{
		"RSA PRIVATE KEY": {certtest.Issue("a", rsaKey, &root), x509.MarshalPKCS1PrivateKey(rsaKey)},
		"EC PRIVATE KEY":  {certtest.Issue("b", ecKey, &root), certtest.Must(x509.MarshalECPrivateKey(ecKey))},
		"PRIVATE KEY":     {edwards, edwards.KeyDER()},
	} {
		given, chain := root.CertPEM()+c.CertPEM(), c.CertPEM()+root.CertPEM()
		keys := certtest.Manglings(encodePEM("EC PARAMETERS", []byte{6, 1, 1}) + encodePEM(label, c.der))
		keys["DER"], keys["base64"] = string(c.der), bare(c.der)
		for name, key := range keys {
			wantIdentity(t, label+" "+name, given, key, chain, c.KeyPEM())
		}
		wantIdentity(t, label+" combined", keys["clean"]+given, "", chain, c.KeyPEM())
	}
}

func TestIdentityAsksForThePassphrase(t *testing.T) {
	leaf, middle, root := certtest.NewChain()
	check := func(name, cert, key, chain string) {
		wantIdentity(t, name, cert, key, chain, leaf.KeyPEM())
		for typed, want := range map[string]error{"": ErrPassphraseNeeded, "guess": ErrWrongPassphrase} {
			if _, _, err := Identity([]byte(cert), []byte(key), typed); !errors.Is(err, want) {
				t.Errorf("%s with %q: error %v, want %v", name, typed, err, want)
			}
		}
	}
	for name, key := range lockedKeys(leaf) {
		check(name, leaf.CertPEM(), key, leaf.CertPEM())
	}
	issuers, chain := []*x509.Certificate{root.Cert, middle.Cert}, leaf.CertPEM()+middle.CertPEM()+root.CertPEM()
	for name, encoder := range map[string]*pkcs12.Encoder{"AES pfx": pkcs12.Modern2023, "3DES pfx": pkcs12.LegacyDES} {
		check(name, string(certtest.Must(encoder.Encode(leaf.Key, leaf.Cert, issuers, passphrase))), "", chain)
	}
	wantIdentity(t, "open pfx", string(certtest.Must(pkcs12.Passwordless.Encode(leaf.Key, leaf.Cert, issuers, ""))), "",
		chain, leaf.KeyPEM())
}

func sequence(fields ...any) asn1.RawValue {
	return asn1.RawValue{FullBytes: certtest.Must(asn1.Marshal(fields))}
}

func encryptedKey(kdf asn1.ObjectIdentifier, parameters asn1.RawValue, ivSize int) string {
	pbes2 := asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 5, 13}
	scheme := sequence(sequence(kdf, parameters), sequence(pkcs8.AES256CBC.OID(), make([]byte, ivSize)))
	return string(sequence(sequence(pbes2, scheme), make([]byte, 32)).FullBytes)
}

func TestIdentityRefusals(t *testing.T) {
	leaf, middle, _ := certtest.NewChain()
	cert, key := leaf.CertPEM(), leaf.KeyPEM()
	salt := []byte("saltsalt")
	pbkdf2, scrypt := pkcs8.PBKDF2Opts{}.OID(), pkcs8.ScryptOpts{}.OID()
	pfx := derValues(derValues(certtest.Must(pkcs12.LegacyDES.Encode(leaf.Key, leaf.Cert, nil, passphrase)))[0].Bytes)
	sha1 := pkix.AlgorithmIdentifier{Algorithm: asn1.ObjectIdentifier{1, 3, 14, 3, 2, 26}}
	costlyPFX := sequence(pfx[0], pfx[1], sequence(sequence(sha1, salt), salt, 1<<30)).FullBytes
	for name, c := range map[string]struct{ cert, key, phrase string }{
		"no key":         {cert, "", ErrKeyNeeded.Error()},
		"cert as key":    {cert, cert, ErrKeyNeeded.Error()},
		"other key":      {middle.CertPEM(), key, "does not match"},
		"swapped":        {key, cert, "swapped"},
		"two keys":       {cert, key + middle.KeyPEM(), "more than one"},
		"cut key":        {cert, key[:120], "damaged"},
		"SSH key":        {cert, encodePEM("OPENSSH PRIVATE KEY", salt), "SSH"},
		"costly PBKDF2":  {cert, encryptedKey(pbkdf2, sequence(salt, 1<<30), 16), "too much work"},
		"costly scrypt":  {cert, encryptedKey(scrypt, sequence(salt, 1<<20, 1<<10, 1), 16), "too much work"},
		"costly pfx":     {string(costlyPFX), "", "too much work"},
		"scrypt of zero": {cert, encryptedKey(scrypt, sequence(salt, 2, 0, 0), 16), "damaged"},
		"short IV":       {cert, encryptedKey(pbkdf2, sequence(salt, 1), 3), "damaged"},
	} {
		_, _, err := Identity([]byte(c.cert), []byte(c.key), passphrase)
		certtest.WantError(t, name, err, c.phrase)
		certtest.WantNoEcho(t, name, err, bare(leaf.KeyDER())+passphrase)
	}
}

func FuzzIdentity(f *testing.F) {
	h := certtest.Issue("jsmith", certtest.NewKey(), nil)
	for _, key := range lockedKeys(h) {
		f.Add(h.Cert.Raw, []byte(key))
	}
	f.Add([]byte(h.CertPEM()+h.KeyPEM()), []byte{})
	f.Add(certtest.Must(pkcs12.Modern2023.Encode(h.Key, h.Cert, nil, passphrase)), []byte{})
	f.Fuzz(func(t *testing.T, cert, key []byte) {
		chain, private, err := Identity(cert, key, passphrase)
		if err != nil {
			return
		}
		// tls.X509KeyPair is no yardstick: an identity may be one that only OpenSSL reads.
		_, err = ClientPair(model.Identity(chain, model.NewSecret(private)))
		if err != nil && !errors.Is(err, ErrForeignKey) {
			t.Errorf("the login test cannot use the result: %v", err)
		}
	})
}
