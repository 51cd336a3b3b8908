package model

import (
	"cmp"
	"crypto/rand"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Account is a local user or group as the draft has it. Its name is the appliance's own text.
type Account struct {
	Resource string
	Name     string
	Links    []int  // a user's groups, or a group's members, as positions in Accounts
	Action   Action // empty if it is as live has it
}

// Accounts are the local users and groups, each sorted by name.
type Accounts struct{ Users, Groups []Account }

// Accounts returns the users and groups that the draft tracks, with those that it deletes.
func (d Draft) Accounts() Accounts {
	users, groups := d.sheetsIn(UsersCollection), d.sheetsIn(GroupsCollection)
	a := Accounts{Users: make([]Account, len(users)), Groups: make([]Account, len(groups))}
	position := map[string]int{}
	for i, s := range users {
		a.Users[i] = s.account()
		position[s.resource] = i
	}
	for g, s := range groups {
		a.Groups[g] = s.account()
		moved := map[string]bool{}
		for _, member := range s.live.child(membersKey).items {
			moved[member.target()] = true
		}
		for _, member := range s.doc.child(membersKey).items {
			moved[member.target()] = !moved[member.target()]
			if u, ok := position[member.target()]; ok {
				a.Groups[g].Links = append(a.Groups[g].Links, u)
				a.Users[u].Links = append(a.Users[u].Links, g)
			}
		}
		slices.Sort(a.Groups[g].Links)
		for user, joinedOrLeft := range moved {
			if u, ok := position[user]; ok && joinedOrLeft && a.Users[u].Action == "" {
				a.Users[u].Action = Changed
			}
		}
	}
	return a
}

func (d Draft) sheetsIn(collection string) []sheet {
	// Sheets are large and titles slow to find, so it is their keys that are sorted.
	type key struct {
		title    string
		position int
	}
	var keys []key
	for i, s := range d.sheets {
		if path.Dir(s.resource) == collection {
			keys = append(keys, key{title: strings.ToLower(s.title()), position: i})
		}
	}
	slices.SortFunc(keys, func(a, b key) int {
		return cmp.Or(strings.Compare(a.title, b.title), a.position-b.position)
	})
	sheets := make([]sheet, len(keys))
	for i, k := range keys {
		sheets[i] = d.sheets[k.position]
	}
	return sheets
}

func compareNames(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }

func (s sheet) account() Account {
	return Account{Resource: s.resource, Name: s.title(), Action: s.action()}
}

func (s sheet) action() Action {
	switch {
	case !s.live.Exists():
		return Added
	case !s.doc.Exists():
		return Removed
	case s.changed():
		return Changed
	}
	return ""
}

// AddUser creates a local user in the shape that admin has, and returns its resource.
func (d Draft) AddUser(name string, password Secret, now time.Time) (Draft, string) {
	doc := Object()
	for _, s := range d.sheetsIn(UsersCollection) {
		if s.live.Name() == Admin {
			doc = s.live
		}
	}
	d, user := d.Create(UsersCollection, doc.With(Path{nameKey}, Text(strings.TrimSpace(name))))
	return d.SetPassword(user.target(), password, now), user.target()
}

// SetPassword gives a user a new password, whose age then counts from now.
func (d Draft) SetPassword(user string, password Secret, now time.Time) Draft {
	doc := d.Document(user).With(Path{passwordKey}, Password(password))
	if doc.child(createdKey).kind == KindNumber {
		doc = doc.With(Path{createdKey}, Number(strconv.FormatInt(now.Unix(), 10)))
	}
	return d.Replace(user, doc)
}

// AddGroup creates a local group without members, and returns its resource.
func (d Draft) AddGroup(name string) (Draft, string) {
	doc := Object().With(Path{nameKey}, Text(strings.TrimSpace(name))).With(Path{membersKey}, List())
	d, group := d.Create(GroupsCollection, doc)
	return d, group.target()
}

// SetMember puts a user into a group or takes them out. Doing both changes nothing.
func (d Draft) SetMember(group, user string, member bool) Draft {
	s, reference := d.sheet(group), referenceTo(user)
	members, live := s.doc.child(membersKey).Items(), s.live.child(membersKey).items
	if !s.doc.Exists() || slices.ContainsFunc(members, reference.Equal) == member {
		return d
	}
	members = slices.DeleteFunc(members, reference.Equal)
	if member {
		members = append(members, reference)
	}
	positions := map[string]int{}
	for i, v := range slices.Backward(live) {
		positions[v.target()] = i
	}
	livePosition := func(v Value) int {
		if i, ok := positions[v.target()]; ok {
			return i
		}
		return len(live)
	}
	slices.SortStableFunc(members, func(a, b Value) int { return livePosition(a) - livePosition(b) })
	return d.Replace(group, s.doc.With(Path{membersKey}, List(members...)))
}

// RemoveAccount deletes a group, or a user along with their memberships.
func (d Draft) RemoveAccount(resource string) Draft {
	for _, group := range d.sheetsIn(GroupsCollection) {
		d = d.SetMember(group.resource, resource, false)
	}
	return d.Replace(resource, Value{})
}

// ResetAccount drops the edits to a group, or to a user and their memberships.
func (d Draft) ResetAccount(resource string) Draft {
	live := d.Live(resource)
	for _, group := range d.sheetsIn(GroupsCollection) {
		wasMember := slices.ContainsFunc(group.live.child(membersKey).items, referenceTo(resource).Equal)
		d = d.SetMember(group.resource, resource, wasMember)
	}
	d = d.Replace(resource, live)
	for _, member := range live.child(membersKey).items {
		if d.Live(member.target()).Exists() && !d.Document(member.target()).Exists() {
			d = d.SetMember(resource, member.target(), false) // the draft still deletes that user
		}
	}
	return d
}

// InLocalDatabase reports whether a resource is a local user or group.
func InLocalDatabase(resource string) bool {
	return path.Dir(resource) == UsersCollection || path.Dir(resource) == GroupsCollection
}

// UnknownPassword returns a random password with every kind of character, for an account that needs
// one and will not use it.
func UnknownPassword() Secret { return NewSecret(rand.Text() + "a-7") }
