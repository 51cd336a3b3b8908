package certtest

import (
	"crypto/x509"
	"encoding/pem"
	"slices"

	"github.com/youmark/pkcs8"
)

// WithEncryptedKey returns one PEM file with a certificate and its PKCS#8 key under a passphrase.
func WithEncryptedKey(certPEM, keyPEM []byte, passphrase string) []byte {
	block, _ := pem.Decode(keyPEM)
	key := Must(x509.ParsePKCS8PrivateKey(block.Bytes))
	encrypted := Must(pkcs8.MarshalPrivateKey(key, []byte(passphrase), nil))
	return slices.Concat(certPEM, pem.EncodeToMemory(&pem.Block{Type: "ENCRYPTED PRIVATE KEY", Bytes: encrypted}))
}
