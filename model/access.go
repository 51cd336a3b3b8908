package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// ACL grants a group a permission, "read" or "write", on some objects.
type ACL struct {
	Group      string
	Objects    []string
	Permission string
}

// Grant is a permission on one object, and the group that it comes through. Write includes read.
type Grant struct{ Object, Permission, Group string }

const writePermission = "write"

// Writes reports whether the grant allows changes.
func (g Grant) Writes() bool { return g.Permission == writePermission }

// WritesAAA reports whether the grant lets its holder change who may do what.
func (g Grant) WritesAAA() bool { return g.Writes() && guardsAAA(g.Object) }

// Holder is a group or user with its strongest grant on each object. Names are the appliance's own text.
type Holder struct {
	Name   string
	Grants []Grant
	Links  []string // a group's local members, or a user's groups

	WritesAAA bool // so it can grant itself anything
	Missing   bool // the ACLs name this group, and the local database lacks it
	Disabled  bool // a local user, while the backend is LDAP
}

// Notes returns what an auditor should notice about the holder.
func (h Holder) Notes() []string {
	var notes []string
	if h.WritesAAA {
		notes = append(notes, "writes AAA")
	}
	if h.Missing {
		notes = append(notes, "no such local group")
	}
	if len(h.Grants) == 0 && !h.WritesAAA {
		notes = append(notes, "no privilege")
	}
	if h.Disabled {
		notes = append(notes, "disabled by LDAP")
	}
	return notes
}

// Privilege is an object with the strongest grant of each group that has it, writers first.
type Privilege struct {
	Object string
	Grants []Grant
}

// Access is who may do what, by group, by privilege and by local user. Each list is sorted by name.
type Access struct {
	Groups     []Holder
	Privileges []Privilege
	Users      []Holder

	groups map[string]int
}

// NewAccess joins the ACLs with the local accounts, which may be empty if they could not be read.
func NewAccess(acls []ACL, accounts Accounts, login Login) Access {
	granted := map[string][]Grant{}
	for _, acl := range acls {
		grants := granted[acl.Group]
		for _, object := range acl.Objects {
			grants = append(grants, Grant{object, acl.Permission, acl.Group})
		}
		granted[acl.Group] = grants
	}
	members := map[string][]string{}
	for _, group := range accounts.Groups {
		if login.Directory {
			break
		}
		granted[group.Name] = slices.Clip(granted[group.Name]) // lists the group even if no ACL names it
		members[group.Name] = []string{}
		for _, user := range group.Links {
			members[group.Name] = append(members[group.Name], accounts.Users[user].Name)
		}
	}
	a := Access{groups: make(map[string]int, len(granted))}
	byObject := map[string][]Grant{}
	byName := func(a, b string) int { return cmp.Or(compareNames(a, b), cmp.Compare(a, b)) }
	for i, name := range slices.SortedFunc(maps.Keys(granted), byName) {
		group := holderOf(name, granted[name])
		group.Links = members[name]
		group.Missing = group.Links == nil && len(accounts.Users) > 0 && login.Method != "" && !login.Directory
		a.Groups = append(a.Groups, group)
		a.groups[name] = i
		for _, grant := range group.Grants {
			byObject[grant.Object] = append(byObject[grant.Object], grant)
		}
	}
	for _, object := range slices.SortedFunc(maps.Keys(byObject), comparePrivileges) {
		slices.SortStableFunc(byObject[object], writersFirst)
		a.Privileges = append(a.Privileges, Privilege{object, byObject[object]})
	}
	for _, account := range accounts.Users {
		a.Users = append(a.Users, a.user(account.Name, accounts.groupNames(account), login))
	}
	return a
}

func (a Access) user(name string, groups []string, login Login) Holder {
	user := a.Join(groups)
	user.Name = name
	user.Disabled = login.Directory && name != Admin
	user.WritesAAA = user.WritesAAA && !user.Disabled
	if name == Admin {
		user.Grants, user.WritesAAA = nil, true
		for _, p := range a.Privileges {
			user.Grants = append(user.Grants, Grant{Object: p.Object, Permission: writePermission})
		}
	}
	return user
}

func writersFirst(a, b Grant) int {
	switch {
	case a.Writes() == b.Writes():
		return 0
	case a.Writes():
		return -1
	}
	return 1
}

func holderOf(name string, grants []Grant) Holder {
	slices.SortStableFunc(grants, func(a, b Grant) int {
		return cmp.Or(comparePrivileges(a.Object, b.Object), writersFirst(a, b))
	})
	grants = slices.CompactFunc(grants, func(a, b Grant) bool { return a.Object == b.Object })
	return Holder{Name: name, Grants: grants, WritesAAA: slices.ContainsFunc(grants, Grant.WritesAAA)}
}

// Group returns the group of exactly that name, which has nothing if no ACL row names it.
func (a Access) Group(name string) Holder {
	if i, ok := a.groups[name]; ok {
		return a.Groups[i]
	}
	return Holder{Name: name}
}

// Join returns the effective access of a member of those local groups.
func (a Access) Join(groups []string) Holder {
	var grants []Grant
	for _, name := range groups {
		grants = append(grants, a.Group(name).Grants...)
	}
	h := holderOf("", grants)
	h.Links = groups
	return h
}

// Summary puts the holder's privileges on one line that is safe to print, such as
// "write on AAA; read on Policies, Search".
func (h Holder) Summary() string {
	const most = 12
	var parts []string
	sorted := slices.SortedStableFunc(slices.Values(h.Grants[:min(len(h.Grants), most)]), writersFirst)
	for i, g := range sorted {
		if i == 0 || g.Permission != sorted[i-1].Permission {
			parts = append(parts, g.Permission+" on "+PrivilegeName(g.Object))
		} else {
			parts[len(parts)-1] += ", " + PrivilegeName(g.Object)
		}
	}
	if len(h.Grants) > most {
		parts = append(parts, "and more")
	}
	return Printable(cmp.Or(strings.Join(parts, "; "), "no privileges"))
}
