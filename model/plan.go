package model

import "slices"

// Plan is the ordered writes that turn live into the draft, with its changes and findings.
type Plan struct {
	Writes   []Write
	Changes  []Change
	Findings []Finding // the most severe first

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
		if s.live.Get(requireCommitlog...).True() || s.doc.Get(requireCommitlog...).True() {
			p.NeedsMessage = true
		}
	}
	referrers := d.referrersOfDeleted()
	for _, s := range d.changedSheets() {
		p.Findings = append(p.Findings, d.stillReferredTo(s, referrers[s.resource])...)
		for _, c := range d.diff(s, s.live, s.doc) {
			c.Unchecked = !s.checks(c)
			p.Changes = append(p.Changes, c)
		}
		owner := ""
		if s.shape.noun != "" {
			owner = Printable(s.title())
		} else if s.shape != settingsShape() {
			owner = d.listed(s).Title()
			p.Findings = append(p.Findings, d.objectFindings(s, in)...)
		}
		for _, f := range d.Findings(s.resource, in) {
			f.Label = joinNames(owner, f.Label)
			p.Findings = append(p.Findings, f)
		}
	}
	if len(p.Writes) > 0 {
		p.Findings = slices.Concat(
			p.Findings, d.cycleFinding(d.pending().cycle), d.accountFindings(in), managedHostFinding(in))
	}
	slices.SortStableFunc(p.Findings, func(a, b Finding) int { return int(b.Severity) - int(a.Severity) })
	return p
}

// Writes returns the writes of the draft's plan, unchecked.
func (d Draft) Writes() []Write { return slices.Clone(d.pending().writes) }

// pendingWrites is what a draft changes.
type pendingWrites struct {
	sheets []sheet
	writes []Write
	cycle  []string // see ordered
}

func (d Draft) findPending() pendingWrites {
	p := pendingWrites{sheets: d.sortChanged()}
	var writes []Write
	for _, s := range p.sheets {
		writes = append(writes, Write{
			Resource: s.resource,
			Before:   s.live,
			After:    s.doc,
			Names:    d.namesIn(s.live, s.doc),
		})
	}
	p.writes, p.cycle = ordered(writes)
	return p
}

// Has reports whether any finding has that severity.
func (p Plan) Has(severity Severity) bool {
	return slices.ContainsFunc(p.Findings, func(f Finding) bool { return f.Severity == severity })
}

// checks reports whether the catalogue has rules for what a change touches.
func (s sheet) checks(c Change) bool {
	if c.Action == Removed && !s.doc.Exists() {
		return s.shape.noun != ""
	}
	f := s.shape.fieldAt(c.Path)
	return len(c.Path) > 0 && s.shape.knows(c.Path) && (f == nil || f.control != ControlFixed)
}
