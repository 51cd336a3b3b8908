package settings

import (
	"path"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// unknown reads a value that the catalogue lacks, as the kind that live has there.
func (r *reader) unknown(n *node, s location, place model.Place) model.Value {
	kind := s.like.Kind()
	form, _ := n.form()
	place.Collection = s.like.Collection()
	noHint := kind == model.KindAbsent || kind == model.KindNull
	switch {
	case s.like.Stored(), kind == model.KindSecret, kind == model.KindText && place.Sensitive && n.secretForm():
		return r.secret(n, s, place)
	case kind == model.KindReference, r.refersByName(n, s):
		return r.reference(n, s, place)
	case kind != model.KindObject && n.member("key") != nil && n.member("meta").member("href") != nil:
		return r.referenceObject(n, s)
	case noHint && (place.Sensitive || r.all != nil && form == "keep") && n.secretForm():
		place.Collection = model.PasswordsCollection
		if r.online() && form != "keep" {
			r.report(s, n.position, advisory,
				"Live has no secret here, so this one is stored among the passwords and referred to by its key.",
				"Make sure that the field takes such a reference.")
		}
		return r.secret(n, s, place)
	case r.givesCertificates(n, s):
		return r.certificates(n, s, unreadable)
	case !noHint && kind != model.KindObject && (n.secretForm() || form == "name"):
		return r.report(s, n.position, unreadable,
			"Live has neither a secret nor a reference here.", "Write the value itself.")
	case n.kind == model.KindObject:
		return r.object(n, s, place)
	case n.kind == model.KindList:
		return r.list(n, s)
	}
	return r.unknownScalar(n, s, place)
}

// givesCertificates reports whether n gives certificates in another form than live has them there.
func (r *reader) givesCertificates(n *node, s location) bool {
	inCAList := path.Dir(r.Resource) == model.TrustedCACollection
	switch {
	case isAuthority(r.Resource, s.path) && !s.like.Exists() && r.all != nil: // in the first list that the appliance gets
	case !holdsCertificates(s.like) || n.spells(s.was):
		return false
	case s.like.Kind() == model.KindText:
		return n.secretForm() || n.member("pem") != nil
	}
	// Elsewhere an object with pem may be more than a certificate, and its other fields must stay.
	return inCAList && (n.scalar() || n.secretForm() || n.member("pem") != nil)
}

func (r *reader) unknownScalar(n *node, s location, place model.Place) model.Value {
	text, quoted := n.content()
	truth, number := model.Truth(n.word()), model.Number(n.word())
	isSelection := len(s.path) > 0 && s.path[len(s.path)-1] == "selection"
	kind := s.like.Kind()
	if kind == model.KindNumber && !strings.Contains(s.like.Text(), ".") {
		number = model.Number(strings.TrimSuffix(n.word(), ".0")) // as a spreadsheet writes a whole number
	}
	switch {
	case model.Text(text).Placeholder() && !place.Sensitive:
		return r.report(s, n.position, unreadable, text+" is a placeholder from an example.",
			"Replace it with your own value.")
	case kind == model.KindBool && truth.Exists():
		return truth
	case kind == model.KindBool:
		return r.report(s, n.position, unreadable, "Live has a switch here.", "Write true or false.")
	case kind == model.KindNumber && number.Kind() == model.KindNumber:
		return number
	case kind == model.KindNumber:
		return r.report(s, n.position, unreadable, "Live has a number here.", "Write one, such as "+s.like.Text()+".")
	case isSelection && kind == model.KindText && strings.EqualFold(n.word(), s.like.Text()):
		return s.like
	case kind == model.KindText || quoted:
		return model.Text(text)
	case truth.Exists() && strings.EqualFold(truth.Text(), text):
		return truth
	}
	return model.Number(text)
}
