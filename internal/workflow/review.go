package workflow

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Review is a change as it is put to the person before the commit.
type Review struct {
	Change
	Plan model.Plan

	session *Session
}

// Prepare reviews a change. It first reads whatever the findings depend on and the draft lacks, so
// the review's draft may track more than the one that was given.
func (s *Session) Prepare(c Change) *Flow[Review] {
	return newFlow(s.Env, func(sc *script) (Review, error) {
		if s.Appliance.Incomplete(c.Draft) {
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

func (s *Session) review(c Change) Review {
	plan := c.Draft.Plan(s.Appliance.Situation())
	plan.NeedsMessage = plan.NeedsMessage || c.messageRequired
	if c.Foreign != "" {
		plan.Findings = slices.Insert(plan.Findings, 0, model.Finding{
			Severity: model.Risk,
			Label:    "Appliance",
			Cause:    c.Foreign,
			Fix:      "Go on only if it is the same appliance, renamed or at a new address.",
			Overall:  true,
		})
		slices.SortStableFunc(plan.Findings, func(a, b model.Finding) int { return cmp.Compare(b.Severity, a.Severity) })
	}
	return Review{Change: c, Plan: plan, session: s}
}

// Again reviews the same draft with another message, choice of guard or test.
func (r Review) Again(c Change) Review {
	c.Draft = r.Draft
	return r.session.review(c)
}

// Guarded reports whether a new login will have to confirm the commit. That is the default for a
// change of the login, and is on offer for any other.
func (r Review) Guarded() bool {
	if r.Guard != nil {
		return *r.Guard
	}
	return r.Plan.ChangesLogin()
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
	doubts := r.session.Appliance.WayBack(r.Plan).Doubts()
	return slices.Concat(r.Plan.Findings[:heavy], doubts, r.Plan.Findings[heavy:])
}

// LacksMessage reports whether the appliance requires a commit message that the change does not have.
func (r Review) LacksMessage() bool {
	return r.Plan.NeedsMessage && strings.TrimSpace(r.Message) == ""
}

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
	TestOutdated // the draft has changed since
	TestCurrent  // Change.Test is of this very draft
)

// TestState returns the resource that a login test of this change is about, and how far it has got.
func (r Review) TestState() (resource string, state TestState) {
	i := slices.IndexFunc(r.Plan.Writes, func(w model.Write) bool { return model.Triable(w.Resource, w.After) })
	if i < 0 {
		return model.SettingsResource, TestNotNeeded
	}
	w := r.Plan.Writes[i]
	switch {
	case w.Before.Exists() && !r.Plan.ChangesLogin():
		return w.Resource, TestNotNeeded
	case r.Test.Resource != w.Resource:
		return w.Resource, TestNotRun
	case !r.Test.Document.Equal(w.After):
		return w.Resource, TestOutdated
	}
	return w.Resource, TestCurrent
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
