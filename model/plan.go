package model

import (
	"slices"
	"strings"
)

// Plan is the ordered writes that turn live into the draft, with its changes and findings.
type Plan struct {
	Writes   []Write
	Changes  []Change
	Findings []Finding // the heaviest first

	// NeedsMessage is set when require_commitlog is on in live or in the draft.
	NeedsMessage bool
}

// Write turns one resource from Before into After. An absent Before creates an object, under a
// stand-in key that later writes may refer to; an absent After deletes one.
type Write struct {
	Resource      string
	Before, After Value
}

// Plan works out what committing the draft would do.
func (d Draft) Plan(in Situation) Plan {
	p := Plan{Writes: d.Writes(), Changes: d.Changes()}
	for _, s := range d.sheets {
		p.NeedsMessage = p.NeedsMessage || s.live.Get(requireCommitlog...).True() || s.doc.Get(requireCommitlog...).True()
		if s.changed() {
			p.Findings = append(p.Findings, d.Findings(s.resource, in)...)
		}
	}
	if len(p.Writes) > 0 {
		p.Findings = append(p.Findings, managedHostFinding(in)...)
	}
	slices.SortStableFunc(p.Findings, func(a, b Finding) int { return int(b.Severity) - int(a.Severity) })
	return p
}

// Writes returns the writes of the draft's plan, unchecked.
func (d Draft) Writes() []Write {
	var writes []Write
	for _, s := range d.sheets {
		if s.changed() {
			writes = append(writes, Write{s.resource, s.live, s.doc})
		}
	}
	slices.SortStableFunc(writes, func(a, b Write) int { return a.stage() - b.stage() })
	return writes
}

// stage orders writes so that an object exists before anything refers to it, and until nothing does.
func (w Write) stage() int {
	refersToNew := func(v Value) bool { return v.kind == KindReference && strings.HasPrefix(v.text, newKeyPrefix) }
	refers := func(v Value) bool { return v.kind == KindReference && !v.Stored() }
	switch {
	case !w.Before.Exists():
		return min(w.After.count(refersToNew), 1)
	case w.After.Exists():
		return 2
	case w.Before.count(refers) > 0:
		return 3
	}
	return 4
}

// Has reports whether any finding has that severity.
func (p Plan) Has(severity Severity) bool {
	return slices.ContainsFunc(p.Findings, func(f Finding) bool { return f.Severity == severity })
}
