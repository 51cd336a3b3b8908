package workflow

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const retryLoginFix = "Fix the password, the certificate or the account, then run the audit once with --retry-bind."

// LoginGuard keeps an audit that a scheduler repeats from locking its account on the appliance.
//
// A person at a terminal is never held up. Their login is not recorded, so that a typing mistake stops no job.
// Nor does it clear a record without Retry, as it says nothing of the password that the job has.
type LoginGuard struct {
	Retry bool      // try a login that was refused before, and clear its record if it works
	Began time.Time // a refusal after it is not tried again, even with Retry
}

// heldLogin is the error of a login that was not tried, because of a recorded refusal.
type heldLogin struct{ error }

func (h heldLogin) Unwrap() error { return h.error }

// guardedLogin is one login under a [LoginGuard].
type guardedLogin struct {
	LoginGuard
	attended bool
	origin   string
	account  string
	record   store.RefusalRecord
}

// logIn calls try, unless the login has been refused before. The warning, if any, is for a login that worked.
// A nil guard only calls try.
func (g *LoginGuard) logIn(
	ctx context.Context, e *Env, target appliance.Target, try func() error,
) (warning string, err error) {
	if g == nil {
		return "", try()
	}
	origin, err := sps.ParseAddress(target.Address)
	if err != nil {
		return "", err
	}
	kind := "password"
	if target.Certificate != nil {
		kind = "certificate"
	}
	l := guardedLogin{
		LoginGuard: *g,
		attended:   e.Attended,
		origin:     origin,
		account:    target.Account(),
		record:     e.Store.LoginRecord(origin, target.LoginMethod, kind, strings.ToLower(target.Account())),
	}
	if l.attended && !l.Retry {
		return l.reminder(), try()
	}
	return l.onRecord(ctx, try)
}

// reminder tells a person that their job is still stopped.
func (l guardedLogin) reminder() string {
	earlier, recorded, err := l.record.Read()
	if err != nil || !recorded {
		return "" // A record that cannot be read is the job's error.
	}
	return l.describe(earlier) + ", so audits without a terminal do not try it. " + retryLoginFix
}

func (l guardedLogin) describe(r store.Refusal) string {
	return "the appliance refused the login of " + model.Printable(l.account) + " on " + refusalTime(r)
}

func (l guardedLogin) onRecord(ctx context.Context, try func() error) (warning string, err error) {
	unlock, err := lockRecord(ctx, l.record,
		"no login was tried, because another spsauth has been logging in as "+l.account+" for too long")
	if err != nil {
		return "", err
	}
	if unlock != nil {
		defer unlock()
	}

	earlier, recorded, err := l.record.Read()
	switch {
	case err != nil:
		return "", heldLogin{
			fmt.Errorf("no login was tried, because it is not known whether an earlier one was refused: %w", err),
		}
	case recorded && (!l.Retry || earlier.Time.After(l.Began)):
		cause := l.describe(earlier) + "; it is not tried again, so that the account is not locked"
		return "", heldLogin{Problem(cause, retryLoginFix)}
	}

	err = try()
	switch {
	case errors.Is(err, sps.ErrBadCredentials) && !l.attended:
		return "", l.recordRefusal(err)
	case err == nil && recorded:
		if err := l.record.Clear(); err != nil {
			return "the login works again, but the record of its refusal could not be removed. " + Sentences(err), nil
		}
	}
	return "", err
}

// recordRefusal returns the refusal's error, with what later runs will do.
func (l guardedLogin) recordRefusal(refusal error) error {
	cause, fix := Explain(refusal)
	err := l.record.Write(store.Refusal{Origin: l.origin, User: l.account, Time: time.Now().UTC()})
	if err != nil {
		fix += " The refusal could not be recorded, so the next audit will try again and may lock the account. " +
			Sentences(err)
	} else {
		fix += " Later audits without a terminal do not try this login again, until you pass --retry-bind."
	}
	return refusedLogin{problem{cause, fix}}
}

// refusedLogin is an [sps.ErrBadCredentials] with a fix of its own.
type refusedLogin struct{ told problem }

func (r refusedLogin) Error() string        { return r.told.cause }
func (r refusedLogin) Unwrap() error        { return r.told }
func (r refusedLogin) Is(target error) bool { return target == sps.ErrBadCredentials }
