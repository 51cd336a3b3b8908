package audit

import (
	"slices"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// localPeople is the local database as the draft has it.
type localPeople struct {
	accounts model.Accounts
	access   model.Access     // of the groups alone
	groups   map[string][]int // the positions in accounts of the groups that stay, by name
}

func (s *subject) readLocalPeople() localPeople {
	local := localPeople{
		accounts: s.Draft.Accounts(),
		access:   model.NewAccess(s.ACLs, model.Accounts{}, s.login),
		groups:   map[string][]int{},
	}
	for i, group := range local.accounts.Groups {
		if group.Action != model.Removed {
			local.groups[group.Name] = append(local.groups[group.Name], i)
		}
	}
	return local
}

// aclGroups returns the names of the groups that have a privilege.
func (local localPeople) aclGroups() []string { return people.List{Access: local.access}.ACLGroups() }

// members returns the names of the users besides admin who are in a group that counts.
func (local localPeople) members(counts func(model.Holder) bool) []string {
	counting := make([]bool, len(local.accounts.Groups))
	for i, group := range local.accounts.Groups {
		counting[i] = group.Action != model.Removed && counts(local.access.Group(group.Name))
	}
	var names []string
	for _, user := range local.accounts.Users {
		isMember := slices.ContainsFunc(user.Links, func(group int) bool { return counting[group] })
		if isMember && user.Name != model.Admin && user.Action != model.Removed {
			names = append(names, user.Name)
		}
	}
	return names
}

func (s *subject) aclsUnread() Result { return s.unread("The ACLs", "AAA") }

// eachSource returns a verdict for each place where people are kept, and one for what is not known of them.
// It returns at least one.
func (s *subject) eachSource(by judges) []Result {
	if s.ACLs == nil {
		return []Result{s.aclsUnread()}
	}
	var parts []Result
	for _, l := range s.ldap {
		parts = append(parts, s.inDirectory(l, by.directory))
	}
	backendUnknown := s.login.Method != "" && len(s.partial) > 0
	switch {
	case s.login.Directory || backendUnknown || by.local == nil:
	case !slices.Contains(s.Draft.Collections(), model.GroupsCollection):
		parts = append(parts, s.unread("The local users and groups", "AAA"))
	default:
		parts = append(parts, by.local(s.local()))
	}
	return slices.Concat(parts, s.partial)
}

// judges are a rule's checks for the two kinds of place where people are kept.
type judges struct {
	local     func(localPeople) Result // may be nil if logins use a directory
	directory func(roll) Result
}

// roll is who has access through one directory.
type roll struct {
	ldap
	list    people.List
	members []people.Person // those of the list who are kept in the directory
}

func (s *subject) inDirectory(l ldap, judge func(roll) Result) Result {
	d, why, ok := s.contacted(l)
	switch {
	case !ok:
		return why
	case d.People == nil:
		return readFailed(l, d)
	}
	members := d.People.People
	for len(members) > 0 && members[0].Source == people.Local { // A list has the local ones first.
		members = members[1:]
	}
	return judge(roll{ldap: l, list: *d.People, members: members})
}

// ifWhole returns a verdict that rests on something not being there, unless the read was cut short.
func (r roll) ifWhole(verdict Result) Result {
	if len(r.list.Gaps) == 0 {
		return verdict
	}
	return unknown(sentences(capital(r.name)+" was not read in full.", r.list.Gaps[0]),
		"Read the directory with an account that may see all of its users and groups.")
}

// stateHidden is the verdict on people of whom it is not known whether they can log in.
func (r roll) stateHidden(hidden []people.Person) Result {
	return unknown(capital(r.name)+" does not show the state of "+some(namesOf(hidden))+".",
		"Read the directory with an account that may see whether accounts are disabled.").ofPerson(hidden[0])
}

func inState(all []people.Person, states ...directory.State) []people.Person {
	var found []people.Person
	for _, p := range all {
		if slices.Contains(states, p.State) {
			found = append(found, p)
		}
	}
	return found
}

func namesOf(all []people.Person) []string {
	names := make([]string, len(all))
	for i, p := range all {
		names[i] = p.Name
	}
	return names
}

func (r Result) ofPerson(p people.Person) Result {
	r.Person = p.Name
	return r
}

func (r Result) ofGroup(name string) Result {
	r.Group = name
	return r
}
