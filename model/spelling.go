package model

import (
	"path"
	"slices"
)

// Spellings returns the bodies to try for a write, the likeliest first. The vendor's guide spells a
// few fields in more than one way; where live does not settle which, an appliance that refuses one
// body gets the next, inside the same transaction. All of them mean the same.
func (w Write) Spellings() []Value {
	s := shapeOf(w.Resource, w.Before)
	bodies := []Value{s.writableAuthority(w.After)}
	plain := withPlainAuthorities(w.Resource, w.After)
	if !plain.Equal(w.After) {
		bodies = []Value{plain, w.After}
	}
	for _, others := range []func(doc, live Value) []Value{s.otherNameField, s.otherProtocols, s.otherOffFields} {
		for _, body := range slices.Clone(bodies) {
			for _, other := range others(body, w.Before) {
				if !slices.ContainsFunc(bodies, other.Equal) {
					bodies = append(bodies, other)
				}
			}
		}
	}
	return bodies
}

// Refusal explains a refused write by a field that the user can fix, if there is a likely one.
func (w Write) Refusal() (Finding, bool) {
	f := shapeOf(w.Resource, w.Before).authorityField()
	if f == nil {
		return Finding{}, false
	}
	v := w.After.Get(f.path...)
	return Finding{
		Severity: Error, Resource: w.Resource, Path: f.path, Section: f.section, Label: f.label,
		Cause: "The appliance shows only a summary of this certificate, which it may not take back.",
		Fix:   "Give the CA certificate again.",
	}, v.kind == KindObject && embeddedPEM(v) == ""
}

// respell returns doc in the spellings that like uses, wherever both have the field.
func (s *shape) respell(doc, like Value) Value {
	if s == settingsShape() && doc.Get(methodSelection...).Equal(like.Get(methodSelection...)) {
		doc = spellNameField(doc, like.Get(nameDN...).Exists())
		doc = spellProtocol(doc, protocolPlace(like))
	}
	for i := range s.fields {
		f := &s.fields[i]
		if f.keptOff && s.state(f, doc, f.path) == off && s.state(f, like, f.path) == off {
			doc = doc.With(f.path, like.Get(f.path...))
		}
	}
	f := s.authorityField()
	if f != nil {
		mine, theirs := Certificates(doc.Get(f.path...)), Certificates(like.Get(f.path...))
		if len(mine) > 0 && sameCertificates(mine, theirs) {
			doc = doc.With(f.path, like.Get(f.path...))
		}
	}
	return doc
}

func (s *shape) authorityField() *field {
	for i := range s.fields {
		f := &s.fields[i]
		if f.control == ControlCertificates && !f.inList() {
			return f
		}
	}
	return nil
}

// writableAuthority replaces a summary of the CA by the PEM inside it.
func (s *shape) writableAuthority(doc Value) Value {
	f := s.authorityField()
	if f != nil {
		text := embeddedPEM(doc.Get(f.path...))
		if text != "" {
			return doc.With(f.path, Text(text))
		}
	}
	return doc
}

// withPlainAuthorities gives each certificate of a trusted CA list as PEM text, where some firmware
// answers with an object around it. Any other resource's document stays as it is.
func withPlainAuthorities(resource string, doc Value) Value {
	if path.Dir(resource) != TrustedCACollection {
		return doc
	}
	authorities := Path{"authorities"}
	for i, authority := range doc.Get(authorities...).Items() {
		certificate := authority.child("certificate")
		text := embeddedPEM(certificate)
		if certificate.kind == KindObject && text != "" {
			doc = doc.With(authorities.entry(i).Child("certificate"), Text(text))
		}
	}
	return doc
}

func (s *shape) otherNameField(doc, live Value) []Value {
	if s != settingsShape() || live.Get(nameDN...).Exists() || live.Get(nameAttribute...).Exists() {
		return nil
	}
	return []Value{spellNameField(doc, false), spellNameField(doc, true)}
}

func spellNameField(doc Value, asDN bool) Value {
	from, to := nameDN, nameAttribute
	names := map[string]string{"CN": "commonName", "UID": "userid"}
	if asDN {
		from, to = nameAttribute, nameDN
		names = map[string]string{"commonName": "CN", "userid": "UID"}
	}
	v := doc.Get(from...)
	if !v.Exists() || doc.Get(to...).Exists() {
		return doc
	}
	if name, ok := names[v.text]; ok {
		v = Text(name)
	}
	return doc.With(from, Value{}).With(to, v)
}

// place is where a document says PAP or CHAP.
type place uint8

const (
	nowhere place = iota // which means PAP
	onMethod
	onServers
)

func protocolPlace(doc Value) place {
	switch {
	case doc.Get(radiusProtocol...).Exists():
		return onMethod
	case doc.Get(radiusServers.entry(0).Child(protocolKey)...).Exists():
		return onServers
	}
	return nowhere
}

func (s *shape) otherProtocols(doc, live Value) []Value {
	if s != settingsShape() || protocolPlace(live) != nowhere {
		return nil
	}
	return []Value{spellProtocol(doc, onMethod), spellProtocol(doc, onServers)}
}

// spellProtocol moves the RADIUS protocol, unless its meaning would be lost on the way.
func spellProtocol(doc Value, to place) Value {
	if doc.Get(methodSelection...).text != "radius" {
		return doc
	}
	protocol, servers := doc.Get(radiusProtocol...), doc.Get(radiusServers...).Items()
	for _, server := range servers {
		own := server.child(protocolKey)
		if own.Exists() && protocol.Exists() && !own.Equal(protocol) {
			return doc
		} else if own.Exists() {
			protocol = own
		}
	}
	if !protocol.Exists() {
		protocol = Text("pap")
	}
	if to == nowhere && protocol.text != "pap" {
		return doc
	}
	var ofMethod, ofServer Value
	switch to {
	case onMethod:
		ofMethod = protocol
	case onServers:
		ofServer = protocol
	}
	for i := range servers {
		doc = doc.With(radiusServers.entry(i).Child(protocolKey), ofServer)
	}
	return doc.With(radiusProtocol, ofMethod)
}

// otherOffFields returns doc with, and without, the sub-fields of checks that are off.
func (s *shape) otherOffFields(doc, _ Value) []Value {
	with, without := doc, doc
	for i := range s.fields {
		f := &s.fields[i]
		if f.keptOff && s.state(f, doc, f.path) == off {
			without = without.With(f.path, Value{})
			if !doc.Get(f.path...).Exists() {
				with = with.With(f.path, f.initial)
			}
		}
	}
	return []Value{with, without}
}
