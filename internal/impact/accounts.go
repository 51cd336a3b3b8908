package impact

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// accountChange is a local user whose login the draft changes, and who is still there afterwards.
type accountChange struct {
	name         string
	onlyPassword bool
}

func (i Impact) accountChanges() []accountChange {
	if !slices.ContainsFunc(i.writes, func(w model.Write) bool { return model.InLocalDatabase(w.Resource) }) {
		return nil
	}
	written := map[string]model.Write{}
	for _, w := range i.writes {
		written[w.Resource] = w
	}
	login := model.LoginOf(i.settings())
	accounts := i.draft.Accounts()
	regrouped := regroupedUsers(i.writes)
	var changes []accountChange
	for _, user := range accounts.Users {
		admin := user.Name == model.Admin
		if user.Action == model.Removed || login.Directory && !admin {
			continue
		}
		w := written[user.Resource]
		usesPassword := login.Method == "" || login.Method == "passwd" || admin && !i.noFallback()
		switch {
		case w.Before.Name() != w.After.Name(), regrouped[user.Resource] && !admin:
			changes = append(changes, accountChange{name: user.Name})
		case usesPassword && !w.Before.Get("password").Equal(w.After.Get("password")):
			changes = append(changes, accountChange{name: user.Name, onlyPassword: true})
		}
	}
	return changes
}

// regroupedUsers returns the users who join or leave a group, or whose group is renamed, by resource.
func regroupedUsers(writes []model.Write) map[string]bool {
	regrouped := map[string]bool{}
	for _, w := range writes {
		if !model.InLocalDatabase(w.Resource) {
			continue
		}
		sides := map[string]int{}
		for _, member := range slices.Concat(w.Before.Get("members").Items(), w.After.Get("members").Items()) {
			sides[member.Collection()+"/"+member.Text()]++
		}
		for user, n := range sides {
			if n == 1 || w.Before.Name() != w.After.Name() {
				regrouped[user] = true
			}
		}
	}
	return regrouped
}

// Users returns the local users whose name, password or groups change in a way that their next login
// would show. The names are the appliance's own text.
func (i Impact) Users() []string {
	names := make([]string, len(i.accounts))
	for n, change := range i.accounts {
		names[n] = change.name
	}
	return names
}

// missesAccounts says nothing of whom the rest of the draft affects: a password rule affects everyone.
func (i Impact) missesAccounts(login Login) string {
	if len(i.accounts) == 0 {
		return ""
	}
	at := slices.IndexFunc(i.accounts, func(c accountChange) bool { return c.name == login.Account })
	account := model.Printable(login.Account)
	switch {
	case login.Account == "":
		return "Only their own login proves what changes for " + someOf(i.Users()) + "."
	case at < 0:
		return "A login as " + account + " proves nothing about what changes for " + someOf(i.Users()) + "."
	case login.ByCertificate && i.accounts[at].onlyPassword:
		return "A certificate proves nothing about the new password of " + account + "."
	case !i.usesLocalDatabase(login):
		return "It is not known whether this login method uses the local account " + account + "."
	}
	return ""
}

// usesLocalDatabase is false for a login method other than the built-in one, of which that is not known.
func (i Impact) usesLocalDatabase(login Login) bool {
	method, _ := i.method(login)
	return model.LoginOf(i.settings()).Method != "" || methodID(login) == LocalMethod || i.isLocalMethod(method)
}

// KnowsAccounts reports whether the draft has read all local users and groups.
func (i Impact) KnowsAccounts() bool {
	return slices.Contains(i.draft.Collections(), model.GroupsCollection)
}

// Writers returns the local users who can write AAA after the change, as far as they have been read.
func (i Impact) Writers(acls []model.ACL) []string {
	accounts := i.draft.Accounts()
	var names []string
	for n, user := range model.NewAccess(acls, accounts, model.LoginOf(i.settings())).Users {
		if user.WritesAAA && accounts.Users[n].Action != model.Removed {
			names = append(names, user.Name)
		}
	}
	return names
}

func someOf(names []string) string {
	const most = 3
	text := model.Printable(strings.Join(names[:min(len(names), most)], ", "))
	if len(names) > most {
		text += " and others"
	}
	return text
}
