package workflow

import (
	"os"

	"github.com/spsauth/spsauth/internal/passcmd"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/model"
)

// AskCommand has the front end lend the terminal to the question's Login.Command, and answer with
// what that returns in Answer.Secret. It needs no person, so even an unattended flow puts it.
const AskCommand = AskLogin + 1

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
func (s *script) runPasswordCommand(command *passcmd.Command, p store.Profile) (model.Secret, error) {
	command.Environ = s.withoutSecrets(os.Environ(), p)
	answer := s.step(Question{Kind: AskCommand, Login: Login{Command: command}})
	return answer.Secret, answer.Err
}

// lastingCommand returns a password command that runs the same program in any folder, if it can.
func lastingCommand(line string) string {
	portable, _ := passcmd.Portable(line) // One that cannot be read is left out.
	return portable
}
