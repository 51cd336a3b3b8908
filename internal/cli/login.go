package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// connect logs in to the one appliance that the command is about.
func (c *connection) connect(ctx context.Context) (*appliance.Appliance, error) {
	p, err := c.resolveOne()
	if err != nil {
		return nil, err
	}
	return c.login(ctx, p)
}

// login asks for what the profile lacks, if there is a terminal. It may be called concurrently.
func (c *connection) login(ctx context.Context, p store.Profile) (*appliance.Appliance, error) {
	target, password, err := c.credentials(ctx, p)
	if err != nil {
		return nil, err
	}
	on, err := appliance.Connect(ctx, target, password)
	if untrusted, ok := target.FirstUse(err); ok && c.interactive() {
		question := "No CA that this machine knows vouches for the certificate of " + model.Printable(p.URL) + ".\n"
		for _, fact := range appliance.CertificateFacts(untrusted.Certificate) {
			question += fmt.Sprintf("  %-9s%s\n", fact[0], fact[1])
		}
		if !c.confirm(ctx, question+"Compare the fingerprint with the appliance's own. Trust it?") {
			return nil, err
		}
		if target, err = target.Trust(untrusted); err != nil {
			c.warn(err)
		}
		on, err = appliance.Connect(ctx, target, password)
	}
	if plain := password.Reveal(); errors.Is(err, sps.ErrBadCredentials) && plain != strings.TrimSpace(plain) {
		c.say("warning: the password starts or ends with a space or an extra line, which counts as part of it")
	}
	if err != nil {
		return nil, err
	}
	for _, warning := range on.Warnings() {
		c.say("warning: " + model.Printable(warning))
	}
	if entry, ok := on.Unconfirmed(); ok {
		c.say(fmt.Sprintf("warning: the change of %s was never confirmed by a new login. 'spsauth revert %d' undoes it; the editor offers to keep it.",
			appliance.When(entry.Time), entry.Number))
	}
	return on, nil
}

func (c *connection) credentials(ctx context.Context, p store.Profile) (t appliance.Target, password model.Secret, err error) {
	if p.URL == "" {
		return t, password, problem("no appliance was named", "Pass --url or --profile, or set SPSAUTH_URL.")
	}
	if t, err = c.target(ctx, p); err != nil || t.Certificate != nil {
		return t, password, err
	}
	where := model.Printable(cmp.Or(p.Name, p.URL))
	if t.User == "" {
		if t.User, err = c.ask(ctx, "User on "+where, "Pass --user, or --client-cert."); err != nil {
			return t, password, err
		}
		t.User = strings.TrimSpace(t.User)
	}
	if password, err = userfile.SecretFrom(p.PasswordFile, p.PasswordEnv, c.Getenv); err != nil {
		return t, password, fmt.Errorf("password file: %w", err)
	}
	if password.Empty() {
		fix := "Pass --password-file, or set " + cmp.Or(p.PasswordEnv, passwordVariable) + "."
		if strings.Contains(c.profiles, ",") {
			fix = "With several profiles each needs its own: see --password-file and --password-env of 'spsauth profile add'."
		}
		password, err = c.askSecret(ctx, "Password of "+model.Printable(t.User)+" on "+where, fix)
	}
	return t, password, err
}

// target reads the files that a profile names.
func (c *connection) target(ctx context.Context, p store.Profile) (t appliance.Target, err error) {
	t = t.With(p)
	t.Timeout = c.timeout
	t.Store, _ = store.Locate(c.Getenv) // Commands that commit insist on it; see needStore.
	c.terminal.Lock()
	t.Debug, err = c.debugLog()
	c.terminal.Unlock()
	if err != nil {
		return t, err
	}
	if t.RootCAs, err = certs.Roots(p.CAFile); err != nil {
		return t, err
	}
	t.Certificate, err = certs.KeyPair(p.ClientCert, p.ClientKey, model.NewSecret(c.Getenv(certs.PassphraseVariable)))
	if errors.Is(err, certs.ErrPassphraseNeeded) {
		var passphrase model.Secret
		if passphrase, err = c.askSecret(ctx, "Passphrase of the private key", "Set "+certs.PassphraseVariable+"."); err == nil {
			t.Certificate, err = certs.KeyPair(p.ClientCert, p.ClientKey, passphrase)
		}
	}
	return t, err
}

// needStore refuses a commit that could leave no way back in the history.
func (c *connection) needStore() error {
	_, err := store.Locate(c.Getenv)
	return err
}
