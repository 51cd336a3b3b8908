package settings

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

const (
	secretFix   = "Write {env: NAME}, {file: PATH} or {keep: true}."
	identityFix = "Write {certificate: {file: PATH}, private_key: {file: PATH}}, {pkcs12: {file: PATH}, password: {env: NAME}} or {keep: true}."
)

var variableName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// secret reads a password, a client identity or, if the place has no collection, a secret that is
// written in place. Nothing that the file has there is repeated, but for a variable's or file's name.
func (r *reader) secret(n *node, s spot, place model.Place) model.Value {
	empty, fix := place.Secret(model.Secret{}), secretFix
	identity := place.Collection == model.X509Collection
	if identity {
		fix = identityFix
	}
	there := s.was.Stored() || s.was.Kind() == model.KindSecret
	form, argument := n.form()
	switch {
	case n.scalar() && place.Collection == "":
		return model.Text(n.text)
	case n.scalar():
		return r.storedKey(n, s, place.Collection, fix)
	case place.Collection != "" && n.member("key").word() != "":
		return r.storedKey(n.member("key"), s, place.Collection, fix)
	case form == "keep" && model.Truth(argument.word()).True():
		return r.kept(n, s, place, there)
	case identity && !isIdentityForm(n), !identity && form != "env" && form != "file":
		r.report(s, n.position, unreadable, "This is not a way to give this secret.", fix)
		return empty
	case r.KeepSecrets && there:
		return s.was
	case identity:
		return r.identity(n, s)
	}
	plain, _ := r.secretText(n, s)
	return place.Secret(model.NewSecret(plain))
}

func (r *reader) kept(n *node, s spot, place model.Place, there bool) model.Value {
	switch {
	case there:
		return s.was
	case r.live.Exists():
		r.report(s, n.position, lacking, "No secret is stored here to keep; in a list, it is looked for under the same address.", "Give the secret by env or file.")
	case place.Collection != "":
		return model.Reference(place.Collection, "kept")
	}
	return place.Secret(model.Secret{})
}

func (r *reader) storedKey(n *node, s spot, collection, fix string) model.Value {
	if r.stored == nil {
		r.stored = map[string]bool{}
		for _, v := range r.live.Leaves() {
			if v.Stored() {
				r.stored[v.Collection()+"/"+v.Text()] = true
			}
		}
	}
	key, known := n.word(), r.layout.At(s.path).Control != model.ControlFixed
	switch {
	case r.stored[collection+"/"+key]:
	case known && (key == "" || model.Text(key).Placeholder()):
		return model.Text(key)
	case r.live.Exists() || strings.Contains(key, "-----BEGIN"):
		return r.report(s, n.position, unreadable, "This is not the key of a secret in the live settings, and a secret itself does not belong in a settings file.",
			fix+" If the secret was replaced after spsauth get made this file, run get again.")
	}
	return model.Reference(collection, key)
}

// absence is the weight of a secret that is not at hand: a check without an appliance often runs
// where the secrets are not.
func (r *reader) absence() weight {
	if r.live.Exists() {
		return lacking
	}
	return unchecked
}

// source returns the content of {env: NAME} or {file: PATH}. If there is none, that is a problem of
// the given weight.
func (r *reader) source(n *node, s spot, absent weight) ([]byte, bool) {
	form, argument := n.form()
	switch name := argument.word(); {
	case form == "env" && variableName.MatchString(name):
		if r.Getenv != nil && r.Getenv(name) != "" {
			return []byte(r.Getenv(name)), true
		}
		r.report(s, n.position, absent, "The variable "+name+" is not set, or is empty.", "Set it.")
	case form == "env":
		r.report(s, n.position, unreadable, "env takes the name of a variable.", "Write the name alone, without $.")
	case form == "file" && name != "":
		data, err := r.readFile(r.resolve(name))
		if err == nil {
			return data, true
		}
		r.reportError(s, n, absent, err)
	default:
		r.report(s, n.position, unreadable, "This must come from a file or a variable.", "Write {file: PATH} or {env: NAME}.")
	}
	return nil, false
}

func (r *reader) reportError(s spot, n *node, w weight, err error) model.Value {
	cause, fix := sentences(err)
	return r.report(s, n.position, w, cause, fix)
}

func (r *reader) secretText(n *node, s spot) (string, bool) {
	data, ok := r.source(n, s, r.absence())
	if form, _ := n.form(); !ok || form == "env" {
		return string(data), ok
	}
	plain, err := userfile.SecretText(data)
	if err != nil {
		r.reportError(s, n, lacking, err)
	}
	return plain, err == nil
}

func isIdentityForm(n *node) bool {
	var names []string
	for _, key := range n.keys {
		names = append(names, strings.ToLower(key.word()))
	}
	slices.Sort(names)
	return slices.Contains([]string{
		"certificate", "certificate password", "certificate private_key", "certificate password private_key", "pkcs12", "password pkcs12",
	}, strings.Join(names, " "))
}

func (r *reader) identity(n *node, s spot) model.Value {
	var certificate, key []byte
	var passphrase string
	complete := true
	for i, part := range n.items {
		ok := true
		switch name := strings.ToLower(n.keys[i].word()); {
		case name == "password":
			passphrase, ok = r.secretText(part, s)
		case name == "private_key":
			key, ok = r.source(part, s, r.absence())
		case name == "certificate" && part.scalar():
			certificate = []byte(part.text)
		default:
			certificate, ok = r.source(part, s, r.absence())
		}
		complete = complete && ok
	}
	if !complete {
		return model.Identity("", model.Secret{})
	}
	chain, private, err := certs.Identity(certificate, key, passphrase)
	if errors.Is(err, certs.ErrPassphraseNeeded) {
		r.report(s, n.position, lacking, "The private key is encrypted.", "Give its passphrase: add password: {env: NAME} or {file: PATH}.")
	} else if err != nil {
		r.reportError(s, n, lacking, err)
	}
	return model.Identity(chain, model.NewSecret(private))
}

// certificates reads PEM text, a source of certificates, or the summary that some firmware answers with.
func (r *reader) certificates(n *node, s spot, failure weight) model.Value {
	data := []byte(strings.ReplaceAll(n.text, "\u00a0", " "))
	switch word := model.Text(n.word()); {
	case n.scalar() && (word.Text() == "" || word.Placeholder()):
		return word
	case n.scalar() && !userfile.LooksPasted(string(data)):
		return r.report(s, n.position, failure, "This is not a certificate in PEM form.", "To read one from a file, write {file: PATH}.")
	case len(n.keys) > 1, !n.scalar() && n.spells(s.was):
		return r.unknown(n, spot{s.path, s.was, s.was}, model.Place{})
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
