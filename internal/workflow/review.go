package workflow

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/internal/outline"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// Review is a change as it is put to the person before the commit.
type Review struct {
	Change
	Plan model.Plan // with every finding but the doubts about the way back

	session *Session
	impact  impact.Impact
	ofDraft model.Plan // the part of Plan that follows from the draft alone

	localAccess *AccessResult
}

// Prepare reviews a change. It first reads whatever the findings depend on and the draft lacks, so
// the review's draft may track more than the one that was given.
func (s *Session) Prepare(c Change) *Flow[Review] {
	return newFlow(s.Env, func(sc *script) (Review, error) {
		if s.Appliance.Incomplete(c.Draft) || s.lacksLocalPeople(c) {
			draft, err := read(s, sc, "Reading what the review needs", func(ctx context.Context) (model.Draft, error) {
				return s.Appliance.Complete(ctx, c.Draft)
			})
			if err != nil {
				return Review{}, err
			}
			c.Draft = draft
		}
		return s.review(c), nil
	})
}

// Preview is the plan of a change as far as it can be made without reading anything.
func (s *Session) Preview(c Change) model.Plan { return s.review(c).Plan }

// review is the one place where a change's risks are worked out, however its draft came about.
func (s *Session) review(c Change) Review {
	r := Review{Change: c, session: s, impact: impact.Of(c.Draft)}
	r.ofDraft = c.Draft.Plan(s.Appliance.Situation())
	r.ofDraft.Findings = r.impact.Findings(r.ofDraft.Findings, s.ownCredentials("").wayIn(nil))
	r.localAccess = s.localEffect(c)
	return r.Again(c)
}

// Again reviews the same draft with another message, choice of guard or test. It does not plan anew.
func (r Review) Again(c Change) Review {
	c.Draft = r.Draft
	r.Change = c
	r.Plan = r.ofDraft
	r.Plan.NeedsMessage = r.Plan.NeedsMessage || c.messageRequired
	r.Plan.Findings = slices.Concat(r.risksBesidesDraft(), r.ofDraft.Findings)
	slices.SortStableFunc(r.Plan.Findings, func(a, b model.Finding) int { return cmp.Compare(b.Severity, a.Severity) })
	return r
}

func (r Review) risksBesidesDraft() []model.Finding {
	var risks []model.Finding
	if r.Foreign != "" {
		risks = append(risks, model.Finding{
			Severity: model.Risk,
			Label:    "Appliance",
			Cause:    r.Foreign,
			Fix:      "Go on only if it is the same appliance, renamed or at a new address.",
			Overall:  true,
		})
	}
	if r.testFailed() {
		risks = append(risks, model.Finding{
			Severity: model.Risk,
			Label:    "Login test",
			Cause:    "The login test of this draft failed. " + r.Test.Report.Verdict,
			Fix:      "Fix the step that failed, and run the login test again.",
			Overall:  true,
		})
	}
	return append(risks, r.accessRisks()...)
}

// ChangesLogin reports whether the change touches anything that a login depends on.
func (r Review) ChangesLogin() bool { return r.impact.ChangesLogin() }

func (r Review) wayBack() appliance.WayBack { return r.session.Appliance.WayBack(r.Plan, r.impact) }

// Guarded reports whether a new login will have to confirm the commit. That is the default for a
// change of the login, and is on offer for any other.
func (r Review) Guarded() bool {
	if r.Guard != nil {
		return *r.Guard
	}
	return r.ChangesLogin()
}

// Findings returns the plan's findings and, if the commit is guarded, the doubts about its way back.
// The heaviest come first.
func (r Review) Findings() []model.Finding {
	if !r.Guarded() {
		return r.Plan.Findings
	}
	heavy := 0
	for heavy < len(r.Plan.Findings) && r.Plan.Findings[heavy].Severity > model.Warning {
		heavy++
	}
	doubts := r.wayBack().Doubts()
	return slices.Concat(r.Plan.Findings[:heavy], doubts, r.Plan.Findings[heavy:])
}

// LacksMessage reports whether the appliance requires a commit message that the change does not have.
func (r Review) LacksMessage() bool {
	return r.Plan.NeedsMessage && strings.TrimSpace(r.Message) == ""
}

// Count returns the number of changes as the editor gives it: what the user did, without what follows from it.
func (r Review) Count() int { return outline.Count(r.Plan.Changes) }

// Unchecked counts the changes that only the appliance can check.
func (r Review) Unchecked() int {
	n := 0
	for _, change := range r.Plan.Changes {
		if change.Unchecked {
			n++
		}
	}
	return n
}

// TestState says how far a draft has been through the login test.
type TestState uint8

// The states of a draft's login test.
const (
	TestNotNeeded TestState = iota // the change gives no reason for one
	TestNotRun
	TestOutdated // the draft has changed since, in a way that bears on the test
	TestCurrent  // Change.Test holds for this draft
)

// TestState returns the resource that a login test of this change is about, and how far it has got.
func (r Review) TestState() (resource string, state TestState) {
	worthTrying := r.worthTrying()
	switch {
	case len(worthTrying) == 0:
		return r.firstTriable(), TestNotNeeded
	case !slices.Contains(worthTrying, r.Test.Resource):
		return worthTrying[0], TestNotRun
	case !impact.SameLogin(r.Test.Resource, r.Test.draft, r.Draft):
		return r.Test.Resource, TestOutdated
	}
	return r.Test.Resource, TestCurrent
}

// worthTrying returns the resources whose login test would try the change.
func (r Review) worthTrying() []string {
	var resources []string
	const settings = model.SettingsResource
	if model.Triable(settings, r.Draft.Document(settings)) && r.impact.Alters(settings) {
		resources = append(resources, settings) // They may be unchanged, and refer to a CA list that is not.
	}
	for _, w := range r.Plan.Writes {
		server := w.Resource != settings && model.Triable(w.Resource, w.After)
		if server && (!w.Before.Exists() || r.impact.Alters(w.Resource) || w.Resource == r.Test.Resource) {
			resources = append(resources, w.Resource)
		}
	}
	return resources
}

func (r Review) firstTriable() string {
	for _, w := range r.Plan.Writes {
		if model.Triable(w.Resource, w.After) {
			return w.Resource
		}
	}
	return model.SettingsResource
}

func (r Review) testFailed() bool {
	if r.Test.Report.Status != probe.Failure || !r.Test.Report.Known {
		return false
	}
	_, state := r.TestState()
	return state == TestCurrent
}

// DryRun has the appliance check the writes, in a transaction that is rolled back.
func (r Review) DryRun() *Flow[Outcome] {
	commit := &Commit{review: r, dryRun: true}
	return Read(r.session, "Having the appliance check the writes", func(ctx context.Context) (Outcome, error) {
		outcome := commit.Run(ctx, Observer{})
		if Expired(outcome.Result.Err) {
			return outcome, outcome.Result.Err
		}
		return outcome, nil
	})
}
