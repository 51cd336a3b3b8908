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

	// Names has the name of each object that the documents refer to, by its resource, where known.
	Names map[string]string
}

// Plan works out what committing the draft would do.
func (d Draft) Plan(in Situation) Plan {
	p := Plan{Writes: d.Writes()}
	for _, s := range d.sheets {
		p.NeedsMessage = p.NeedsMessage || s.live.Get(requireCommitlog...).True() || s.doc.Get(requireCommitlog...).True()
	}
	for _, s := range d.changedSheets() {
		for _, c := range d.diff(s, s.live, s.doc) {
			c.Unchecked = !s.checks(c)
			p.Changes = append(p.Changes, c)
		}
		owner := ""
		if s.shape.noun != "" {
			owner = Printable(s.title())
		} else if s.shape != settingsShape() {
			owner, p.Findings = d.listed(s).Title(), append(p.Findings, d.objectFindings(s, in)...)
		}
		for _, f := range d.Findings(s.resource, in) {
			f.Label = joinNames(owner, f.Label)
			p.Findings = append(p.Findings, f)
		}
	}
	if len(p.Writes) > 0 {
		p.Findings = slices.Concat(p.Findings, d.accountFindings(in), managedHostFinding(in))
	}
	slices.SortStableFunc(p.Findings, func(a, b Finding) int { return int(b.Severity) - int(a.Severity) })
	return p
}

// Writes returns the writes of the draft's plan, unchecked.
func (d Draft) Writes() []Write {
	var writes []Write
	named := d.named()
	for _, s := range d.changedSheets() {
		writes = append(writes, Write{s.resource, s.live, s.doc, namesIn(named, s.live, s.doc)})
	}
	slices.SortStableFunc(writes, func(a, b Write) int { return a.stage() - b.stage() })
	return writes
}

// stage orders writes so that an object exists before anything refers to it, and until nothing does.
// Local accounts cannot be written under LDAP, so a switch of backend goes before or after them.
func (w Write) stage() int {
	refersToNew := func(v Value) bool { return v.kind == KindReference && strings.HasPrefix(v.text, newKeyPrefix) }
	refers := func(v Value) bool { return v.kind == KindReference && !v.Stored() }
	was, is := LoginOf(w.Before).Directory, LoginOf(w.After).Directory
	switch {
	case !w.Before.Exists() && !InLocalDatabase(w.Resource):
		return min(w.After.count(refersToNew), 1)
	case was && !is:
		return 2
	case !w.Before.Exists():
		return 3 + min(w.After.count(refersToNew), 1)
	case is && !was:
		return 8
	case w.After.Exists():
		return 5
	case w.Before.count(refers) > 0:
		return 6
	}
	return 7
}

// Has reports whether any finding has that severity.
func (p Plan) Has(severity Severity) bool {
	return slices.ContainsFunc(p.Findings, func(f Finding) bool { return f.Severity == severity })
}
