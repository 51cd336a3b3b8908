package appliance

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// MostUsersApart is how many users' passwords get a sentence or a question each. More get one for all.
const MostUsersApart = 10

// NewPassword returns the password that the writes give a local user. It is empty if they give none.
func NewPassword(writes []model.Write, user string) model.Secret {
	for _, w := range writes {
		if path.Dir(w.Resource) == model.UsersCollection && w.After.Name() == user {
			return w.After.Get("password").Secret()
		}
	}
	return model.Secret{}
}

// lostPasswords returns the local users whose old password the writes drop. Nobody can put it back.
func lostPasswords(writes []model.Write) []model.Write {
	return slices.DeleteFunc(slices.Clone(writes), func(w model.Write) bool {
		existingUser := path.Dir(w.Resource) == model.UsersCollection && w.Before.Exists()
		return !existingUser || w.Before.Get("password").Equal(w.After.Get("password"))
	})
}

// aboutUsers returns a sentence for each user that is written, or one for them all if they are many.
// Each format takes one string: a name, or the number of users with some of their names.
func aboutUsers(users []model.Write, ofOne, ofMany string) []string {
	names := make([]string, len(users))
	for i, w := range users {
		names[i] = model.Printable(w.Before.Name())
	}
	if len(names) > MostUsersApart {
		const named = 3
		who := fmt.Sprintf("%d users (%s and others)", len(names), strings.Join(names[:named], ", "))
		return []string{fmt.Sprintf(ofMany, who)}
	}
	sentences := make([]string, len(names))
	for i, name := range names {
		sentences[i] = fmt.Sprintf(ofOne, name)
	}
	return sentences
}
