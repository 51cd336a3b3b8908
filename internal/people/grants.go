package people

import (
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// The permissions, weakest first.
const (
	None  = "none"
	Read  = "read"
	Write = "write"
)

// Grant is one line of an access report: a permission of a person, or of a group.
type Grant struct {
	User       string   `json:"user,omitempty"`
	Group      string   `json:"group"`
	Privilege  string   `json:"privilege"`
	Object     string   `json:"object"`
	Permission string   `json:"permission"`
	Notes      []string `json:"notes"`

	// Only a list of people has these.
	Source    Source          `json:"source,omitempty"`
	Via       []string        `json:"via,omitzero"`
	State     directory.State `json:"state,omitempty"`
	LastLogin time.Time       `json:"last_login,omitzero"`
}

// Grants returns a line for each privilege of each person, and then for each of an ACL group that
// has nobody in it. Someone without a privilege gets one line that says so.
func (l List) Grants() []Grant {
	grants := []Grant{}
	peopled := map[string]bool{}
	for _, p := range l.People {
		for group := range p.Groups {
			peopled[group] = true
		}
		grants = append(grants, l.grantsOf(p)...)
	}
	for _, name := range l.ACLGroups() {
		if peopled[name] {
			continue
		}
		group := l.Access.Group(name)
		notes := l.GroupNotes(name)
		switch {
		case group.Missing:
			notes = append(notes, "no such local group")
		case len(l.Gaps) > 0:
			notes = append(notes, "no member was seen")
		case len(notes) == 0:
			notes = append(notes, "no members")
		}
		for _, g := range group.Grants {
			grants = append(grants, lineOf(g, notes))
		}
	}
	return grants
}

func (l List) grantsOf(p Person) []Grant {
	holder := l.Holder(p)
	held := holder.Grants
	if len(held) == 0 {
		held = []model.Grant{{}}
	}
	var grants []Grant
	for _, g := range held {
		notes := l.GroupNotes(g.Group)
		if p.Remark != "" {
			notes = append(notes, p.Remark)
		}
		if len(holder.Grants) == 0 {
			notes = append(notes, "no privilege")
		}
		line := lineOf(g, notes)
		line.User = p.Name
		line.Source = p.Source
		line.Via = append([]string{}, p.Groups[g.Group]...)
		line.State = p.State
		line.LastLogin = p.LastLogin
		grants = append(grants, line)
	}
	return grants
}

func lineOf(g model.Grant, notes []string) Grant {
	line := Grant{
		Group:      g.Group,
		Privilege:  model.PrivilegeName(g.Object),
		Object:     g.Object,
		Permission: g.Permission,
		Notes:      []string{},
	}
	if g.WritesAAA() {
		line.Notes = append(line.Notes, "writes AAA")
	}
	line.Notes = append(line.Notes, notes...)
	return line
}

// OfGroups returns what the groups grant or, for a filter by member, what that local user gets from them.
func OfGroups(access model.Access, f Filter) []Grant {
	holders, name := access.Groups, f.Group
	if f.Member != "" {
		holders, name = access.Users, f.Member
	}
	grants := []Grant{}
	for _, h := range holders {
		if name != "" && !strings.EqualFold(h.Name, name) {
			continue
		}
		if f.Member != "" && f.Group != "" {
			otherGroup := func(link string) bool { return !strings.EqualFold(link, f.Group) }
			h.Grants = access.Join(slices.DeleteFunc(slices.Clone(h.Links), otherGroup)).Grants
		}
		grants = append(grants, OfHolder(h, f.Member != "")...)
	}
	return OnObject(grants, access.Privileges, f.Object)
}

// OfHolder returns a line for each grant of a group or a local user, or one that says that there is none.
func OfHolder(h model.Holder, isUser bool) []Grant {
	held := h.Grants
	if len(held) == 0 {
		held = []model.Grant{{}}
	}
	var grants []Grant
	for _, g := range held {
		noted := h
		noted.WritesAAA = h.WritesAAA && (g.WritesAAA() || len(h.Grants) == 0) // on the line that grants it
		line := lineOf(g, nil)
		line.Notes = append([]string{}, noted.Notes()...)
		if isUser {
			line.User = h.Name
		} else {
			line.Group = h.Name
		}
		grants = append(grants, line)
	}
	return grants
}
