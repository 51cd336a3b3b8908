package screens

import (
	"cmp"
	"path"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/ui"
)

// usersTab edits the local users and groups of the draft.
type usersTab struct {
	*browser
	all    model.Accounts
	access model.Access // of the ACLs alone, to be joined with the draft's memberships
	built  int
	mode   int    // 0 for users, 1 for groups
	wanted string // the resource to put the cursor on, once it is listed
}

func newUsersTab(a *app) *usersTab { return &usersTab{browser: newBrowser(a)} }

func (t *usersTab) ofUsers() bool { return t.mode == 0 }

// sides returns the accounts in the list, and those that they link to.
func (t *usersTab) sides() (listed, linked []model.Account) {
	if t.ofUsers() {
		return t.all.Users, t.all.Groups
	}
	return t.all.Groups, t.all.Users
}

func (t *usersTab) shown() {
	if t.loadAccounts(); !t.accounts.loaded {
		return
	}
	if t.built != t.accounts.reads {
		t.access, t.built = model.NewAccess(t.appliance.Situation().ACLs, model.Accounts{}, model.Login{}), t.accounts.reads
	}
	t.all = t.draft.Accounts()
	listed, _ := t.sides()
	t.show(listing{
		size: len(listed), listWidth: namesWidth, detail: t.accountDetail, empty: "There are none. Press a to add one.",
		search: func(i int) string { return searchable(listed[i].Name) },
		title:  func(i int) string { return model.Printable(listed[i].Name) },
		line:   func(i, _ int) string { return t.theme.Sign(listed[i].Action) + " " + model.Printable(listed[i].Name) },
	})
	if i := slices.IndexFunc(listed, func(a model.Account) bool { return a.Resource == t.wanted }); i >= 0 {
		t.goTo(i)
	}
	t.wanted = ""
}

func (t *usersTab) reveal(resource string, _ model.Path) bool {
	if !model.InLocalDatabase(resource) {
		return false
	}
	if t.wanted, t.mode = resource, 0; path.Dir(resource) == model.GroupsCollection {
		t.mode = 1
	}
	t.shown()
	return true
}

// holder returns an account with the access that it would have after the commit.
func (t *usersTab) holder(i int) model.Holder {
	listed, linked := t.sides()
	names := []string{}
	for _, link := range listed[i].Links {
		names = append(names, linked[link].Name)
	}
	h := t.access.Join(names)
	if !t.ofUsers() {
		h = t.access.Group(listed[i].Name)
	}
	h.Name, h.Links = listed[i].Name, names
	if t.ofUsers() {
		h.Disabled = t.login().Directory && h.Name != model.Admin
		h.WritesAAA = h.WritesAAA && !h.Disabled || h.Name == model.Admin
	}
	return h
}

func (t *usersTab) accountDetail(i, width, limit int) []string {
	listed, _ := t.sides()
	switch {
	case listed[i].Action == model.Removed:
		return t.goneDetail(i, width)
	case !t.ofUsers():
		return t.groupDetail(t.holder(i), width, limit)
	case t.draft.Document(listed[i].Resource).Get("password").Kind() == model.KindSecret:
		return slices.Insert(t.userDetail(t.holder(i), width, limit), 1, t.marked(ui.Edited, "Gets a new password.", width)...)
	}
	return t.userDetail(t.holder(i), width, limit)
}

func (t *usersTab) login() model.Login {
	return model.LoginOf(t.draft.Document(model.SettingsResource))
}

// whyNotChange returns why an account cannot be edited now, or with an empty name, why none can be added.
func (t *usersTab) whyNotChange(name string) string {
	switch {
	case t.readOnly():
		return readOnlyNotice
	case len(t.all.Users) == 0:
		return "The local users could not be read."
	case t.login().Directory && name != model.Admin:
		return "Local users and groups cannot be edited while the backend is LDAP."
	}
	return ""
}

func (t *usersTab) take(msg tea.Msg) bool { return t.accounts.loaded && t.browser.take(msg) }

func (t *usersTab) actions() []ui.Action {
	if !t.accounts.loaded {
		return t.accounts.actions(t.app)
	}
	listed, _ := t.sides()
	on := func(key ui.Key, hint string, rank int, do func(model.Account), whyNot func(model.Account) string) ui.Action {
		return ranked(rank, t.onItem(key, hint, func(i int) { do(listed[i]) }, func(i int) string { return whyNot(listed[i]) }))
	}
	present := func(name string, a model.Account) string { return cmp.Or(t.whyGone(a.Action), t.whyNotChange(name)) }
	own := append(t.switching(2, &t.mode, func() { t.list.Cursor = 0; t.shown() }),
		on(t.keys.enter, map[bool]string{true: "groups", false: "members"}[t.ofUsers()], 0, t.editLinks, func(a model.Account) string { return present("", a) }),
		ui.Action{Key: t.keys.add, Hint: "add", Do: t.add, Unavailable: t.whyNotChange("")},
		on(t.keys.delete, "delete", rankEntry, func(a model.Account) { t.edit(t.draft.RemoveAccount(a.Resource)) }, func(a model.Account) string {
			if t.ofUsers() && a.Name == model.Admin && !t.readOnly() {
				return "admin cannot be removed."
			}
			return present("", a)
		}),
		on(t.keys.reset, "reset", rankReset, func(a model.Account) { t.edit(t.draft.ResetAccount(a.Resource)) }, func(a model.Account) string { return whyNoReset(a.Action) }))
	if t.ofUsers() {
		own = append(own, on(t.keys.password, "password", rankEntry, t.setPassword, func(a model.Account) string { return present(a.Name, a) }))
	}
	if t.whyNotChange("") != "" {
		own = append([]ui.Action{t.openDetail()}, own...)
	}
	return t.with(own...)
}

func (t *usersTab) view(width, height int) ui.Page {
	page := t.overAccounts([]string{"Users", "Groups"}, t.mode, width, height, func(width, height int) ui.Page {
		var above []string
		if note := t.note(); note != "" {
			above = append(t.marked(ui.Warn, note, width), "")
		}
		page := t.browser.view(width, height-len(above))
		page.Lines = append(above, page.Lines...)
		return page
	})
	page.Help = "These edits join the same draft and review as the login settings."
	if t.readOnly() {
		page.Help = readOnlyNotice
	}
	return page
}

func (t *usersTab) note() string {
	switch login := t.login(); {
	case login.Directory:
		return "The backend is LDAP, so local users other than admin are disabled. They are kept, and cannot be edited."
	case login.Method == "radius":
		return "RADIUS checks the passwords, so only names and membership matter here."
	case login.Method == "x509":
		return "People log in by certificate, so only names and membership matter here."
	}
	return ""
}
