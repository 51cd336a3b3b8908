package workflow

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// PasswordVariable holds the password of the first login, unless a profile names another.
const PasswordVariable = "SPSAUTH_PASSWORD"

// Env is what every flow takes from the process. It is safe for concurrent use.
type Env struct {
	Store   store.Store   // with the zero Store, nothing is kept
	Network probe.Network // for the login test
	Timeout time.Duration // for each request to an appliance
	Debug   io.Writer     // gets a line for each request; may be nil
	Getenv  func(string) string
	Clock   appliance.Clock // nil for the system's

	// Attended says that there is a person to ask. Otherwise a flow has no questions.
	Attended bool
	// Demo says that the appliance ends with this process, so that no later command can reach it.
	Demo bool
	// ShowsPeople has every review work out who gains and loses access among local users. Commands leave it
	// off, as the lock-out risk that comes with it would stop scripts that work.
	ShowsPeople bool

	mu      sync.Mutex
	trusted map[string]string // fingerprints that the person has accepted, by origin

	secretVariables map[string]bool // those that loaded files have named

	memory secretMemory

	binding sync.Mutex // has the audit's binds take turns where no lock file can
}

// Source says where a secret can be read: in a file or, without one, in a variable.
type Source struct{ File, Variable string }

// ProfilePassword returns the password that a profile points to, which is empty if it points to none.
func (e *Env) ProfilePassword(ctx context.Context, p store.Profile) (model.Secret, error) {
	password, err := e.read(ctx, Source{File: p.PasswordFile, Variable: p.PasswordEnv})
	if err != nil {
		return password, fmt.Errorf("password file: %w", err)
	}
	return password, nil
}

func (e *Env) read(ctx context.Context, from Source) (model.Secret, error) {
	return userfile.Await(ctx, func() (model.Secret, error) {
		return userfile.SecretFrom(from.File, from.Variable, e.Getenv)
	})
}

// readSecret reads a secret that a server will be asked about, where a wrong try may count towards
// a lock-out.
func (s *script) readSecret(from Source) (model.Secret, error) {
	if from == (Source{}) {
		return model.Secret{}, nil
	}
	secret, err := fetch(s, "Reading", func(ctx context.Context) (model.Secret, error) { return s.read(ctx, from) })
	if padded(secret) {
		s.tell(Warning, "the secret in "+cmp.Or(from.File, from.Variable)+" "+paddedRemark)
	}
	return secret, err
}

const paddedRemark = "starts or ends with a space or an extra line, which counts as part of it"

func padded(secret model.Secret) bool {
	plain := secret.Reveal()
	return plain != strings.TrimSpace(plain)
}
