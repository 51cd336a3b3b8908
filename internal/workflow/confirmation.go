package workflow

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// GuardLimit is the sentence that every guarded commit comes with.
const GuardLimit = "Leave spsauth running: the appliance cannot undo this by itself. " +
	"If spsauth is killed, the change stays."

// spentCode comes with a password that the login test has used.
const spentCode = "The test has used this password. If it has a one-time code, type it anew."

// mayHaveSpentCode reports whether a login's password went to a directory or a RADIUS server in this test.
func (t TestResult) mayHaveSpentCode(login Login) bool {
	tested := model.LoginOf(t.Document)
	sent := (tested.Directory || tested.Method == "radius") && login.User != model.Admin
	used := t.Report.PasswordAccepted || sent && !t.Login.Password.Empty()
	return used && login.User == t.Login.User && !login.Password.Empty()
}

// Extension is how much longer the countdown runs each time that the person asks.
const Extension = 2 * time.Minute

// Confirmation is the time in which a new login lets a guarded commit stay. It ends by itself:
// [Commit.Run] then reports the steps of the undoing, or returns. It is safe for concurrent use.
type Confirmation struct {
	commit *Commit
	guard  *appliance.Guard
	began  time.Time
}

// Deadline returns when the change is undone.
func (c *Confirmation) Deadline() time.Time { return c.guard.Deadline() }

// Countdown returns the time that is left, and all that there has been.
func (c *Confirmation) Countdown() (left, total time.Duration) {
	return c.guard.Left(), c.Deadline().Sub(c.began)
}

// Extend adds [Extension] to the countdown, unless it has run out.
func (c *Confirmation) Extend() { c.guard.Extend(Extension) }

// Decided is closed once the change is known to stay or to be undone.
func (c *Confirmation) Decided() <-chan struct{} { return c.guard.Decided() }

// Undo puts the previous settings back now.
func (c *Confirmation) Undo() { c.guard.Reject(appliance.ByRequest) }

// GiveUp stops an undoing that is waiting. The change may then stay live.
func (c *Confirmation) GiveUp() { c.guard.GiveUp() }

// Caveat returns why a login would say nothing about the change, if so.
func (c *Confirmation) Caveat(login Login) string {
	login.Method = cmp.Or(login.Method, c.commit.review.session.Appliance.Target().LoginMethod)
	return c.commit.review.impact.Misses(login.wayIn(c.commit.guard.methods))
}

// Flow asks for logins and tries them, until one lets the change stay or the person has it undone.
// With nobody to ask, one login is tried, and its failure undoes the change at once.
// A refused password is never tried again unless it is typed again.
func (c *Confirmation) Flow() *Flow[None] {
	return newFlow(c.commit.review.session.Env, func(s *script) (None, error) {
		plan := c.commit.guard
		if plan.confirmer == nil {
			return None{}, c.askUntilDecided(s, nil)
		}
		if c.commit.review.Test.mayHaveSpentCode(plan.suggested) {
			s.tell(Info, "The test's password is tried again. If a one-time code in it is refused, type it anew.")
		}
		refusal := c.confirmAs(s, plan.confirmer)
		switch {
		case c.decided():
			return None{}, nil
		case errors.Is(refusal, ErrCancelled):
			return None{}, refusal
		case plan.mayAsk:
			return None{}, c.askUntilDecided(s, refusal)
		}
		c.guard.Reject("the new login as " + model.Printable(plan.confirmer.target.Account()) + " failed")
		return None{}, refusal
	})
}

func (c *Confirmation) askUntilDecided(s *script, refusal error) error {
	session := c.commit.review.session
	plan := c.commit.guard
	question := Question{
		Kind:    AskLogin,
		Title:   "Confirm",
		Prompt:  "Confirm as",
		Login:   plan.suggested,
		Methods: plan.methods,
	}
	if refusal != nil {
		question.Problem = refusal
		question.Login.Password = model.Secret{}
	}
	for !c.decided() {
		question.Why = nil
		if c.commit.review.Test.mayHaveSpentCode(question.Login) {
			question.Why = []string{spentCode}
		}
		answer, err := s.ask(question)
		question.Problem = nil
		switch {
		case err != nil:
			return err
		case answer.Undo:
			c.Undo()
		case answer.Extend:
			c.Extend()
			s.tell(Info, "It is now undone at "+c.Deadline().Format(time.TimeOnly)+".")
		default:
			confirmer, err := session.credentials(s, answer.Login, Source{})
			if err == nil {
				err = c.confirmAs(s, confirmer)
			}
			if !errors.Is(err, ErrCancelled) {
				question.Problem = err
			}
			if question.Problem != nil {
				c.forgetTestedPassword(answer.Login.Password)
			}
			question.Login = answer.Login
			question.Login.Password = model.Secret{}
			question.Login.Passphrase = model.Secret{}
		}
	}
	return nil
}

// forgetTestedPassword keeps a password that failed here from being offered at the next commit.
func (c *Confirmation) forgetTestedPassword(failed model.Secret) {
	review := c.commit.review
	review.session.memory.forget(review.testedRecipient(), model.Password(failed), false)
}

// confirmAs tries a login, and lets the change stay if that works and the person does not object.
func (c *Confirmation) confirmAs(s *script, confirmer *credentials) error {
	unproven, err := fetch(s, "Logging in on a new connection", func(ctx context.Context) ([]string, error) {
		return c.try(ctx, confirmer)
	})
	if err != nil {
		return err
	}
	unproven = withCaveat(unproven, caveatOf(c.commit.review.impact, confirmer.wayIn(c.commit.guard.methods)))
	if len(unproven) > 0 && c.commit.guard.asksBeforeKeeping {
		const keep = 1
		answer, err := s.ask(Question{
			Kind:    AskChoice,
			Title:   "Not proven",
			Why:     append([]string{"The login worked, but it does not show that the change is right."}, unproven...),
			Prompt:  "Keep the change all the same?",
			Options: []string{"Try another login", "Keep it"},
		})
		if err != nil || answer.Choice != keep {
			return ErrCancelled
		}
	}
	return c.guard.Keep(unproven)
}

// caveatOf returns why a login that works does not prove a change, if so.
func caveatOf(change impact.Impact, login impact.Login) string {
	return cmp.Or(change.Misses(login), change.Standby())
}

func withCaveat(unproven []string, caveat string) []string {
	if caveat == "" {
		return unproven
	}
	return append([]string{caveat}, unproven...)
}

// try logs in. With nobody to ask, it waits for an appliance that cannot be reached or is still
// starting, since no password has been checked by that.
func (c *Confirmation) try(ctx context.Context, confirmer *credentials) ([]string, error) {
	clock := c.commit.review.session.Appliance.Clock()
	for {
		unproven, err := c.guard.TryLogin(ctx, confirmer.target, confirmer.password)
		away := errors.Is(err, sps.ErrUnreachable) || errors.Is(err, sps.ErrBooting)
		if c.commit.guard.mayAsk || !away {
			return unproven, err
		}
		if err := clock.Sleep(ctx, time.Second); err != nil {
			return nil, err
		}
	}
}

func (c *Confirmation) decided() bool {
	select {
	case <-c.Decided():
		return true
	default:
		return false
	}
}
