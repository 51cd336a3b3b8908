package users

import (
	"slices"
	"time"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
	"github.com/spsauth/spsauth/ui"
)

const (
	labelName     = "Name"
	labelPassword = "Password"
	labelAgain    = "Password again"

	passwordHelp = "At most 150 characters. The appliance checks its strength."
)

func passwordRows(p *widget.Prompt, help string) []model.Row {
	return []model.Row{
		p.Field(model.ControlSecret, labelPassword, help),
		p.Field(model.ControlSecret, labelAgain, "Type the password again, to catch a typo."),
	}
}

// accept takes a dialog's edit into the draft and closes the dialog. If the edit is wrong, it puts
// the error under its field and returns false.
func (t *tab) accept(p *widget.Prompt, draft model.Draft, resource string) bool {
	if p.Secret(labelPassword).Reveal() != p.Secret(labelAgain).Reveal() {
		p.Reject(labelAgain, "The two passwords differ. Clear a field with Ctrl+U and type it again.")
		return false
	}
	findings := draft.Findings(resource, t.draft.Situation())
	for _, f := range findings {
		if f.Severity == model.Error {
			p.Reject(f.Label, f.Cause+" "+f.Fix)
			return false
		}
	}
	p.Close()
	t.wanted = resource
	t.draft.Edit(draft)
	if len(findings) > 0 {
		t.sh.Notices.Say(ui.Warn, findings[0].Cause+" "+findings[0].Fix)
	}
	return true
}

// acceptNew accepts a new account, and goes on to its groups or members.
func (t *tab) acceptNew(p *widget.Prompt, draft model.Draft, resource string) {
	if t.accept(p, draft, resource) {
		i, _ := t.browser.Current()
		t.editLinks(t.listed()[i])
	}
}

func (t *tab) add() {
	if t.view == ofUsers {
		t.addUser()
	} else {
		t.addGroup()
	}
}

func (t *tab) addGroup() {
	const help = "It gets the privileges of the ACL rows that have this name."
	p := widget.NewPrompt(t.sh, "add")
	p.SetExample(labelName, "helpdesk")
	p.Rows = func() []model.Row { return []model.Row{p.Field(model.ControlText, labelName, help)} }
	p.Submit = func() {
		draft, resource := t.draft.Current().AddGroup(p.Text(labelName))
		t.acceptNew(p, draft, resource)
	}
	p.Show("Add a group")
}

func (t *tab) addUser() {
	method := t.login().Method
	needsPassword := method == "passwd" || method == ""
	help := passwordHelp
	if !needsPassword {
		help = "Login does not use it. Leave it empty to set a random one."
	}
	p := widget.NewPrompt(t.sh, "add")
	p.SetExample(labelName, "jsmith")
	p.Rows = func() []model.Row {
		name := p.Field(model.ControlText, labelName, "The name that they log in with.")
		return append([]model.Row{name}, passwordRows(p, help)...)
	}
	p.Submit = func() {
		password := p.Secret(labelPassword)
		if password.Empty() && needsPassword {
			p.Reject(labelPassword, "Enter a password.")
			return
		}
		if password.Empty() {
			password = model.UnknownPassword()
		}
		draft, resource := t.draft.Current().AddUser(p.Text(labelName), password, time.Now())
		t.acceptNew(p, draft, resource)
	}
	p.Show("Add a user")
}

func (t *tab) setPassword(user model.Account) {
	p := widget.NewPrompt(t.sh, "set")
	p.Rows = func() []model.Row { return passwordRows(p, passwordHelp) }
	p.Submit = func() {
		password := p.Secret(labelPassword)
		if password.Empty() {
			p.Reject(labelPassword, "Enter a password.")
			return
		}
		t.accept(p, t.draft.Current().SetPassword(user.Resource, password, time.Now()), user.Resource)
	}
	p.Show("Password of " + model.Printable(user.Name))
}

// editLinks ticks a user's groups, each with what it grants, or a group's members.
func (t *tab) editLinks(account model.Account) {
	name := model.Printable(account.Name)
	menu := widget.Menu{Title: "Groups of " + name, Verb: "done"}
	if t.view == ofGroups {
		menu.Title = "Members of " + name
		menu.Help = "Members get " + t.acls.Group(account.Name).Summary() + "."
	}
	var edits []func(model.Draft) model.Draft
	menu.Done = func() {
		draft := t.draft.Current()
		for _, edit := range edits {
			draft = edit(draft)
		}
		t.draft.Edit(draft) // all ticks at once, so that one undo takes them back
	}
	for i, other := range t.linked() {
		if other.Action == model.Removed {
			continue
		}
		member := slices.Contains(account.Links, i)
		item := widget.MenuItem{Key: model.Printable(other.Name), Ticked: &member}
		group, user := account, other
		if t.view == ofUsers {
			group, user = other, account
			item.Text = t.acls.Group(group.Name).Summary()
		}
		edit := func(d model.Draft) model.Draft { return d.SetMember(group.Resource, user.Resource, member) }
		item.Do = func() { edits = append(edits, edit) }
		menu.Items = append(menu.Items, item)
	}
	widget.ShowMenu(t.sh, menu)
}
