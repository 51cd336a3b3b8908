// Package setup is the guided set-up: its questions and their order, for the screen and for plain
// lines alike. It fills an ordinary draft, and leaves every rule to the catalogue and the login test.
package setup

import (
	"context"
	"crypto/x509"
	"maps"
	"slices"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// Unavailable says why there is no guided set-up on firmware 7 and later.
const Unavailable = "The guided set-up cannot run on this firmware: " +
	"it keeps login methods in objects whose fields are not documented. " +
	"The editor can change them, and can add an LDAP server."

// Surroundings are what the guide needs besides its draft.
type Surroundings struct {
	Situation model.Situation
	Network   probe.Network

	// CAList returns the body of the draft's trusted CA list, which is absent if it cannot be read.
	CAList func(context.Context, model.Draft) model.Value
	// Compare says who gains and loses access by a draft. settings are its own, with the secrets that were
	// typed for tests. An error is whole sentences. Compare may be nil.
	Compare func(ctx context.Context, draft model.Draft, settings model.Value) (people.Effect, error)
	// Hints are a demo's values, as [Demo.Hints] makes them.
	Hints map[string]string
}

// Guide is a set-up at one of its steps. Methods return a new Guide, so the slow [Guide.Next] can
// run while the old one is on screen.
type Guide struct {
	Surroundings
	Draft model.Draft

	Report   probe.Report // of the login test, once it has run
	Verified model.Value  // the settings that the login test ran on
	Affected *Affected    // nil unless the people have been looked up

	position     int                    // an index into steps(), or its length at the end
	startedOver  bool                   // Resume has gone back to the first step
	answers      map[string]model.Value // to the guide's own questions, by key
	answerErrors []model.Finding
	failure      *probe.Report // of the server test that stopped this step
	failedInput  model.Value   // what had been entered when it failed

	directory         directoryFacts
	peopleErr         error               // why Affected is nil, if the lookup failed
	sampleCertificate []*x509.Certificate // a user's chain, own certificate first
	addedUsers        []string            // their resources
	addedCAList       model.Value         // a reference
	rulesPreset       bool                // the suggested password rules have been filled in
}

// step is one page of questions. Any of its functions may be nil.
type step struct {
	id, title, why string
	doing          string // names the work that going on from here waits for

	applies func(Guide) bool
	notes   func(Guide) []Note
	rows    func(Guide) []model.Row

	// onEnter prepares the step. It does not run when the user comes back from a later one.
	onEnter func(context.Context, Guide) Guide
	// onLeave runs before going on. If it sets answerErrors or failure, the guide stays.
	onLeave func(context.Context, Guide) Guide
}

func steps() []step {
	return slices.Concat([]step{whereStep()}, directorySteps(), methodSteps(), closingSteps())
}

func (s step) appliesTo(g Guide) bool { return s.applies == nil || s.applies(g) }

// New starts at the first step. The draft must track the settings and should track the local accounts.
func New(draft model.Draft, in Surroundings) Guide { return Guide{Surroundings: in, Draft: draft} }

// Resume takes over a draft that may have been edited elsewhere. Another kind of login has other
// steps, so the guide then starts over, with its answers kept.
func (g Guide) Resume(draft model.Draft) Guide {
	before := g.login()
	g.Draft = draft
	if g.login() != before {
		g.startedOver = g.startedOver || g.position > 0
		return g.moveTo(0)
	}
	return g
}

// Done reports whether the last step is finished, so that the review is next.
func (g Guide) Done() bool { return g.position == len(steps()) }

// Next does the step's work and goes on, and reports whether it got further. If not, the page says why.
//
// After a server test has failed, a second Next with nothing changed goes on untested, because the
// appliance may reach a server that this machine cannot. A refused secret has to be changed first.
func (g Guide) Next(ctx context.Context) (Guide, bool) {
	g.answerErrors = nil
	if g.Done() {
		return g, true
	}
	if g.Page().Blocked() {
		return g, false
	}
	unchangedSinceFailure := g.failure != nil && g.failedInput.Equal(g.input())
	if unchangedSinceFailure && g.secretRefused() {
		return g, false // Each later step would send it again, and lock the account.
	}
	g.failure = nil

	onLeave := steps()[g.position].onLeave
	if onLeave != nil && !unchangedSinceFailure {
		g = onLeave(ctx, g)
		if g.failure != nil || len(g.answerErrors) > 0 {
			g.failedInput = g.input()
			return g, false
		}
	}
	return g.enterNextStep(ctx), true
}

func (g Guide) enterNextStep(ctx context.Context) Guide {
	all := steps()
	g.startedOver = false
	g.position++
	for !g.Done() && !all[g.position].appliesTo(g) {
		g.position++
	}
	if g.Done() || all[g.position].onEnter == nil {
		return g
	}
	return all[g.position].onEnter(ctx, g)
}

// Back returns to the step before, with everything kept, and reports whether there is one.
func (g Guide) Back() (Guide, bool) {
	for i, s := range slices.Backward(steps()[:g.position]) {
		if s.appliesTo(g) {
			return g.moveTo(i), true
		}
	}
	return g, false
}

func (g Guide) moveTo(position int) Guide {
	g.position = position
	g.answerErrors = nil
	g.failure = nil
	return g
}

func (g Guide) secretRefused() bool { return g.failure != nil && g.failure.SecretRefused }

// input is everything that has been entered, to tell whether any of it has changed.
func (g Guide) input() model.Value {
	settings := g.settings()
	if g.secretRefused() {
		// Another base DN does not fix a password, so it does not count as a change.
		settings = settings.With(path(userBaseField), model.Value{}).With(path(groupBaseField), model.Value{})
	}
	all := []model.Value{settings}
	for _, key := range slices.Sorted(maps.Keys(g.answers)) {
		all = append(all, g.answers[key])
	}
	return model.List(all...)
}
