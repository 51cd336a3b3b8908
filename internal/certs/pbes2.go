package certs

import (
	"crypto"
	"crypto/pbkdf2"
	"crypto/x509/pkix"
	"encoding/asn1"

	"github.com/youmark/pkcs8"
)

// encryptedPKCS8 is a key that is encrypted by PBES2 with PBKDF2, as OpenSSL does by default.
type encryptedPKCS8 struct {
	Scheme struct {
		ID         asn1.ObjectIdentifier
		Parameters struct {
			Derivation struct {
				ID         asn1.ObjectIdentifier
				Parameters struct {
					Salt       []byte
					Iterations int
					KeySize    int                      `asn1:"optional"`
					Hash       pkix.AlgorithmIdentifier `asn1:"optional"`
				}
			}
			Cipher struct {
				ID asn1.ObjectIdentifier
				IV []byte
			}
		}
	}
	Data []byte
}

// decryptPKCS8 is for a key that the library cannot parse, and then will not hand out. A wrong
// passphrase yields noise. It returns nil if the encryption is of another kind.
func decryptPKCS8(der []byte, passphrase string) []byte {
	var encrypted encryptedPKCS8
	if _, err := asn1.Unmarshal(der, &encrypted); err != nil {
		return nil
	}
	derivation := encrypted.Scheme.Parameters.Derivation.Parameters
	named := encrypted.Scheme.Parameters.Cipher
	hashes := map[string]crypto.Hash{
		"": crypto.SHA1, "1.2.840.113549.2.7": crypto.SHA1, "1.2.840.113549.2.9": crypto.SHA256,
	}
	hash, known := hashes[derivation.Hash.Algorithm.String()]
	for _, cipher := range []pkcs8.Cipher{pkcs8.AES128CBC, pkcs8.AES192CBC, pkcs8.AES256CBC, pkcs8.TripleDESCBC} {
		if !known || !cipher.OID().Equal(named.ID) {
			continue
		}
		key, err := pbkdf2.Key(hash.New, passphrase, derivation.Salt, derivation.Iterations, cipher.KeySize())
		if err != nil {
			return nil
		}
		plain, _ := cipher.Decrypt(key, named.IV, encrypted.Data)
		return plain
	}
	return nil
}
