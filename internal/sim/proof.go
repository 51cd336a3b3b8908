package sim

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"errors"
	"net/http"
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
}

func (s *Server) gate() gate {
	live := s.live
	var settings model.Value
	_ = settings.UnmarshalJSON(must(json.Marshal(live[settingsPath]))) // Unreadable settings let only admin in.
	return gate{live, settings.Map(live.reveal), probe.Network{LoopbackOnly: !s.options.ReachNetwork}}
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
	inDirectory := c.user != administrator && g.settings.Get("backend", "selection").Text() == "ldap"
	password := model.NewSecret(c.password)
	var forDirectory *model.Secret
	switch {
	case c.chain != nil:
		err = g.verify(c.chain)
	case !g.takesPasswordOf(c.user):
		err = errors.New("the login method is X.509, so this user needs a certificate")
	case c.user != administrator && g.method() == "radius":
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
		return func(name string) bool { return containsFold(groups, name) }, err
	}
	groups, exists := g.live.groupsOf(c.user)
	if !exists {
		return nil, errors.New("the local database has no such user")
	}
	return func(name string) bool { return groups[name] }, nil
}

func (g gate) verify(chain []*x509.Certificate) error {
	options := x509.VerifyOptions{Roots: x509.NewCertPool(), Intermediates: x509.NewCertPool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
	list := g.live[trustedCAsPath+"/"+g.settings.Get("method", "trusted_ca").Text()]
	for _, authority := range lookup[[]any](list, "authorities") {
		options.Roots.AppendCertsFromPEM([]byte(lookup[string](authority, "certificate")))
	}
	for _, issuer := range chain[1:] {
		options.Intermediates.AddCert(issuer)
	}
	_, err := chain[0].Verify(options)
	return err
}
