// Package people joins the ACLs with local accounts or a directory's members: who has which access,
// and who gains or loses it. It does no I/O. Names are their source's own text, and not safe to print.
package people

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// Source is where an account is kept.
type Source string

// The sources, as reports spell them.
const (
	Local     Source = "local"
	Directory Source = "directory"
)

// Person is an account with the ACL groups that it is in.
type Person struct {
	Name      string
	Source    Source
	State     directory.State
	LastLogin time.Time // zero if not known
	Remark    string    // why the state is Missing

	// Groups has each ACL group that the person is in, with the groups between the person and it.
	Groups map[string][]string
}

// IsAdmin reports whether it is the built-in administrator, who has every privilege.
func (p Person) IsAdmin() bool { return p.Source == Local && p.Name == model.Admin }

// usable reports whether an account in that state gives anyone access. A lock passes by itself.
func usable(state directory.State) bool {
	return state != directory.Disabled && state != directory.Expired && state != directory.Missing
}

// List is everyone who has access under some settings.
type List struct {
	Access model.Access // of the ACLs
	People []Person     // the local ones first, then by name

	Missing []string // ACL groups that the directory lacks: whoever creates one gets its privileges
	Twice   []string // ACL groups that it has more than once
	Gaps    []string // sentences on what was not read; with any, there may be more people

	Origin *Origin // nil if no directory was read
}

// Origin says which directory was read, and as whom.
type Origin struct {
	Server    string `json:"server"`
	UserBase  string `json:"user_base_dn"`
	GroupBase string `json:"group_base_dn"`
	BindName  string `json:"bind_name"` // empty for an anonymous bind

	// On SPS 7 and later: the LDAP server's resource, and the login methods that refer to it.
	Resource string   `json:"resource,omitempty"`
	Methods  []string `json:"login_methods,omitempty"`
}

// Sentence says the same in words.
func (o Origin) Sentence() string {
	as := "anonymously"
	if o.BindName != "" {
		as = "as " + o.BindName
	}
	text := fmt.Sprintf("The directory %s was read %s, for users under %s and groups under %s.",
		o.Server, as, o.UserBase, o.GroupBase)
	switch {
	case o.Resource == "":
	case len(o.Methods) == 0:
		text += " No login method refers to it."
	default:
		text += " The login methods that refer to it: " + strings.Join(o.Methods, ", ") + "."
	}
	return model.Printable(text)
}

// OfAppliance lists the local users who have access. Under an LDAP backend that is admin alone.
func OfAppliance(acls []model.ACL, accounts model.Accounts, login model.Login) List {
	list := List{Access: model.NewAccess(acls, accounts, login)}
	list.People = []Person{{Name: model.Admin, Source: Local, State: directory.Enabled}}
	for _, user := range accounts.Users {
		if login.Directory || user.Name == model.Admin || user.Action == model.Removed {
			continue
		}
		person := Person{Name: user.Name, Source: Local, State: directory.Enabled, Groups: map[string][]string{}}
		for _, link := range user.Links {
			group := accounts.Groups[link]
			if group.Action != model.Removed && len(list.Access.Group(group.Name).Grants) > 0 {
				person.Groups[group.Name] = nil
			}
		}
		if len(person.Groups) > 0 {
			list.People = append(list.People, person)
		}
	}
	return list
}

// ACLGroups returns the names of the groups that have a privilege.
func (l List) ACLGroups() []string {
	var names []string
	for _, group := range l.Access.Groups {
		if len(group.Grants) > 0 && group.Name != "" {
			names = append(names, group.Name)
		}
	}
	return names
}

// With returns the list with a directory's members of its ACL groups.
func (l List) With(roster directory.Roster, origin Origin) List {
	l.People = slices.Clone(l.People)
	for _, m := range roster.Members {
		if m.Name == model.Admin {
			continue // The appliance checks that name itself.
		}
		l.People = append(l.People, Person{
			Name:      m.Name,
			Source:    Directory,
			State:     m.State,
			LastLogin: m.LastLogin,
			Remark:    m.Remark,
			Groups:    m.Groups,
		})
	}
	l.Missing = roster.Missing
	l.Twice = roster.Twice
	l.Gaps = slices.Concat(l.Gaps, roster.Gaps)
	l.Origin = &origin
	return l
}

// Holder returns a person's strongest grant on each privilege.
func (l List) Holder(p Person) model.Holder {
	h := l.Access.Join(slices.Sorted(maps.Keys(p.Groups)))
	h.Name = p.Name
	if p.IsAdmin() {
		h.WritesAAA = true
		for _, privilege := range l.Access.Privileges {
			h.Grants = append(h.Grants, model.Grant{Object: privilege.Object, Permission: Write})
		}
	}
	h.WritesAAA = h.WritesAAA && usable(p.State)
	return h
}

// Administrators returns those besides admin who can log in and write AAA.
func (l List) Administrators() []Person {
	return slices.DeleteFunc(slices.Clone(l.People), func(p Person) bool {
		return p.IsAdmin() || p.State == directory.Locked || !l.Holder(p).WritesAAA
	})
}

// GroupNotes returns what an auditor should notice about an ACL group in the directory.
func (l List) GroupNotes(group string) []string {
	switch {
	case slices.Contains(l.Missing, group):
		return []string{"no such group in the directory"}
	case slices.Contains(l.Twice, group):
		return []string{"more than one group has this name"}
	}
	return nil
}
