package workflow

import (
	"context"
	"crypto/tls"
	"errors"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/setup"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// ErrNoSetup means that the guided set-up cannot run on this firmware.
var ErrNoSetup = Problem(setup.Unavailable,
	"Use the editor's Login tab, or the commands get and apply with --resource.")

// StartSetup reads what the guided set-up needs, and returns it at its first step. The guide's draft
// is the one given, with the local users and groups. hints are a demo's values, or nil.
func (s *Session) StartSetup(draft model.Draft, hints map[string]string) *Flow[setup.Guide] {
	return newFlow(s.Env, func(sc *script) (setup.Guide, error) {
		if model.LoginOf(draft.Live(model.SettingsResource)).Method == "" {
			return setup.Guide{}, ErrNoSetup
		}
		if err := s.writable(); err != nil {
			return setup.Guide{}, err
		}
		connected := s.Appliance
		readAccess := func(ctx context.Context) (appliance.Listing, error) { return connected.ReadAccess(ctx, nil) }
		listing, err := read(s, sc, "Reading the appliance's groups", readAccess)
		if err != nil {
			return setup.Guide{}, err
		}
		return setup.New(listing.Into(draft), setup.Surroundings{
			Situation: connected.Situation(),
			Network:   s.Network,
			CAList:    connected.CAList,
			Compare:   s.compareForSetup,
			Hints:     hints,
		}), nil
	})
}

func (s *Session) compareForSetup(ctx context.Context, draft model.Draft, settings model.Value) (people.Effect, error) {
	result, err := testedDraft{draft: draft, resource: model.SettingsResource, settings: settings}.compare(ctx, s, nil)
	if err != nil {
		return people.Effect{}, errors.New(Sentences(err))
	}
	return result.Effect, nil
}

// FromSetup returns the change with the draft, the test and the people of a guide that is done.
// Its commit is always guarded, and the test user is offered for the confirmation.
func (c Change) FromSetup(guide setup.Guide) Change {
	user, password, certificate := guide.Person()
	c = c.With(guide.Draft)
	c.Guard = new(true)
	c.Test = TestResult{
		Resource: model.SettingsResource,
		Document: guide.Verified,
		Report:   guide.Report,
		Login:    Login{User: user, Password: password, Certificate: certificate},
		draft:    guide.Draft.Replace(model.SettingsResource, guide.Verified),
	}
	affected := guide.Affected
	if affected != nil {
		c.People = &AccessResult{
			Effect:   affected.Effect,
			resource: model.SettingsResource,
			draft:    affected.Draft,
			unasked:  true,
		}
	}
	return c
}

// SetupApproval returns the approval for a guided set-up that is answered line by line. The test
// user confirms it unasked, if they can log in with what was given. A password that may hold
// a one-time code is only offered to someone at a terminal; piped answers have no line for that question.
func SetupApproval(ctx context.Context, c Change, atTerminal bool) Approval {
	approval := Approval{ConfirmWithin: DefaultConfirmWithin}
	login := c.Test.Login
	if login.Certificate != "" {
		read := func() (*tls.Certificate, error) { return certs.KeyPair(login.Certificate, "", model.Secret{}) }
		if _, err := userfile.Await(ctx, read); err == nil {
			approval.Confirmer = login
		}
	} else if !login.Password.Empty() && (!atTerminal || !c.Test.mayHaveSpentCode(login)) {
		approval.Confirmer = login
	}
	return approval
}

// ResumeSetup asks whether to go back to the questions, after the commit of a guided set-up did not
// stay. If so, it returns the guide at its last step, with every answer and on today's live.
// The outcome is empty if it never came to a commit. One that needs attention ends the set-up.
func (s *Session) ResumeSetup(guide setup.Guide, outcome Outcome) *Flow[setup.Guide] {
	return newFlow(s.Env, func(sc *script) (setup.Guide, error) {
		if err := outcome.Unsettled(); err != nil {
			return guide, err
		}
		draft := guide.Draft
		if outcome.Verdict.WentBack() {
			draft = outcome.Change.Draft
		}
		const quit = 1
		answer, err := sc.ask(Question{
			Kind:    AskChoice,
			Title:   "Guided set-up",
			Prompt:  "Your answers are kept. Go back to them, or quit and lose them?",
			Options: []string{"Go back", "Quit"},
		})
		if err == nil && answer.Choice == quit {
			err = ErrCancelled
		}
		if err != nil {
			return guide, err
		}
		if draft, err = s.reload(sc, draft); err != nil {
			return guide, err
		}
		guide, _ = guide.Resume(draft).Back()
		return guide, nil
	})
}
