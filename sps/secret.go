package sps

import (
	"context"
	"errors"
	"unicode/utf8"
)

// CreatePassword stores a password or shared secret in the open transaction.
// Its key can be referenced once. The secret is scrubbed from any error.
func (c *Client) CreatePassword(ctx context.Context, plain string) (key string, err error) {
	// JSON would replace the bad bytes, and another secret would be stored.
	if !utf8.ValidString(plain) {
		return "", errors.New("the secret is not valid UTF-8: type it again, or save its file as UTF-8")
	}
	return c.create(ctx, "passwords", encode(map[string]string{"plain": plain}), secretsOf(plain))
}

// CreateX509 stores a certificate with its unencrypted private key and its
// issuers, all PEM, in the open transaction. The private key is scrubbed from
// any error.
func (c *Client) CreateX509(
	ctx context.Context, certificatePEM, privateKeyPEM string, issuerChain []string,
) (key string, err error) {
	body := encode(struct {
		Certificate string   `json:"certificate"`
		PrivateKey  string   `json:"private_key"`
		IssuerChain []string `json:"issuer_chain"`
	}{certificatePEM, privateKeyPEM, append([]string{}, issuerChain...)})
	return c.create(ctx, "x509", body, secretsOf(privateKeyPEM))
}
