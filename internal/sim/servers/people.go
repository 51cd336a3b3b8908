package servers

import (
	"slices"
	"strings"
	"time"
)

// person is an account that both directories have.
type person struct {
	login, name string
	groups      []string
	idleDays    int // since the last login
	disabled    bool
}

func (p person) surname() string { return p.name[strings.LastIndexByte(p.name, ' ')+1:] }

func (p person) lastLogin() time.Time { return time.Now().UTC().AddDate(0, 0, -p.idleDays) }

// nestedGroup is a member of auth-write in Active Directory. It has no ACL row of its own.
const nestedGroup = "on-call"

// people has something of everything that an access review should bring to light.
func people() []person {
	all := []person{
		{login: "jsmith", name: "J Smith", groups: []string{"auth-write", "policies-view", "sps-admins"}},
		{login: "viewer", name: "Viewer", groups: []string{"auth-view"}, idleDays: 3},
		{login: "intern", name: "Intern", groups: []string{"interns"}, idleDays: 1},
		{login: "rvale", name: "R Vale", groups: []string{nestedGroup}, idleDays: 2},
		{login: "kchen", name: "K Chen", groups: []string{nestedGroup, "search"}, idleDays: 1},
		{login: "mleft", name: "M Left", groups: []string{"auth-write"}, idleDays: 95, disabled: true},
		{login: "dormant", name: "Dormant", groups: []string{"ssh-write", "rdp-write"}, idleDays: 420},
	}
	for _, team := range []struct{ logins, groups string }{
		{logins: "abauer bcosta cdiaz", groups: "ssh-write rdp-write search"},
		{logins: "eferro fgray ghall hito", groups: "ssh-view rdp-view"},
		{logins: "ijones jkovacs klund lmoss mnagy nortiz opatel prossi", groups: "search"},
		{logins: "qsilva rtoth", groups: "report changelog"},
		{logins: "sueda tvogel uweiss vyoung wzhang ydahl", groups: "sales"},
	} {
		for i, login := range strings.Fields(team.logins) {
			name := strings.ToUpper(login[:1]) + " " + strings.ToUpper(login[1:2]) + login[2:]
			all = append(all, person{login: login, name: name, groups: strings.Fields(team.groups), idleDays: 1 + 2*i})
		}
	}
	return all
}

// groupNames returns the groups that have a person in them, in the order in which they first occur.
func groupNames() []string {
	var names []string
	for _, p := range people() {
		for _, name := range p.groups {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// membersOf returns a group's people, each as spell gives it.
func membersOf(group string, spell func(person) string) []string {
	var members []string
	for _, p := range people() {
		if slices.Contains(p.groups, group) {
			members = append(members, spell(p))
		}
	}
	return members
}
