package users

import (
	"cmp"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

func (t *tab) Actions() []ui.Action {
	if !t.source.Loader.Loaded() {
		return t.source.Loader.Actions(t.Refresh)
	}
	keys := t.sh.Keys
	var own []ui.Action
	if t.whyNotChange() != "" {
		own = append(own, t.browser.OpenDetail())
	}
	links := "groups"
	if t.view == ofGroups {
		links = "members"
	}
	own = append(own, keys.Views(views, t.view, t.showView)...)
	own = append(own,
		t.onAccount(keys.Enter, links, t.editLinks, t.whyNotEdit),
		ui.Action{Key: keys.Add, Hint: "add", Do: t.add, Unavailable: t.whyNotAddOrRemove()},
		shell.Ranked(shell.RankEntry, t.onAccount(keys.Delete, "delete", t.remove, t.whyNotRemove)),
		shell.Ranked(shell.RankReset, t.onAccount(keys.Reset, "reset", t.reset, whyNotReset)))
	if t.view == ofUsers {
		password := t.onAccount(keys.Password, "password", t.setPassword, t.whyNotSetPassword)
		own = append(own, shell.Ranked(shell.RankEntry, password))
	}
	return t.browser.Actions(own...)
}

// onAccount returns an action on the account under the cursor.
func (t *tab) onAccount(key ui.Key, hint string, do func(model.Account), whyNot func(model.Account) string) ui.Action {
	listed := t.listed()
	return t.browser.OnItem(key, hint, func(i int) { do(listed[i]) }, func(i int) string { return whyNot(listed[i]) })
}

func (t *tab) remove(a model.Account) { t.draft.Edit(t.draft.Current().RemoveAccount(a.Resource)) }

func (t *tab) reset(a model.Account) { t.draft.Edit(t.draft.Current().ResetAccount(a.Resource)) }

// whyNotChange returns why nothing can be changed now, not even a group.
func (t *tab) whyNotChange() string {
	switch {
	case t.draft.ReadOnly():
		return t.draft.WhyNotEdit()
	case len(t.all.Users) == 0:
		return "The local users could not be read."
	}
	return ""
}

// whyNotChangeUser returns why the named user cannot be changed now. An empty name stands for any but admin.
func (t *tab) whyNotChangeUser(name string) string {
	if t.login().Directory && name != model.Admin {
		return cmp.Or(t.whyNotChange(), "Local users cannot be edited while the backend is LDAP.")
	}
	return t.whyNotChange()
}

func (t *tab) whyNotAddOrRemove() string {
	if t.view == ofUsers {
		return t.whyNotChangeUser("")
	}
	return t.whyNotChange()
}

// whyNotEdit is about memberships, which belong to the groups in either view.
func (t *tab) whyNotEdit(a model.Account) string {
	return cmp.Or(widget.WhyDeleted(t.sh.Keys, a.Action), t.whyNotChange())
}

func (t *tab) whyNotSetPassword(a model.Account) string {
	return cmp.Or(widget.WhyDeleted(t.sh.Keys, a.Action), t.whyNotChangeUser(a.Name))
}

func (t *tab) whyNotRemove(a model.Account) string {
	if t.view == ofUsers && a.Name == model.Admin && !t.draft.ReadOnly() {
		return "admin cannot be removed."
	}
	return cmp.Or(t.whyNotEdit(a), t.whyNotAddOrRemove())
}

func whyNotReset(a model.Account) string { return widget.WhyNoReset(a.Action) }
