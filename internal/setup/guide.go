// Package setup is the guided set-up: its questions and their order, for the screen and for plain
// lines alike. It fills an ordinary draft, and leaves every rule to the catalogue and the login check.
package setup

import (
	"context"
	"crypto/x509"
	"maps"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const settings = model.SettingsResource

// Unavailable says why there is no guided set-up on firmware 7 and later.
const Unavailable = "The guided set-up cannot run on this firmware: it keeps login methods in objects whose fields are not documented. " +
	"The editor can change them, and can add an LDAP server."

// Surroundings are what the guide knows of the world beyond its draft.
type Surroundings struct {
	Situation model.Situation
	Network   probe.Network

	// Authorities returns the CAs of the draft's trusted CA list, or nil if they cannot be read.
	Authorities func(context.Context, model.Draft) []*x509.Certificate
	// Hints are a demo's values, as [Demo.Hints] makes them.
	Hints map[string]string
}

// Guide is a set-up at one of its steps. Methods return a new Guide, so the slow [Guide.Next] can
// run while the old one is on screen.
type Guide struct {
	Surroundings
	Draft model.Draft

	at      int                    // a position in steps(), or its length at the end
	answers map[string]model.Value // to the guide's own questions, by label
	faults  []model.Finding        // in those answers
	stuck   *probe.Report          // why this step did not go on; the same draft gets through next time
	stuckAt model.Value

	found    found
	created  []string    // the users that the guide has added
	caList   model.Value // a reference to the trusted CA list that it has added
	preset   bool        // the password rules have been given their preset
	sample   []*x509.Certificate
	Report   probe.Report // of the login check, once it has run
	Verified model.Value  // the settings that it ran on
}

// step is one page of questions. Any of its functions may be nil.
type step struct {
	id, title, why string
	applies        func(Guide) bool
	arrive         func(context.Context, Guide) Guide // prepares it, on the way forward
	notes          func(Guide) []Note
	rows           func(Guide) []model.Row
	leave          func(context.Context, Guide) Guide // may set faults or stuck, which keeps the guide there
	doing          string                             // what going on from here waits for
}

func steps() []step {
	return slices.Concat([]step{whereStep()}, directorySteps(), methodSteps(), closingSteps())
}

// Page is a step as it is shown. Its texts are safe to print.
type Page struct {
	Number, Total int // Total counts the review, which follows the last page
	Title, Why    string
	Notes         []Note
	Checked       []probe.Step // of a check that has run
	Rows          []model.Row  // those without a resource are the guide's own
	Findings      []model.Finding
	Doing         string
	Refused       bool // a server has refused a secret among the rows
}

// Note is something that the guide has found out. Without a status it is plain text.
type Note struct {
	Status probe.Status
	Text   string
}

// New starts at the first step. The draft must track the settings and should track the local accounts.
func New(draft model.Draft, in Surroundings) Guide { return Guide{Surroundings: in, Draft: draft} }

// Resume takes over a draft that may have been edited elsewhere. Another kind of login has other
// steps, so the guide then starts over, with its answers kept.
func (g Guide) Resume(draft model.Draft) Guide {
	before := g.login()
	if g.Draft = draft; g.login() != before {
		g.at, g.faults, g.stuck = 0, nil, nil
	}
	return g
}

// Done reports whether the last step is behind, so that the review is next.
func (g Guide) Done() bool { return g.at == len(steps()) }

func (s step) appliesTo(g Guide) bool { return s.applies == nil || s.applies(g) }

// Page returns the current step, or the last one if the guide is done.
func (g Guide) Page() Page {
	all := steps()
	current := all[min(g.at, len(all)-1)]
	p := Page{Title: current.title, Why: current.why, Doing: current.doing, Total: 1, Findings: g.faults}
	for i, s := range all {
		if s.appliesTo(g) {
			if p.Total++; i <= g.at {
				p.Number++
			}
		}
	}
	if current.rows != nil {
		p.Rows = current.rows(g)
	}
	if current.notes != nil {
		p.Notes = current.notes(g)
	}
	if slices.ContainsFunc(p.Rows, forTests) {
		p.Notes = append(p.Notes, Note{Text: "The appliance never shows a stored secret. Type it in the row marked" + forTestSuffix + " to have it tried from here, or leave that empty."})
	}
	if hint := g.hint(current.id); hint != "" {
		p.Notes = append(p.Notes, Note{Text: "Demo: " + hint})
	}
	if g.stuck != nil {
		p.Notes = append(p.Notes, troubles(g.stuck.Steps)...)
		advice := "Fix it, or go on again to leave it untested, as you must if only the appliance can reach the server."
		if p.Refused = g.stuck.SecretRefused; p.Refused {
			advice = "Fix it to go on. The same is not tried twice, unless you go back first."
		}
		p.Notes = append(p.Notes, Note{Text: advice})
	}
	switch {
	case current.id == stepResult:
		p.Checked = g.Report.Steps
	case current.id == stepWho && asksPerson(g):
		p.Doing = ""
	}
	for i := range p.Notes {
		p.Notes[i].Text = model.Printable(p.Notes[i].Text)
	}
	for _, f := range g.Draft.Findings(settings, g.Situation) {
		if slices.ContainsFunc(p.Rows, func(r model.Row) bool { return r.Resource == f.Resource && slices.Equal(r.Path, f.Path) }) {
			p.Findings = append(slices.Clip(p.Findings), f)
		}
	}
	return p
}

// Blocked reports whether an error on the page keeps it from going on.
func (p Page) Blocked() bool {
	return slices.ContainsFunc(p.Findings, func(f model.Finding) bool { return f.Severity == model.Error })
}

// Next goes on, doing what the step calls for, and reports whether it got further. If not, the page says why.
func (g Guide) Next(ctx context.Context) (Guide, bool) {
	all := steps()
	if g.faults = nil; g.Done() || g.Page().Blocked() {
		return g, g.Done()
	}
	insisted := g.stuck != nil && g.stuckAt.Equal(g.fingerprint())
	if insisted && g.stuck.SecretRefused {
		return g, false // each later step would try it again, and lock the account
	}
	if g.stuck = nil; all[g.at].leave != nil && !insisted {
		if g = all[g.at].leave(ctx, g); g.stuck != nil || len(g.faults) > 0 {
			g.stuckAt = g.fingerprint()
			return g, false
		}
	}
	for g.at++; g.at < len(all) && !all[g.at].appliesTo(g); {
		g.at++
	}
	if !g.Done() && all[g.at].arrive != nil {
		g = all[g.at].arrive(ctx, g)
	}
	return g, true
}

// fingerprint is everything that has been entered, to tell whether any of it has changed.
func (g Guide) fingerprint() model.Value {
	all := []model.Value{g.Draft.Document(settings)}
	if g.stuck != nil && g.stuck.SecretRefused { // another base DN does not mend a password
		all[0] = all[0].With(path("backend.user_base_dn"), model.Value{}).With(path("backend.group_base_dn"), model.Value{})
	}
	for _, label := range slices.Sorted(maps.Keys(g.answers)) {
		all = append(all, g.answers[label])
	}
	return model.List(all...)
}

// Back returns to the step before, with everything kept, and reports whether there is one.
func (g Guide) Back() (Guide, bool) {
	for i, s := range slices.Backward(steps()[:g.at]) {
		if s.appliesTo(g) {
			g.at, g.faults, g.stuck = i, nil, nil
			return g, true
		}
	}
	return g, false
}

// troubles are the steps of a check that did not pass.
func troubles(checked []probe.Step) []Note {
	var notes []Note
	for _, s := range checked {
		if note := (Note{s.Status, s.Name + ": " + s.Detail + " " + s.Fix}); s.Status > probe.Pass && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}
