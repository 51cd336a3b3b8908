package cli

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/input"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// connection is the flags that say where to connect and as whom.
type connection struct {
	env   *Environment
	flags *pflag.FlagSet

	url, user, caFile, fingerprint string
	clientCert, clientKey          string
	passwordFile, debug            string
	readOnly                       bool
	timeout                        time.Duration
}

func (c *connection) register(root *cobra.Command) {
	c.flags = pflag.NewFlagSet("connection", pflag.ContinueOnError)
	c.flags.StringVar(&c.url, "url", "", "the appliance's `address`: host, host:port or URL")
	c.flags.StringVar(&c.user, "user", "", "the account to log in as")
	c.flags.StringVar(&c.passwordFile, "password-file", "", "read the password from this `file` (or set SPSAUTH_PASSWORD)")
	c.flags.StringVar(&c.caFile, "ca-file", "", "trust the appliance if a CA in this `file` issued its certificate")
	c.flags.StringVar(&c.fingerprint, "fingerprint", "", "trust only the certificate with this `SHA256` fingerprint")
	c.flags.StringVar(&c.clientCert, "client-cert", "", "log in with the certificate in this `file`")
	c.flags.StringVar(&c.clientKey, "client-key", "", "the `file` with that certificate's private key")
	c.flags.BoolVar(&c.readOnly, "read-only", false, "never send anything but GET")
	c.flags.DurationVar(&c.timeout, "timeout", 30*time.Second, "time limit for each request")
	c.flags.StringVar(&c.debug, "debug", "", "log requests to this `file`, without secrets")
	root.PersistentFlags().AddFlagSet(c.flags)
}

// readVariables gives each flag that was not passed the value of its SPSAUTH_ variable.
func (c *connection) readVariables() (err error) {
	c.flags.VisitAll(func(f *pflag.Flag) {
		name := "SPSAUTH_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		if value := c.env.Getenv(name); value != "" && !f.Changed && f.Value.Set(value) != nil {
			err = problem(name+" is not a valid "+f.Value.Type(), "It stands for --"+f.Name+"; see 'spsauth --help'.")
		}
	})
	return err
}

// target reads the files that the flags name. Call done when the connection is no longer needed.
func (c *connection) target() (t appliance.Target, done func(), err error) {
	if err := c.readVariables(); err != nil {
		return t, nil, err
	}
	t = appliance.Target{User: c.user, Config: sps.Config{Address: c.url, Fingerprint: c.fingerprint, ReadOnly: c.readOnly, Timeout: c.timeout}}
	if c.caFile != "" {
		if t.RootCAs, err = readPool(c.caFile); err != nil {
			return t, nil, fmt.Errorf("--ca-file: %w", err)
		}
	}
	if c.clientCert != "" {
		if t.Certificate, err = c.readIdentity(); err != nil {
			return t, nil, fmt.Errorf("--client-cert: %w", err)
		}
	}
	if c.debug == "" {
		return t, func() {}, nil
	}
	log, err := os.OpenFile(c.debug, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return t, nil, fmt.Errorf("--debug: %w", err)
	}
	t.Debug = log
	return t, func() { _ = log.Close() }, nil
}

func readPool(path string) (*x509.CertPool, error) {
	data, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := input.Certificates(data)
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM([]byte(text))
	return pool, err
}

func (c *connection) readIdentity() (*tls.Certificate, error) {
	certificate, err := input.ReadFile(c.clientCert)
	if err != nil {
		return nil, err
	}
	var key []byte
	if c.clientKey != "" {
		if key, err = input.ReadFile(c.clientKey); err != nil {
			return nil, err
		}
	}
	chain, keyPEM, err := input.Identity(certificate, key, c.env.Getenv("SPSAUTH_KEY_PASSPHRASE"))
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair([]byte(chain), []byte(keyPEM))
	return &pair, err
}

// password returns the one from --password-file or SPSAUTH_PASSWORD, which is empty if neither is set.
func (c *connection) password() (model.Secret, error) {
	if c.passwordFile == "" {
		return model.NewSecret(c.env.Getenv("SPSAUTH_PASSWORD")), nil
	}
	data, err := input.ReadFile(c.passwordFile)
	if err != nil {
		return model.Secret{}, fmt.Errorf("--password-file: %w", err)
	}
	text, err := input.SecretText(data)
	if err != nil {
		return model.Secret{}, fmt.Errorf("--password-file: %w", err)
	}
	return model.NewSecret(text), nil
}
