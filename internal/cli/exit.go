package cli

import (
	"errors"
	"strings"

	"github.com/spf13/pflag"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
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

// hinted is an error that knows its own fix.
type hinted struct{ cause, fix string }

func (h hinted) Error() string { return h.cause }

func problem(cause, fix string) error { return hinted{cause, fix} }

func explain(err error) (cause, fix string) {
	if h, ok := errors.AsType[hinted](err); ok {
		return model.Printable(err.Error()), model.Printable(h.fix)
	}
	return appliance.Explain(err)
}

// flagMistake words an error in the flags without the text that was given, which may be a password.
func flagMistake(err error) string {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if kind := invalid.GetFlag().Value.Type(); kind == "bool" || kind == "duration" {
			return "--" + invalid.GetFlag().Name + " needs a " + kind + ", such as " + map[string]string{"bool": "false", "duration": "30s or 2m"}[kind]
		}
		return "--" + invalid.GetFlag().Name + ": " + invalid.Unwrap().Error()
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() != "" {
		return "unknown flag: -" + unknown.GetSpecifiedName()
	}
	return err.Error()
}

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
	case errors.Is(err, sps.ErrLocked), errors.Is(err, sps.ErrConflict), errors.Is(err, appliance.ErrMoved):
		return exitBusy
	}
	return exitFailed
}

// exit is the one place where an error becomes a message and an exit code.
func (env *Environment) exit(err error) int {
	env.complain("spsauth", err)
	return int(statusOf(err))
}

func (env *Environment) complain(who string, err error) {
	if _, said := errors.AsType[status](err); err == nil || said {
		return
	}
	cause, fix := explain(err)
	env.say(who + ": " + cause)
	if fix != "" {
		env.say("hint: " + fix)
	}
}

// warn reports an error that does not stop the command.
func (env *Environment) warn(err error) {
	cause, fix := explain(err)
	env.say(strings.TrimSpace("warning: " + cause + " " + fix))
}
