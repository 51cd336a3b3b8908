package cli

import (
	"errors"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/sps"
)

// status is an exit code. As an error it ends a command that has already said why. Scripts rest on
// the numbers.
type status int

const (
	exitDone    status = 0
	exitNo      status = 1 // the answer is no
	exitFailed  status = 2 // the appliance is as it was
	exitBusy    status = 3 // locked, or changed meanwhile
	exitUnknown status = 4
	exitPartly  status = 5 // changed, but not as asked
)

func (status) Error() string { return "the command did not succeed" }

// ExitCode returns the exit code of a command that ends with an error, or with nil.
func ExitCode(err error) int { return int(statusOf(err)) }

// statusOf is the one place where an error becomes an exit code.
func statusOf(err error) status {
	if s, ok := errors.AsType[status](err); ok {
		return s
	}
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, appliance.ErrUnknown):
		return exitUnknown
	case errors.Is(err, appliance.ErrNotRestored), errors.Is(err, appliance.ErrDiffers):
		return exitPartly
	case errors.Is(err, appliance.ErrGuardRunning):
		return exitBusy
	case errors.Is(err, sps.ErrLocked), errors.Is(err, sps.ErrConflict), errors.Is(err, appliance.ErrMoved):
		return exitBusy
	}
	return exitFailed
}

// tell prints an error unless that has been done, and returns its exit code.
func (p *program) tell(err error) status {
	_, told := errors.AsType[status](err)
	if err != nil && !told {
		p.console.Complain("spsauth", err)
	}
	return statusOf(err)
}
