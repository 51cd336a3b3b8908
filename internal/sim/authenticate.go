package sim

import (
	"cmp"
	"context"
	"crypto/x509"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// credentials are who a login request says it is, with a certificate chain or else a password.
type credentials struct {
	user, password string
	chain          []*x509.Certificate
}

// authenticator checks credentials against one committed state of the appliance. It needs no mutex.
type authenticator struct {
	live     tree
	settings model.Value // with the secrets in place of their keys
	network  probe.Network
	// adminIsLocal exempts admin from RADIUS and LDAP, as on 6.2, where there is no other method to pick.
	adminIsLocal bool
	closed       error // why nobody gets in, if that is so
}

// authenticatorFor returns the authenticator of a login method.
// Firmware 6 has only one, whatever is asked for.
func (s *Server) authenticatorFor(loginMethod string) authenticator {
	a := authenticator{
		live:         s.live,
		network:      probe.Network{LoopbackOnly: !s.options.ReachNetwork},
		adminIsLocal: !s.isV8(),
	}
	body := a.live[settingsPath]
	if s.isV8() {
		body, a.closed = a.live.madeUpAsSettings(cmp.Or(loginMethod, localMethod))
	}
	_ = a.settings.UnmarshalJSON(must(json.Marshal(body))) // Unreadable settings leave local passwords.
	if a.closed == nil {
		a.settings = a.settings.Map(a.live.reveal)
	}
	return a
}

// reveal replaces the key of a secret or of a client identity with the thing itself.
func (t tree) reveal(at model.Path, leaf model.Value) model.Value {
	switch at[len(at)-1] {
	case "bind_password", "shared_secret":
		plain := t.secret(leaf.Text())
		if plain != "" {
			return model.Password(model.NewSecret(plain))
		}
	case "x509_identity":
		stored := t[identitiesPath+"/"+leaf.Text()]
		chain := []string{lookup[string](stored, "certificate")}
		for _, issuer := range lookup[[]any](stored, "issuer_chain") {
			chain = append(chain, lookup[string](issuer))
		}
		return model.Identity(strings.Join(chain, "\n"), model.NewSecret(lookup[string](stored, "private_key")))
	}
	return leaf
}

func (a authenticator) method() string { return a.settings.Get("method", "selection").Text() }

func (a authenticator) takesCertificates() bool { return a.method() == "x509" }

func (a authenticator) takesPasswordOf(user string) bool {
	return !a.takesCertificates() || user == administrator && a.settings.Get("method", "admin_fallback").True()
}

func (a authenticator) credentialsIn(r *http.Request) (credentials, *refusal) {
	if r.URL.Query().Get("type") != "x509" {
		user, password, ok := r.BasicAuth()
		if !ok {
			return credentials{}, unauthenticated()
		}
		return credentials{user: user, password: password}, nil
	}
	chain := r.TLS.PeerCertificates
	switch {
	case !a.takesCertificates():
		return credentials{}, loginFailure("The login method is not X.509.")
	case len(chain) == 0:
		return credentials{}, loginFailure("No client certificate was presented.")
	}
	return credentials{user: probe.NameIn(a.settings, chain[0]), chain: chain}, nil
}

// authenticate checks credentials, over the network if the settings say so. inGroup tells whether an
// ACL row of that group applies to the user.
func (a authenticator) authenticate(ctx context.Context, c credentials) (inGroup func(name string) bool, err error) {
	exempt := a.adminIsLocal && c.user == administrator
	inDirectory := !exempt && a.settings.Get("backend", "selection").Text() == "ldap"
	password := model.NewSecret(c.password)
	var forDirectory *model.Secret
	switch {
	case a.closed != nil:
		err = a.closed
	case c.chain != nil:
		err = a.verify(c.chain)
	case !a.takesPasswordOf(c.user):
		err = errors.New("the login method is X.509, so this user needs a certificate")
	case !exempt && a.method() == "radius":
		err = probe.Authenticate(ctx, a.network, a.settings, c.user, password)
	case inDirectory && !password.Empty():
		forDirectory = &password
	case inDirectory, !a.live.acceptsPassword(c.user, c.password):
		err = errors.New("the name or the password is wrong")
	}
	if err != nil {
		return nil, err
	}
	if inDirectory {
		groups, err := probe.Lookup(ctx, a.network, a.settings, c.user, forDirectory)
		return func(name string) bool {
			return slices.ContainsFunc(groups, func(group string) bool { return strings.EqualFold(group, name) })
		}, err
	}
	groups, exists := a.live.groupsOf(c.user)
	if !exists {
		return nil, errors.New("the local database has no such user")
	}
	return func(name string) bool { return groups[name] }, nil
}

// authorities returns the certificates of a trusted CA list, in PEM.
func (t tree) authorities(key string) string {
	var certificates []string
	for _, authority := range lookup[[]any](t[trustedCAsPath+"/"+key], "authorities") {
		certificates = append(certificates, lookup[string](authority, "certificate"))
	}
	return strings.Join(certificates, "\n")
}

func (a authenticator) verify(chain []*x509.Certificate) error {
	options := x509.VerifyOptions{
		Roots:         x509.NewCertPool(),
		Intermediates: x509.NewCertPool(),
		KeyUsages:     []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	}
	options.Roots.AppendCertsFromPEM([]byte(a.live.authorities(a.settings.Get("method", "trusted_ca").Text())))
	for _, issuer := range chain[1:] {
		options.Intermediates.AddCert(issuer)
	}
	_, err := chain[0].Verify(options)
	return err
}
