package screens

import (
	"slices"
	"time"

	"github.com/spsauth/spsauth/model"
)

const (
	labelName  = "Name"
	labelAgain = "Password again"
)

func passwordRows(p *prompt, help string) []model.Row {
	return []model.Row{p.field(model.ControlSecret, labelPassword, help), p.field(model.ControlSecret, labelAgain, "The same once more, to catch a typo.")}
}

// adopt takes a dialog's edit into the draft, unless it is wrong: then the error goes under its field.
func (t *usersTab) adopt(p *prompt, draft model.Draft, resource string) bool {
	if p.secret(labelPassword).Reveal() != p.secret(labelAgain).Reveal() {
		p.reject(labelAgain, "The two passwords differ. Clear a field with ctrl+u and type it again.")
		return false
	}
	for _, f := range draft.Findings(resource, t.appliance.Situation()) {
		if f.Severity == model.Error {
			p.reject(f.Label, f.Cause+" "+f.Fix)
			return false
		}
	}
	t.dismiss()
	t.wanted = resource
	t.edit(draft)
	return true
}

func (t *usersTab) add() {
	p, title := newPrompt(t.app, "add"), "Add a group"
	help, unused := "At most 150 characters. The appliance checks its strength.", t.login().Method != "passwd" && t.login().Method != ""
	if unused {
		help = "Not used for login. Left empty, it is a random one that nobody knows."
	}
	p.fields = func() []model.Row {
		if t.ofUsers() {
			return append([]model.Row{p.field(model.ControlText, labelName, "The name that they log in with.")}, passwordRows(p, help)...)
		}
		return []model.Row{p.field(model.ControlText, labelName, "It gets the privileges of the ACL rows that have this name.")}
	}
	p.submit = func() {
		draft, resource := t.draft.AddGroup(p.get(labelName))
		if password := p.secret(labelPassword); t.ofUsers() {
			if password.Empty() && unused {
				password = model.UnknownPassword()
			} else if password.Empty() {
				p.reject(labelPassword, "Enter a password.")
				return
			}
			draft, resource = t.draft.AddUser(p.get(labelName), password, time.Now())
		}
		if t.adopt(p, draft, resource) {
			listed, _ := t.sides()
			i, _ := t.current()
			t.editLinks(listed[i])
		}
	}
	if t.ofUsers() {
		title = "Add a user"
	}
	p.show(title)
}

func (t *usersTab) setPassword(user model.Account) {
	p := newPrompt(t.app, "set")
	p.fields = func() []model.Row {
		return passwordRows(p, "At most 150 characters. The appliance checks its strength.")
	}
	p.submit = func() {
		if p.secret(labelPassword).Empty() {
			p.reject(labelPassword, "Enter a password.")
		} else {
			t.adopt(p, t.draft.SetPassword(user.Resource, p.secret(labelPassword), time.Now()), user.Resource)
		}
	}
	p.show("Password of " + model.Printable(user.Name))
}

// editLinks ticks a user's groups, each with what it grants, or a group's members.
func (t *usersTab) editLinks(account model.Account) {
	_, linked := t.sides()
	title, help := "Groups of ", ""
	if !t.ofUsers() {
		title, help = "Members of ", "Members get "+t.access.Group(account.Name).Summary()+"."
	}
	var items []menuItem
	for i, other := range linked {
		if other.Action == model.Removed {
			continue
		}
		group, user, member := other, account, slices.Contains(account.Links, i)
		item := menuItem{key: model.Printable(other.Name), text: t.access.Group(other.Name).Summary(), ticked: &member}
		if !t.ofUsers() {
			group, user, item.text = account, other, ""
		}
		item.do = func() { t.edit(t.draft.SetMember(group.Resource, user.Resource, member)) }
		items = append(items, item)
	}
	openMenu(t.app, title+model.Printable(account.Name), "done", items).help = help
}
