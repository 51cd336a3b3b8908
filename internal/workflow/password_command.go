package workflow

import (
	"errors"
	"os"

	"github.com/spsauth/spsauth/internal/passcmd"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// PasswordCommand returns the command that prints a profile's password, or nil if it has none.
func PasswordCommand(p store.Profile) (*passcmd.Command, error) {
	switch {
	case p.PasswordCommand == "":
		return nil, nil
	case p.PasswordFile != "":
		return nil, Problem("both a password file and a password command were given",
			"Keep one of --password-file and --password-command, or of their SPSAUTH_ variables.")
	case p.PasswordEnv != "":
		return nil, Problem("both a password variable and a password command were given",
			"Keep one of --password-env and --password-command.")
	}
	return passcmd.Parse(p.PasswordCommand)
}

// runPasswordCommand returns a password or an error, so that no other password is tried in its place.
func (s *script) runPasswordCommand(login Login, p store.Profile) (model.Secret, error) {
	login.Command.Environ = s.withoutSecrets(os.Environ(), p)
	answer := s.step(Question{Kind: AskCommand, Login: login})
	return answer.Secret, answer.Err
}

// lastingCommand returns a password command that runs the same program in any folder, if it can.
func lastingCommand(line string) string {
	portable, _ := passcmd.Portable(line) // One that cannot be read is left out.
	return portable
}

// askToLogInAgain offers the password command in place of a question for the password. It runs anew, since
// the password may have changed, but never unasked, since it may put a prompt of its own.
func (s *Session) askToLogInAgain(sc *script, q Question) (Answer, error) {
	command, _ := PasswordCommand(s.Profile) // A mistake in it has stopped the first login.
	if command == nil || q.Kind != AskSecret {
		return sc.ask(q)
	}
	const typed = 1
	offer := q
	offer.Kind = AskChoice
	offer.Prompt = "Log in again with the password from " + command.Program() + "?"
	offer.Options = []string{"Log in", "Type the password"}
	q.Problem = nil
	for {
		answer, err := sc.ask(offer)
		if err != nil {
			return answer, err
		}
		if answer.Choice == typed {
			return sc.ask(q)
		}
		password, err := sc.runPasswordCommand(Login{Command: command, Fresh: true}, s.Profile)
		if err == nil || errors.Is(err, ErrCancelled) {
			return Answer{Secret: password}, err
		}
		offer.Problem = err
	}
}
