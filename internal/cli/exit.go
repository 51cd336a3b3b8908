package cli

import (
	"errors"
	"fmt"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
)

// The exit codes. Scripts rest on them.
const (
	exitDone   = 0
	exitFailed = 2 // the appliance is as it was
)

// hinted is an error that knows its own fix.
type hinted struct{ cause, fix string }

func (h hinted) Error() string { return h.cause }

func problem(cause, fix string) error { return hinted{cause, fix} }

// exit is the one place where an error becomes a message and an exit code.
func (env *Environment) exit(err error) int {
	if err == nil {
		return exitDone
	}
	cause, fix := appliance.Explain(err)
	if h := (hinted{}); errors.As(err, &h) {
		cause, fix = model.Printable(err.Error()), h.fix
	}
	fmt.Fprintln(env.Err, "spsauth: "+cause)
	if fix != "" {
		fmt.Fprintln(env.Err, "hint: "+fix)
	}
	return exitFailed
}
