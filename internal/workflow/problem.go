package workflow

import (
	"errors"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// problem is an error that knows its own fix.
type problem struct{ cause, fix string }

func (p problem) Error() string { return p.cause }

// Problem returns an error that [Explain] gives a fix for. The fix may be empty.
func Problem(cause, fix string) error { return problem{cause, fix} }

// Explain puts any error into words for a person: what happened, and what to do about it if that is
// known. Both are safe to print.
func Explain(err error) (cause, fix string) {
	if conversion, ok := errors.AsType[*certs.ConversionError](err); ok {
		return conversion.Sentences()
	}
	if p, ok := errors.AsType[problem](err); ok {
		return model.Printable(appliance.Plain(err)), model.Printable(p.fix)
	}
	return appliance.Explain(err)
}

// Sentences is [Explain] as running text.
func Sentences(err error) string {
	cause, fix := Explain(err)
	return strings.TrimSpace(appliance.Sentence(cause) + " " + fix)
}

// Expired reports whether an error is the end of the login session, which [Session.LogInAgain] fixes.
func Expired(err error) bool { return errors.Is(err, sps.ErrSessionExpired) }
