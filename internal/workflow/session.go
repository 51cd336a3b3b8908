package workflow

import (
	"context"
	"errors"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Session is a login on one appliance.
type Session struct {
	*Env
	Appliance *appliance.Appliance
	Profile   store.Profile // as it was connected with, the answers to any questions included

	// refusedAdmin holds the passwords of admin that were refused for the way back. Only flows touch it.
	refusedAdmin []model.Secret
}

// Close forgets the login.
func (s *Session) Close() { s.Appliance.Close() }

// ReadOnly reports whether the session may send nothing but GET.
func (s *Session) ReadOnly() bool { return s.Appliance.Target().ReadOnly }

// Title names the appliance, with the profile that led to it. It is safe to print.
func (s *Session) Title() string {
	if s.Profile.Name == "" {
		return s.Appliance.Name()
	}
	return model.Printable(s.Profile.Name) + " (" + s.Appliance.Name() + ")"
}

func (s *Session) writable() error {
	if s.ReadOnly() {
		return Problem(s.Title()+" is open in read-only mode; nothing was changed",
			"Leave out --read-only and SPSAUTH_READ_ONLY, or use a profile that is not read-only.")
	}
	return nil
}

// Opened is what editing starts from.
type Opened struct {
	Draft      model.Draft
	HasObjects bool             // the login settings are separate objects, as from firmware 7
	Unlisted   map[string]error // collections that could not be listed for a pick-list
}

// Open reads the login settings. Unless they are needed, an account that may not read them gets a
// draft without them.
func (s *Session) Open(ctx context.Context, settingsNeeded bool) (Opened, error) {
	draft, err := s.Appliance.Open(ctx)
	if err != nil && (settingsNeeded || !errors.Is(err, sps.ErrForbidden)) {
		return Opened{}, err
	}
	opened := Opened{HasObjects: s.Appliance.HasObjects(ctx, draft), Unlisted: map[string]error{}}
	const lists = model.TrustedCACollection
	opened.Draft, opened.Unlisted[lists] = s.Appliance.Offering(ctx, draft, lists)
	return opened, nil
}

// LogInAgain starts a new login session for the same account, after the last one has ended.
func (s *Session) LogInAgain() *Flow[None] {
	return newFlow(s.Env, func(sc *script) (None, error) { return None{}, s.logInAgain(sc) })
}

func (s *Session) logInAgain(sc *script) error {
	target := s.Appliance.Target()
	account := model.Printable(target.Account())
	question := Question{
		Kind:   AskSecret,
		Title:  "Log in again",
		Why:    []string{"The login session of " + account + " has ended. Your draft is kept."},
		Label:  "Password",
		Verb:   "log in",
		Prompt: "The login session has ended. Password of " + account,
	}
	if target.Certificate != nil {
		question.Kind = AskChoice
		question.Prompt = "Log in again with your certificate?"
		question.Options = []string{"Log in"}
	}
	for {
		answer, err := s.askToLogInAgain(sc, question)
		if err != nil {
			return err
		}
		err = sc.do("Logging in", func(ctx context.Context) error { return s.Appliance.Login(ctx, answer.Secret) })
		if err == nil || errors.Is(err, ErrCancelled) {
			return err
		}
		question.Problem = err
	}
}

// Read is a flow of one piece of work on the appliance. If the login session has ended, it asks for
// a new login and does the work again.
func Read[T any](s *Session, doing string, run func(context.Context) (T, error)) *Flow[T] {
	return newFlow(s.Env, func(sc *script) (T, error) { return read(s, sc, doing, run) })
}

func read[T any](s *Session, sc *script, doing string, run func(context.Context) (T, error)) (T, error) {
	for {
		result, err := fetch(sc, doing, run)
		if !Expired(err) || !s.Attended {
			return result, err
		}
		if err := s.logInAgain(sc); err != nil {
			return result, err
		}
	}
}
