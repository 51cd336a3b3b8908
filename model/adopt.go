package model

// Adopt is [Draft.Replace] for a document that was written without sight of live. Its spellings
// follow live's, it keeps the unknown keys and optional fields that it omits, a field that is off may
// be left out, and secrets in unknown fields are concealed.
func (d Draft) Adopt(resource string, doc Value) Draft {
	s := d.sheet(resource)
	doc = s.shape.conceal(doc)
	if doc.Equal(s.live) {
		return d.Replace(resource, s.live)
	}
	if s.live.Exists() && !s.shape.hasInvalidChoice(doc, s.live) {
		doc = s.shape.respell(doc, s.live)
	}
	for i := range s.shape.fields {
		f := &s.shape.fields[i]
		liveOmits := !s.live.Get(f.path...).Exists() && s.shape.sameConditions(f, s.live, doc)
		if f.forced.Exists() && !liveOmits && !doc.Get(f.path...).Exists() && s.shape.state(f, doc, f.path) == off {
			doc = doc.With(f.path, f.forced)
		}
	}
	doc = s.shape.keepOptional(doc, s.live)
	return d.Replace(resource, s.shape.keepUnknown(nil, doc, s.live))
}

// Rewrite is [Draft.Replace] for a document that was written with sight of live, so that what it omits is
// meant to go. Secrets in unknown fields are concealed.
func (d Draft) Rewrite(resource string, doc Value) Draft {
	return d.Replace(resource, d.sheet(resource).shape.conceal(doc))
}

// hasInvalidChoice reports whether validation will refuse a choice, which must then stay where it
// was written.
func (s *shape) hasInvalidChoice(doc, live Value) bool {
	for i := range s.fields {
		f := &s.fields[i]
		v := doc.Get(f.path...)
		_, listed := f.choice(v)
		fixedChoices := f.control == ControlChoice && !f.anyText
		if fixedChoices && !listed && v.Exists() && !v.Equal(live.Get(f.path...)) {
			return true
		}
	}
	return false
}

// keepOptional adds to doc the optional fields that it leaves out and live has, where they apply as in live.
func (s *shape) keepOptional(doc, live Value) Value {
	for i := range s.fields {
		f := &s.fields[i]
		state := s.state(f, doc, f.path)
		if !f.optional() || state == otherVariant || state != s.state(f, live, f.path) {
			continue
		}
		for _, at := range f.placesIn(doc) {
			if !doc.Get(at...).Exists() && doc.hasRoomFor(at) {
				doc = doc.With(at, counterpart(live, doc, at))
			}
		}
	}
	return doc
}
