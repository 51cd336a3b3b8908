package model

import (
	"fmt"
	"io"
	"regexp"
)

const redacted = "(secret)"

// Secret is plain text that redacts itself when printed or marshalled. The zero Secret is empty.
type Secret struct {
	// A closure, because fmt prints the unexported fields of an enclosing struct without asking
	// their Format method.
	reveal func() string
}

// NewSecret wraps plain text.
func NewSecret(plain string) Secret {
	if plain == "" {
		return Secret{}
	}
	return Secret{reveal: func() string { return plain }}
}

// Reveal returns the plain text. Call it only where the secret is sent or edited.
func (s Secret) Reveal() string {
	if s.reveal == nil {
		return ""
	}
	return s.reveal()
}

// Empty reports whether there is no text.
func (s Secret) Empty() bool { return s.reveal == nil }

// Format prints a placeholder for every verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, redacted) }

// MarshalText returns a placeholder.
func (Secret) MarshalText() ([]byte, error) { return []byte(redacted), nil }

// Password returns a new password, which a commit creates on the appliance and then refers to.
// With an empty secret it stands for one that has yet to be typed, which validation asks for.
func Password(s Secret) Value {
	return Value{kind: KindSecret, collection: PasswordsCollection, secret: s}
}

// Identity returns a new client certificate: its chain in PEM, own certificate first, and its
// private key in PEM.
func Identity(chain string, key Secret) Value {
	return Value{kind: KindSecret, collection: X509Collection, text: chain, secret: key}
}

// inlineSecret is text in an unknown field that must be written back as it is and never shown.
func inlineSecret(plain string) Value { return Value{kind: KindSecret, secret: NewSecret(plain)} }

// Secret returns the text of a new password, or the private key of a new identity.
func (v Value) Secret() Secret { return v.secret }

// Stored reports whether v refers to a secret that the appliance holds and will not give back.
func (v Value) Stored() bool {
	return v.kind == KindReference && (v.collection == PasswordsCollection || v.collection == X509Collection)
}

var (
	secretName = regexp.MustCompile(`(?i)passw|passphrase|pwd|secret|token|private[-_ ]?key`)
	// These count only at the end of a name: credential_store and api_key_id are no secrets.
	secretEnding = regexp.MustCompile(`(?i)(keytab|credentials?|passcode|` +
		`(api|access|auth|client|encryption|licen[cs]e|master|session|shared|signing)[-_ ]?keys?|` +
		`(^|[-_ ])(creds?|psk|pin|pass|pw|bearer))$`)
	// What an object or list that is named as a secret holds the secret itself in.
	secretContent = regexp.MustCompile(`(?i)^([0-9]+|value|data|content)$`)
	pemPrivateKey = regexp.MustCompile(`-----BEGIN [A-Z0-9 ]*PRIVATE KEY`)
)

// conceal gives each piece of text the kind that its place calls for: a reference where the
// catalogue expects one, and a secret where an unknown field looks like one.
func (s *shape) conceal(doc Value) Value {
	return doc.Map(func(at Path, v Value) Value {
		if v.kind != KindText || v.text == "" {
			return v
		}
		f := s.fieldAt(at)
		switch {
		case pemPrivateKey.MatchString(v.text), f == nil && hasSecretName(at):
			return inlineSecret(v.text)
		case f != nil && f.collection != "":
			return Reference(f.collection, v.text)
		}
		return v
	})
}

// concealed is conceal for a document from a stored file, whose writer may have known fewer names of secrets.
func concealed(resource string, doc Value) Value { return shapeOf(resource, doc).conceal(doc) }

func hasSecretName(at Path) bool {
	if len(at) == 0 || at.last() == selectionKey {
		return false
	}
	for _, step := range at {
		if secretName.MatchString(step) {
			return true
		}
	}
	for len(at) > 1 && secretContent.MatchString(at.last()) {
		at = at.parent()
	}
	return secretEnding.MatchString(at.last())
}
