package settings

import (
	"strings"
	"unicode"

	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// reader turns a file's nodes into a document, for one call of Load.
type reader struct {
	*File
	Options
	draft  model.Draft
	live   model.Value // absent without an appliance
	layout model.Layout

	problems  []Problem
	positions map[string]position // by pathKey
	reported  map[string]reach    // by pathKey
	listed    map[string]listing  // by collection
	stored    map[string]bool     // by collection and key; filled on first use
}

// spot is a place in the document that is being read.
type spot struct {
	path model.Path
	was  model.Value // what live has for this very thing
	like model.Value // was, or for a new list entry what another entry has; it gives unknown fields their kind
}

func (s spot) member(name string) spot {
	below := spot{path: s.path.Child(name)}
	if s.like.Kind() == model.KindObject {
		below.was, below.like = s.was.Get(name), s.like.Get(name)
	}
	return below
}

// read returns what n means at s. Whatever is spelled exactly as live has it stays live's value, so
// that tidying never makes a change.
func (r *reader) read(n *node, s spot) model.Value {
	if n.scalar() && n.spells(s.was) {
		return s.was
	}
	place := r.layout.At(s.path)
	if r.codePage && strings.ContainsFunc(n.word(), func(c rune) bool { return c > unicode.MaxASCII }) {
		r.report(s, n.position, remark, "The file is not Unicode, so the letters here were read as "+userfile.CodePage+".", "Check them, or save the file as UTF-8.")
	}
	switch control := place.Control; {
	case n.null() && control == model.ControlList:
		return model.List()
	case n.null():
		return model.Null()
	case control == model.ControlFixed:
		return r.unknown(n, s, place)
	case control == model.ControlSecret, control == model.ControlIdentity:
		return r.secret(n, s, place)
	case control == model.ControlReference:
		return r.reference(n, s, place)
	case control == model.ControlCertificates:
		return r.certificates(n, s, lacking)
	case control == model.ControlHost && n.kind != model.KindList:
		return r.host(n, s, place)
	case control == model.ControlGroup && n.kind == model.KindObject:
		return r.object(n, s, place)
	case control == model.ControlList && n.kind == model.KindList:
		return r.list(n, s)
	case n.spells(s.was):
		return r.unknown(n, s, place)
	case control == model.ControlGroup:
		return r.report(s, n.position, unreadable, "An object belongs here.", "Give it keys such as "+place.Members[0]+".")
	case control == model.ControlList:
		return r.report(s, n.position, unreadable, "A list belongs here.", "Start each entry with a dash, or put [ ] around them.")
	case !n.scalar():
		return r.report(s, n.position, unreadable, "A single value belongs here.", "Write it after the colon, in quotes if it starts with a bracket.")
	}
	text, _ := n.content()
	return place.Read(text)
}

// host takes the API's object or a bare address. The address alone decides between ip and fqdn.
func (r *reader) host(n *node, s spot, place model.Place) model.Value {
	given := model.Object().With(model.Path{"value"}, model.Text(n.word()))
	if !n.scalar() {
		given = r.object(n, s, place)
	}
	address := given.Get("value")
	if given.Equal(s.was) || address.Placeholder() {
		return given
	}
	if r.reported[pathKey(s.path.Child("value"))] != 0 {
		r.reported[pathKey(s.path)] = allInside
	}
	host := model.Host(address.Text())
	if live := s.was.Get("value"); live.Exists() && host.Equal(model.Host(live.Text())) {
		host = s.was
	}
	for _, name := range place.Members {
		given = given.With(model.Path{name}, host.Get(name))
	}
	return given
}

// unknown reads a value that the catalogue lacks, as the kind that live has there.
func (r *reader) unknown(n *node, s spot, place model.Place) model.Value {
	kind := s.like.Kind()
	form, _ := n.form()
	place.Collection = s.like.Collection()
	noHint := kind == model.KindAbsent || kind == model.KindNull
	switch {
	case s.like.Stored(), kind == model.KindSecret, kind == model.KindText && place.Sensitive && n.secretForm():
		return r.secret(n, s, place)
	case kind == model.KindReference:
		return r.reference(n, s, place)
	case kind != model.KindObject && n.member("key") != nil && n.member("meta").member("href") != nil:
		return r.referenceObject(n, s)
	case noHint && place.Sensitive && n.secretForm():
		if place.Collection = model.PasswordsCollection; r.live.Exists() && form != "keep" {
			r.report(s, n.position, remark, "Live has no secret here, so this one is stored among the passwords and referred to by its key.",
				"Make sure that the field takes such a reference.")
		}
		return r.secret(n, s, place)
	case kind == model.KindText && n.secretForm() && len(model.Certificates(s.like)) > 0:
		return r.certificates(n, s, unreadable)
	case !noHint && kind != model.KindObject && (n.secretForm() || form == "name"):
		return r.report(s, n.position, unreadable, "Live has neither a secret nor a reference here.", "Write the value itself.")
	case n.kind == model.KindObject:
		return r.object(n, s, place)
	case n.kind == model.KindList:
		return r.list(n, s)
	}
	return r.unknownScalar(n, s, place)
}

func (r *reader) unknownScalar(n *node, s spot, place model.Place) model.Value {
	text, quoted := n.content()
	truth, number := model.Truth(n.word()), model.Number(n.word())
	switch kind := s.like.Kind(); {
	case model.Text(text).Placeholder() && !place.Sensitive:
		return r.report(s, n.position, unreadable, text+" is a placeholder from an example.", "Replace it with your own value.")
	case kind == model.KindBool && truth.Exists():
		return truth
	case kind == model.KindBool:
		return r.report(s, n.position, unreadable, "Live has a switch here.", "Write true or false.")
	case kind == model.KindNumber && number.Kind() == model.KindNumber:
		return number
	case kind == model.KindNumber:
		return r.report(s, n.position, unreadable, "Live has a number here.", "Write one, such as "+s.like.Text()+".")
	case len(s.path) > 0 && s.path[len(s.path)-1] == "selection" && strings.EqualFold(n.word(), s.like.Text()) && kind == model.KindText:
		return s.like
	case kind == model.KindText || quoted:
		return model.Text(text)
	case truth.Exists() && strings.EqualFold(truth.Text(), text):
		return truth
	}
	return model.Number(text)
}
