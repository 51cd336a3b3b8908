package model

// Differences compares what the appliance holds after a commit with After, which must have
// references in place of new secrets. Other spellings, and keys that the appliance filled in by
// itself, are no difference. In each change, Old is what was sent and New what is there.
func (w Write) Differences(stored Value) []Change {
	if stored.Equal(w.After) {
		return nil
	}
	stored = withPlainAuthorities(w.Resource, stored)
	w.After = withPlainAuthorities(w.Resource, w.After)
	s := sheet{resource: w.Resource, shape: shapeOf(w.Resource, w.Before), live: w.After}
	if stored.Exists() && w.After.Exists() {
		stored = s.shape.respell(stored, w.After).Map(func(at Path, v Value) Value {
			sent := w.After.Get(at...)
			if v.kind == KindReference && sent.Equal(Text(v.text)) {
				return sent // a key, in a place that was not known to hold a reference
			}
			return v
		})
		stored = s.shape.withSentAuthority(stored, w.After)
		stored = s.shape.withoutAdditions(nil, stored, w.After, w.Before)
	}
	s.doc = stored
	return Draft{}.diff(s, w.After, stored)
}

// withSentAuthority puts the CA that was sent in place of a summary, which cannot be compared with it.
func (s *shape) withSentAuthority(stored, sent Value) Value {
	f := s.authorityField()
	if f == nil || !sent.Get(f.path...).Exists() {
		return stored
	}
	authority := stored.Get(f.path...)
	if authority.kind == KindObject && embeddedPEM(authority) == "" {
		return stored.With(f.path, sent.Get(f.path...))
	}
	return stored
}

// withoutAdditions drops the unknown and optional keys of stored that were not sent and were not there before.
func (s *shape) withoutAdditions(at Path, stored, sent, before Value) Value {
	out := stored
	out.names, out.items = nil, nil
	for i, item := range stored.items {
		step := stored.step(i)
		below := at.Child(step)
		mayBeFilledIn := stored.kind == KindObject && (!s.knows(below) || s.optionalAt(below))
		if sent.child(step).Exists() {
			item = s.withoutAdditions(below, item, sent.child(step), before.child(step))
		} else if mayBeFilledIn && !before.child(step).Exists() {
			continue
		}
		out.items = append(out.items, item)
		if stored.kind == KindObject {
			out.names = append(out.names, step)
		}
	}
	return out
}
