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

// claim is who a login request says it is, with its evidence: a chain, or else a password.
type claim struct {
	user, password string
	chain          []*x509.Certificate
}

// gate judges claims by one committed state of the appliance. It needs no mutex.
type gate struct {
	live     tree
	settings model.Value // with the secrets in place of their keys
	network  probe.Network
	// adminIsLocal exempts admin from RADIUS and LDAP, as on 6.2, where there is no other method to pick.
	adminIsLocal bool
	closed       error // why nobody gets in, if that is so
}

// gate returns the gate of a login method. Firmware 6 has only one, whatever is asked for.
func (s *Server) gate(loginMethod string) gate {
	g := gate{live: s.live, network: probe.Network{LoopbackOnly: !s.options.ReachNetwork}, adminIsLocal: !s.isV8()}
	body := g.live[settingsPath]
	if s.isV8() {
		body, g.closed = g.live.madeUpAsSettings(cmp.Or(loginMethod, localMethod))
	}
	_ = g.settings.UnmarshalJSON(must(json.Marshal(body))) // Unreadable settings leave local passwords.
	if g.closed == nil {
		g.settings = g.settings.Map(g.live.reveal)
	}
	return g
}

// reveal replaces the key of a secret or of a client identity with the thing itself.
func (t tree) reveal(at model.Path, leaf model.Value) model.Value {
	switch at[len(at)-1] {
	case "bind_password", "shared_secret":
		if plain := t.secret(leaf.Text()); plain != "" {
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

func (g gate) method() string { return g.settings.Get("method", "selection").Text() }

func (g gate) takesCertificates() bool { return g.method() == "x509" }

func (g gate) takesPasswordOf(user string) bool {
	return !g.takesCertificates() || user == administrator && g.settings.Get("method", "admin_fallback").True()
}

func (g gate) claimIn(r *http.Request) (claim, *refusal) {
	if r.URL.Query().Get("type") != "x509" {
		user, password, ok := r.BasicAuth()
		if !ok {
			return claim{}, unauthenticated()
		}
		return claim{user: user, password: password}, nil
	}
	chain := r.TLS.PeerCertificates
	switch {
	case !g.takesCertificates():
		return claim{}, loginFailure("The login method is not X.509.")
	case len(chain) == 0:
		return claim{}, loginFailure("No client certificate was presented.")
	}
	return claim{user: probe.NameIn(g.settings, chain[0]), chain: chain}, nil
}

// admit proves a claim, over the network if the settings say so, and returns the test for the
// groups whose ACL rows apply.
func (g gate) admit(ctx context.Context, c claim) (inGroup func(name string) bool, err error) {
	exempt := g.adminIsLocal && c.user == administrator
	inDirectory := !exempt && g.settings.Get("backend", "selection").Text() == "ldap"
	password := model.NewSecret(c.password)
	var forDirectory *model.Secret
	switch {
	case g.closed != nil:
		err = g.closed
	case c.chain != nil:
		err = g.verify(c.chain)
	case !g.takesPasswordOf(c.user):
		err = errors.New("the login method is X.509, so this user needs a certificate")
	case !exempt && g.method() == "radius":
		err = probe.Authenticate(ctx, g.network, g.settings, c.user, password)
	case inDirectory && !password.Empty():
		forDirectory = &password
	case inDirectory, !g.live.acceptsPassword(c.user, c.password):
		err = errors.New("the name or the password is wrong")
	}
	if err != nil {
		return nil, err
	}
	if inDirectory {
		groups, err := probe.Lookup(ctx, g.network, g.settings, c.user, forDirectory)
		return func(name string) bool {
			return slices.ContainsFunc(groups, func(group string) bool { return strings.EqualFold(group, name) })
		}, err
	}
	groups, exists := g.live.groupsOf(c.user)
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

func (g gate) verify(chain []*x509.Certificate) error {
	options := x509.VerifyOptions{Roots: x509.NewCertPool(), Intermediates: x509.NewCertPool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
	options.Roots.AppendCertsFromPEM([]byte(g.live.authorities(g.settings.Get("method", "trusted_ca").Text())))
	for _, issuer := range chain[1:] {
		options.Intermediates.AddCert(issuer)
	}
	_, err := chain[0].Verify(options)
	return err
}
