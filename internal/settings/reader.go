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
	all    *allLoader // nil unless the body is one of a file of all of AAA

	problems  []Problem
	positions map[string]position // by pathKey
	reported  map[string]coverage // by pathKey
	listed    map[string]listing  // by collection
	stored    map[string]bool     // by collection and key; filled on first use
}

// online reports whether the file is read against an appliance.
func (r *reader) online() bool { return r.live.Exists() || r.all != nil && r.all.Live != nil }

// location is a place in the document that is being read.
type location struct {
	path model.Path
	was  model.Value // the live value at this place
	like model.Value // gives unknown fields their kind: was or, in a new list entry, another entry's value
}

func (s location) member(name string) location {
	below := location{path: s.path.Child(name)}
	if s.like.Kind() == model.KindObject {
		below.was, below.like = s.was.Get(name), s.like.Get(name)
	}
	return below
}

// read returns what n means at s. Whatever is spelled exactly as live has it stays live's value, so
// that tidying never makes a change.
func (r *reader) read(n *node, s location) model.Value {
	isKey := s.was.Kind() == model.KindReference && r.all != nil // There, a word is a name.
	if n.scalar() && n.spells(s.was) && !isKey {
		return s.was
	}
	place := r.layout.At(s.path)
	if r.codePage && strings.ContainsFunc(n.word(), func(c rune) bool { return c > unicode.MaxASCII }) {
		r.report(s, n.position, advisory,
			"The file is not Unicode, so the letters here were read as "+userfile.CodePage+".",
			"Check them, or save the file as UTF-8.")
	}
	control := place.Control
	switch {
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
		return r.certificates(n, s, leftEmpty)
	case control == model.ControlHost && n.kind != model.KindList:
		return r.host(n, s, place)
	case control == model.ControlGroup && n.kind == model.KindObject:
		return r.object(n, s, place)
	case control == model.ControlList && n.kind == model.KindList:
		return r.list(n, s)
	case n.spells(s.was):
		return r.unknown(n, s, place)
	case control == model.ControlGroup:
		return r.report(s, n.position, unreadable,
			"An object belongs here.", "Give it keys such as "+place.Members[0]+".")
	case control == model.ControlList:
		return r.report(s, n.position, unreadable,
			"A list belongs here.", "Start each entry with a dash, or put [ ] around them.")
	case !n.scalar():
		return r.report(s, n.position, unreadable,
			"A single value belongs here.", "Write it after the colon, in quotes if it starts with a bracket.")
	}
	text, _ := n.content()
	return place.Read(text)
}

// host takes the API's object or a bare address. The address alone decides between ip and fqdn.
func (r *reader) host(n *node, s location, place model.Place) model.Value {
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
	live := s.was.Get("value")
	if live.Exists() && host.Equal(model.Host(live.Text())) {
		host = s.was
	}
	for _, name := range place.Members {
		given = given.With(model.Path{name}, host.Get(name))
	}
	return given
}
