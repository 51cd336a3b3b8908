package settings

import (
	"errors"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

func isIdentityForm(n *node) bool {
	var names []string
	for _, key := range n.keys {
		names = append(names, strings.ToLower(key.word()))
	}
	slices.Sort(names)
	return slices.Contains([]string{
		"certificate", "certificate password", "certificate private_key", "certificate password private_key", "pkcs12",
		"password pkcs12",
	}, strings.Join(names, " "))
}

func (r *reader) identity(n *node, s location) model.Value {
	var certificate, key []byte
	var passphrase string
	complete := true
	for i, part := range n.items {
		ok := true
		name := strings.ToLower(n.keys[i].word())
		switch {
		case name == "password":
			passphrase, ok = r.secretText(part, s)
		case name == "private_key":
			key, ok = r.source(part, s, r.missingSecretImpact())
		case name == "certificate" && part.scalar():
			certificate = []byte(part.text)
		default:
			certificate, ok = r.source(part, s, r.missingSecretImpact())
		}
		complete = complete && ok
	}
	if !complete {
		return model.Identity("", model.Secret{})
	}
	chain, private, err := certs.Identity(certificate, key, passphrase)
	if errors.Is(err, certs.ErrPassphraseNeeded) {
		r.report(s, n.position, leftEmpty,
			"The private key is encrypted.", "Give its passphrase: add password: {env: NAME} or {file: PATH}.")
	} else if err != nil {
		r.reportError(s, n, leftEmpty, err)
	}
	return model.Identity(chain, model.NewSecret(private))
}

// certificates reads PEM text, a source of certificates, or the summary that some firmware answers with.
func (r *reader) certificates(n *node, s location, failure impact) model.Value {
	data := []byte(strings.ReplaceAll(n.text, "\u00a0", " "))
	word := model.Text(n.word())
	switch {
	case n.scalar() && (word.Text() == "" || word.Placeholder()):
		return word
	case n.scalar() && !userfile.LooksPasted(string(data)):
		return r.report(s, n.position, failure,
			"This is not a certificate in PEM form.", "To read one from a file, write {file: PATH}.")
	case len(n.keys) > 1, !n.scalar() && n.spells(s.was):
		return r.unknown(n, location{s.path, s.was, s.was}, model.Place{})
	case !n.scalar():
		var ok bool
		if data, ok = r.source(n, s, failure); !ok {
			return model.Text("")
		}
	}
	text, err := certs.Certificates(data)
	if err != nil {
		return r.reportError(s, n, failure, err)
	}
	if live, err := certs.Certificates([]byte(s.was.Text())); err == nil && live == text {
		return s.was
	}
	return model.Text(text)
}
