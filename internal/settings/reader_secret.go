package settings

import (
	"regexp"
	"strings"

	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

const (
	secretFix   = "Write {env: NAME}, {file: PATH} or {keep: true}."
	identityFix = "Write {certificate: {file: PATH}, private_key: {file: PATH}}, " +
		"{pkcs12: {file: PATH}, password: {env: NAME}} or {keep: true}."
)

var variableName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// secret reads a password, a client identity or, if the place has no collection, a secret that is
// written in place. Nothing that the file has there is repeated, but for what is surely the name of a
// variable or file.
func (r *reader) secret(n *node, s location, place model.Place) model.Value {
	empty, fix := place.Secret(model.Secret{}), secretFix
	identity := place.Collection == model.X509Collection
	if identity {
		fix = identityFix
	}
	isStored := s.was.Stored() || s.was.Kind() == model.KindSecret
	form, argument := n.form()
	switch {
	case n.scalar() && place.Collection == "":
		return model.Text(n.text)
	case n.scalar():
		return r.storedKey(n, s, place.Collection, fix)
	case place.Collection != "" && n.member("key").word() != "":
		return r.storedKey(n.member("key"), s, place.Collection, fix)
	case form == "keep" && model.Truth(argument.word()).True():
		return r.kept(n, s, place, isStored)
	case identity && !isIdentityForm(n), !identity && form != "env" && form != "file":
		r.report(s, n.position, unreadable, "This is not a way to give this secret.", fix)
		return empty
	case r.KeepSecrets && isStored:
		return s.was
	case identity:
		return r.identity(n, s)
	}
	plain, _ := r.secretText(n, s)
	return place.Secret(model.NewSecret(plain))
}

func (r *reader) kept(n *node, s location, place model.Place, isStored bool) model.Value {
	switch {
	case isStored:
		return s.was
	case r.online() && r.all != nil:
		r.report(s, n.position, leftEmpty,
			"The appliance has no secret here to keep.", "Write {env: NAME} or {file: PATH}, or enter it when asked.")
		r.problems[len(r.problems)-1].AsksForSecret = true
	case r.online():
		r.report(s, n.position, leftEmpty,
			"No secret is stored here to keep; in a list, it is looked for under the same address.",
			"Give the secret by env or file.")
	case place.Collection != "":
		return model.Reference(place.Collection, "kept")
	}
	return place.Secret(model.Secret{})
}

func (r *reader) storedKey(n *node, s location, collection, fix string) model.Value {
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
	case r.all != nil:
		return r.report(s, n.position, unreadable, "Neither a secret nor its key belongs in this file.", fix)
	case r.stored[collection+"/"+key]:
	case known && (key == "" || model.Text(key).Placeholder()):
		return model.Text(key)
	case r.live.Exists() || strings.Contains(key, "-----BEGIN"):
		return r.report(s, n.position, unreadable,
			"This is not the key of a secret in the live settings, "+
				"and a secret itself does not belong in a settings file.",
			fix+" If the secret was replaced after spsauth get made this file, run get again.")
	}
	return model.Reference(collection, key)
}

// missingSecretImpact is only a warning without an appliance, because such a check often runs where the
// secrets are not available.
func (r *reader) missingSecretImpact() impact {
	if r.online() {
		return leftEmpty
	}
	return unchecked
}

// source returns the content of {env: NAME} or {file: PATH}. If there is none, that is a problem of
// the given impact.
func (r *reader) source(n *node, s location, absent impact) ([]byte, bool) {
	form, argument := n.form()
	name := argument.word()
	switch {
	case form == "env" && variableName.MatchString(name):
		if r.Getenv != nil && r.Getenv(name) != "" {
			return []byte(r.Getenv(name)), true
		}
		if name == strings.ToUpper(name) {
			r.report(s, n.position, absent, "The variable "+name+" is not set, or is empty.", "Set it.")
		} else {
			r.report(s, n.position, absent,
				"The variable is not set, or is empty. Its name is not shown, as it may be the secret itself.",
				"Put the secret in a variable, and write that variable's name here.")
		}
	case form == "env":
		r.report(s, n.position, unreadable, "env takes the name of a variable.", "Write the name alone, without $.")
	case form == "file" && name != "":
		data, err := r.readFile(r.resolve(name))
		if err == nil {
			return data, true
		}
		if r.layout.At(s.path).Control != model.ControlCertificates {
			err = userfile.HideSecretName(name, err)
		}
		r.reportError(s, n, absent, err)
	default:
		r.report(s, n.position, unreadable,
			"This must come from a file or a variable.", "Write {file: PATH} or {env: NAME}.")
	}
	return nil, false
}

func (r *reader) reportError(s location, n *node, w impact, err error) model.Value {
	cause, fix := sentences(err)
	return r.report(s, n.position, w, cause, fix)
}

func (r *reader) secretText(n *node, s location) (string, bool) {
	data, ok := r.source(n, s, r.missingSecretImpact())
	form, _ := n.form()
	if !ok || form == "env" {
		return string(data), ok
	}
	plain, err := userfile.SecretText(data)
	if err != nil {
		r.reportError(s, n, leftEmpty, err)
	}
	return plain, err == nil
}
