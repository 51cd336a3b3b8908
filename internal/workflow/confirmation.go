package workflow

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// GuardLimit is the sentence that every guarded commit comes with.
const GuardLimit = "The guard runs in this process, not on the appliance: if the process is killed, the change stays."

// Confirmation is the time in which a new login lets a guarded commit stay. It ends by itself:
// [Commit.Run] then reports the steps of the undoing, or returns. It is safe for concurrent use.
type Confirmation struct {
	commit *Commit
	guard  *appliance.Guard
}

// Deadline returns when the change is undone.
func (c *Confirmation) Deadline() time.Time { return c.guard.Deadline }

// Decided is closed once the change is known to stay or to be undone.
func (c *Confirmation) Decided() <-chan struct{} { return c.guard.Decided() }

// Undo puts the previous settings back now.
func (c *Confirmation) Undo() { c.guard.Reject(appliance.ByRequest) }

// GiveUp stops an undoing that is waiting for the lock or the network. The change then stays live.
func (c *Confirmation) GiveUp() { c.guard.GiveUp() }

// Caveat returns why a login would say nothing about the change, if so.
func (c *Confirmation) Caveat(login Login) string {
	if login.Certificate != "" {
		return ""
	}
	return c.commit.review.Plan.ProvesNothing(login.User)
}

// Flow asks for logins and tries them, until one succeeds or the person has the change undone.
// With nobody to ask, one login is tried, and its failure undoes the change at once.
// A refused password is never tried again unless it is typed again.
func (c *Confirmation) Flow() *Flow[None] {
	return newFlow(c.commit.review.session.Env, func(s *script) (None, error) {
		plan := c.commit.guard
		var refusal error
		if plan.confirmer != nil {
			refusal = c.try(s, plan.confirmer)
			if refusal == nil || c.over(refusal) {
				return None{}, nil
			}
			if !plan.mayAsk {
				c.guard.Reject("the new login as " + model.Printable(plan.confirmer.target.Account()) + " failed")
				return None{}, refusal
			}
		}
		return None{}, c.askUntilDecided(s, refusal)
	})
}

func (c *Confirmation) askUntilDecided(s *script, refusal error) error {
	session := c.commit.review.session
	question := Question{
		Kind:    AskLogin,
		Title:   "Confirm",
		Prompt:  "Confirm as",
		Login:   c.suggestion(),
		Problem: refusal,
	}
	if !model.Triable(model.SettingsResource, c.commit.review.Draft.Live(model.SettingsResource)) {
		var err error
		if question.Methods, err = s.loginMethods("Reading the login methods", session.Appliance.Target()); err != nil {
			return err
		}
	}
	if refusal != nil {
		question.Login.Password = model.Secret{}
	}
	for {
		answer, err := s.ask(question)
		if err != nil {
			return err
		}
		if answer.Undo {
			c.Undo()
			return nil
		}
		confirmer, err := session.credentials(s, answer.Login, Source{})
		if err == nil {
			err = c.try(s, confirmer)
		}
		if err == nil || c.decided() {
			return nil
		}
		question.Login = answer.Login
		question.Login.Password = model.Secret{}
		question.Login.Passphrase = model.Secret{}
		question.Problem = err
		if errors.Is(err, ErrCancelled) {
			question.Problem = nil
		}
	}
}

// suggestion is the likeliest to confirm: whoever was named, or else was last tried, or else committed.
func (c *Confirmation) suggestion() Login {
	review := c.commit.review
	named := c.commit.guard.named
	login := named
	if !login.named() {
		login = review.Test.Login
	}
	if !login.named() {
		login = review.session.ownLogin()
	}
	login.Method = cmp.Or(named.Method, review.session.Profile.LoginMethod)
	return login
}

// try logs in on a new connection. With nobody to ask, it waits for an appliance that cannot be
// reached, since no password has been sent to that.
func (c *Confirmation) try(s *script, confirmer *credentials) error {
	return s.do("Logging in on a new connection", func(ctx context.Context) error {
		for {
			err := c.guard.Confirm(ctx, confirmer.target, confirmer.password)
			if c.commit.guard.mayAsk || !errors.Is(err, sps.ErrUnreachable) {
				return err
			}
			select {
			case <-time.After(time.Second):
			case <-c.Decided():
				return err
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	})
}

// over reports whether a login failed only because the confirmation has ended.
func (c *Confirmation) over(err error) bool {
	return c.decided() || errors.Is(err, ErrCancelled) || !time.Now().Before(c.Deadline())
}

func (c *Confirmation) decided() bool {
	select {
	case <-c.Decided():
		return true
	default:
		return false
	}
}
