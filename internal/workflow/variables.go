package workflow

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/certs"
)

// NoteSecretVariable records that a settings file takes a secret from a variable.
func (e *Env) NoteSecretVariable(name string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !slices.Contains(e.secretVariables, name) {
		e.secretVariables = append(e.secretVariables, name)
	}
}

func (e *Env) secretFromVariable(name string) string {
	e.NoteSecretVariable(name)
	return e.Getenv(name)
}

// WithoutSecrets returns an environment for another program: without spsauth's own variables for
// passwords, nor those that a profile or a loaded file names.
func (s *Session) WithoutSecrets(environ []string) []string {
	secret := []string{certs.PassphraseVariable, s.Profile.PasswordEnv}
	profiles, _, _ := s.Store.Profiles() // A file that cannot be read has led to no password.
	for _, profile := range profiles {
		secret = append(secret, profile.PasswordEnv)
	}
	s.mu.Lock()
	secret = append(secret, s.secretVariables...)
	s.mu.Unlock()

	return slices.DeleteFunc(slices.Clone(environ), func(entry string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(entry), "=") // Windows ignores case.
		own := strings.HasPrefix(name, "SPSAUTH_") && strings.Contains(name, "PASSWORD")
		return own || slices.ContainsFunc(secret, func(s string) bool { return s != "" && strings.EqualFold(s, name) })
	})
}
