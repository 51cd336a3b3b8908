// Package users is the Users tab: the local users and groups of the draft.
package users

import (
	"cmp"
	"path"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/accounts"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/screens/internal/workspace"
	"github.com/spsauth/spsauth/ui"
)

// The views of the tab.
const (
	ofUsers = iota
	ofGroups
	views
)

type tab struct {
	sh      shell.Shell
	draft   *workspace.Draft
	source  *accounts.Source
	browser *widget.Browser

	all     model.Accounts
	acls    model.Access // of the ACLs alone, to be joined with the draft's memberships
	builtAt int          // the source's read that acls was made from
	view    int
	wanted  string // the resource to put the cursor on, once it is listed
}

// New returns the tab.
func New(sh shell.Shell, row shell.TabRow, draft *workspace.Draft, source *accounts.Source) shell.Tab {
	return &tab{sh: sh, draft: draft, source: source, browser: widget.NewBrowser(sh, row)}
}

func (t *tab) Title() string { return "Users" }

func (t *tab) Forget() { t.source.Loader.Forget() }

// listed returns the accounts in the list.
func (t *tab) listed() []model.Account {
	if t.view == ofUsers {
		return t.all.Users
	}
	return t.all.Groups
}

// linked returns the accounts that those in the list link to.
func (t *tab) linked() []model.Account {
	if t.view == ofUsers {
		return t.all.Groups
	}
	return t.all.Users
}

func (t *tab) login() model.Login {
	return model.LoginOf(t.draft.Current().Document(model.SettingsResource))
}

func (t *tab) Refresh() {
	if !t.source.Load() {
		return
	}
	if t.builtAt != t.source.Reads() {
		t.acls = model.NewAccess(t.draft.Situation().ACLs, model.Accounts{}, model.Login{})
		t.builtAt = t.source.Reads()
	}
	t.all = t.draft.Current().Accounts()
	listed := t.listed()
	name := func(i int) string { return model.Printable(listed[i].Name) }
	t.browser.Show(widget.Listing{
		Size:      len(listed),
		ListWidth: accounts.NamesWidth,
		Empty:     "The list is empty. Press a to add to it.",
		Search:    func(i int) string { return widget.Searchable(listed[i].Name) },
		Title:     name,
		Line:      func(i int) string { return t.sh.Draw.Theme.Sign(listed[i].Action) + " " + name(i) },
		Detail:    func(i, width, limit int) []string { return t.detail(listed[i], width, limit) },
	})
	wanted := slices.IndexFunc(listed, func(a model.Account) bool { return a.Resource == t.wanted })
	if wanted >= 0 {
		t.browser.GoTo(wanted)
	}
	t.wanted = ""
}

func (t *tab) Reveal(resource string, _ model.Path) bool {
	if !model.InLocalDatabase(resource) {
		return false
	}
	t.wanted = resource
	t.view = ofUsers
	if path.Dir(resource) == model.GroupsCollection {
		t.view = ofGroups
	}
	t.Refresh()
	return true
}

func (t *tab) showView(view int) {
	t.view = view
	t.browser.GoToTop()
	t.Refresh()
}

// holder returns an account with the access that it would have after the commit.
func (t *tab) holder(account model.Account) model.Holder {
	names := []string{}
	for _, link := range account.Links {
		names = append(names, t.linked()[link].Name)
	}
	var h model.Holder
	if t.view == ofGroups {
		h = t.acls.Group(account.Name)
	} else {
		isAdmin := account.Name == model.Admin
		h = t.acls.Join(names)
		h.Disabled = t.login().Directory && !isAdmin
		h.WritesAAA = isAdmin || h.WritesAAA && !h.Disabled
	}
	h.Name = account.Name
	h.Links = names
	return h
}

func (t *tab) detail(account model.Account, width, limit int) []string {
	if account.Action == model.Removed {
		return widget.DeletedDetail(t.sh, model.Printable(account.Name), width)
	}
	details := accounts.Details{Draw: t.sh.Draw, Draft: t.draft}
	if t.view == ofGroups {
		return details.Group(t.holder(account), width, limit)
	}
	lines := details.User(t.holder(account), width, limit)
	if t.draft.Current().Document(account.Resource).Get("password").Kind() == model.KindSecret {
		lines = slices.Insert(lines, 1, t.sh.Draw.Marked(ui.Edited, "Gets a new password.", width)...)
	}
	return lines
}

func (t *tab) Take(msg tea.Msg) bool { return t.source.Loader.Loaded() && t.browser.Take(msg) }

func (t *tab) View(width, height int) ui.Page {
	var page ui.Page
	if t.source.Loader.Loaded() {
		header := t.source.Header([]string{"Users", "Groups"}, t.view, width)
		page = shell.Below(append(header, t.note(width)...), t.browser.View, width, height)
	} else {
		page = t.source.Loader.View(width)
	}
	page.Help = cmp.Or(t.draft.WhyNotEdit(), "Your edits here are committed together with the login settings.")
	return page
}

// note says what the login settings mean for local accounts.
func (t *tab) note(width int) []string {
	var text string
	login := t.login()
	switch {
	case login.Directory && t.view == ofGroups:
		text = "The backend is LDAP, so local groups have no effect. The appliance may refuse to change them."
	case login.Directory:
		text = "The backend is LDAP, so local users other than admin are disabled. They are kept, and cannot be edited."
	case login.Method == "radius":
		text = "RADIUS checks the passwords, so only names and membership matter here."
	case login.Method == "x509":
		text = "People log in by certificate, so only names and membership matter here."
	default:
		return nil
	}
	return append(t.sh.Draw.Marked(ui.Warn, text, width), "")
}
