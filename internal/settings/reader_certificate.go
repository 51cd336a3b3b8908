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
	var certificateFile, keyFile string
	complete := true
	for i, part := range n.items {
		ok := true
		name := strings.ToLower(n.keys[i].word())
		switch {
		case name == "password":
			passphrase, ok = r.secretText(part, s)
		case name == "private_key":
			key, ok = r.source(part, s, r.missingSecretImpact())
			keyFile = r.fileOf(part)
		case name == "certificate" && part.scalar():
			certificate = []byte(part.text)
		default:
			certificate, ok = r.source(part, s, r.missingSecretImpact())
			certificateFile = r.fileOf(part)
		}
		complete = complete && ok
	}
	if !complete {
		return model.Identity("", model.Secret{})
	}
	chain, private, err := certs.Identity(certificate, key, passphrase)
	certs.NameFile(err, certificateFile, certificate)
	certs.NameFile(err, keyFile, key)
	if errors.Is(err, certs.ErrPassphraseNeeded) {
		r.report(s, n.position, leftEmpty,
			"The private key is encrypted.", "Give its passphrase: add password: {env: NAME} or {file: PATH}.")
	} else if err != nil {
		r.reportError(s, n, leftEmpty, err)
	}
	return model.Identity(chain, model.NewSecret(private))
}

// fileOf returns the path that a source names, if it is a file.
func (r *reader) fileOf(source *node) string {
	form, argument := source.form()
	if form != "file" {
		return ""
	}
	return userfile.PathIn(r.resolve(argument.word()))
}

// wrappedPEM returns the certificates inside the object that some firmware answers with, or nil.
func (n *node) wrappedPEM() *node {
	if n.member("pem") != nil {
		return n.member("pem")
	}
	if len(n.keys) == 1 && !n.secretForm() && strings.Contains(n.items[0].text, "-----BEGIN CERTIFICATE-----") {
		return n.items[0]
	}
	return nil
}

// holdsCertificates reports whether a live value is certificates: PEM text, or an object with pem.
func holdsCertificates(v model.Value) bool {
	text := pemOf(v)
	return text.Kind() == model.KindText && strings.Contains(text.Text(), "-----BEGIN CERTIFICATE-----")
}

func pemOf(v model.Value) model.Value {
	if v.Kind() == model.KindObject {
		return v.Get("pem")
	}
	return v
}

// certificates reads PEM text, a source of certificates, or the object that some firmware answers with.
// Of an object that has the PEM, only that counts, so it fits an appliance that answers in another way.
func (r *reader) certificates(n *node, s location, failure impact) model.Value {
	if n.wrappedPEM() != nil && !n.spells(s.was) {
		n = n.wrappedPEM()
	}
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
	if live, err := certs.Certificates([]byte(pemOf(s.was).Text())); err == nil && live == text {
		return s.was
	}
	return model.Text(text)
}
