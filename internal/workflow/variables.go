package workflow

import (
	"maps"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/internal/store"
)

// NoteSecretVariable records that a settings file takes secrets from variables, which no other program
// then gets.
func (e *Env) NoteSecretVariable(names ...string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.secretVariables == nil {
		e.secretVariables = map[string]bool{}
	}
	for _, name := range names {
		e.secretVariables[name] = true
	}
}

func (e *Env) secretFromVariable(name string) string {
	e.NoteSecretVariable(name)
	return e.Getenv(name)
}

// WithoutSecrets returns an environment for another program: without spsauth's own variables for
// passwords, nor those that a profile or a loaded file names.
func (s *Session) WithoutSecrets(environ []string) []string {
	return s.withoutSecrets(environ, s.Profile)
}

func (e *Env) withoutSecrets(environ []string, used store.Profile) []string {
	secret := []string{certs.PassphraseVariable, used.PasswordEnv}
	profiles, _, _ := e.Store.Profiles() // A file that cannot be read has led to no password.
	for _, profile := range profiles {
		secret = append(secret, profile.PasswordEnv)
	}
	e.mu.Lock()
	secret = slices.AppendSeq(secret, maps.Keys(e.secretVariables))
	e.mu.Unlock()

	return slices.DeleteFunc(slices.Clone(environ), func(entry string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(entry), "=") // Windows ignores case.
		own := strings.HasPrefix(name, "SPSAUTH_") && strings.Contains(name, "PASSWORD")
		return own || slices.ContainsFunc(secret, func(s string) bool { return s != "" && strings.EqualFold(s, name) })
	})
}
