package workflow

import (
	"fmt"
	"path"
	"slices"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
)

// settleManyPasswords spares the person a question for each user, where a revert lacks the passwords of
// many. It does what the guard's way back does: a user who exists keeps today's password, and a deleted
// one comes back with a password that nobody knows.
func (s *script) settleManyPasswords(draft model.Draft, r RevertRequest) (model.Draft, error) {
	rows := slices.DeleteFunc(draft.MissingSecrets(), func(row model.Row) bool {
		return path.Dir(row.Resource) != model.UsersCollection || r.SecretFiles.file(row) != ""
	})
	if len(rows) <= appliance.MostUsersApart {
		return draft, nil
	}
	if !r.KeepSecrets {
		const enterEach = 1
		answer, err := s.ask(Question{
			Kind:  AskChoice,
			Title: "Passwords",
			Why: []string{
				"If you go on without them, a user who still exists keeps today's password. " +
					"A deleted user comes back with a random one, and cannot log in until you set another.",
			},
			Prompt:  fmt.Sprintf("Passwords for %d users, whose old ones cannot be restored", len(rows)),
			Options: []string{"Go on without them", "Enter each one"},
			Flag: "Pass --keep-secrets. Users then keep today's passwords, " +
				"and deleted users come back with random ones.",
		})
		if err != nil || answer.Choice == enterEach {
			return draft, err
		}
	}
	random := 0
	draft = draft.EditRows(rows, func(user model.Draft, row model.Row) model.Draft {
		if kept, ok := withStoredSecret(user, row); ok {
			return kept
		}
		random++
		return user.Supply(row, model.Password(model.UnknownPassword()))
	})
	if random > 0 {
		s.tell(Warning, "The revert gives "+count(random, "deleted user")+" a random password. "+
			"They cannot log in until you set another.")
	}
	return draft, nil
}
