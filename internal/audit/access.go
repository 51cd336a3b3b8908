package audit

import (
	"slices"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

func writesAAA(group model.Holder) bool { return group.WritesAAA }

// namedAdministrator is the one rule that a single person settles, wherever they are kept.
func namedAdministrator(s *subject, _ demand) Result {
	found := func(names []string) Result { return passed("Besides admin, " + some(names) + " can write AAA.") }
	nobody := func(access model.Access) Result {
		const cause = "Nobody but admin can write AAA, so changes cannot be traced to a person."
		i := slices.IndexFunc(access.Groups, writesAAA)
		if i < 0 {
			return failed(cause,
				"In the web interface, let a group write AAA. Put each administrator's own account in it.")
		}
		group := access.Groups[i].Name
		return failed(cause, "Put each administrator's own account into the group "+group+".").ofGroup(group)
	}
	parts := s.eachSource(judges{
		local: func(local localPeople) Result {
			names := local.members(writesAAA)
			if len(names) == 0 {
				return nobody(local.access)
			}
			return found(names)
		},
		directory: func(r roll) Result {
			administrators := people.List{Access: r.list.Access, People: r.members}.Administrators()
			enabled := inState(administrators, directory.Enabled)
			switch {
			case len(enabled) > 0:
				return found(namesOf(enabled))
			case len(administrators) > 0:
				return r.stateHidden(administrators)
			}
			return r.ifWhole(nobody(r.list.Access))
		},
	})
	if len(s.otherMethods) > 0 {
		parts = append(parts, s.fieldUnknown("who can log in through "+some(s.otherMethods)))
	}
	for _, outcome := range []Outcome{Pass, Unknown} {
		i := slices.IndexFunc(parts, func(r Result) bool { return r.Outcome == outcome })
		if i >= 0 {
			return parts[i]
		}
	}
	return worst(parts)
}

func unclaimedGroup(s *subject, _ demand) Result {
	verdict := func(place string, missing []string) Result {
		if len(missing) == 0 {
			return passed(capital(place) + " has every group that the ACLs name.")
		}
		return failed(capital(place)+" lacks "+count(len(missing), "group")+" that the ACLs name: "+some(missing)+
			". Whoever creates such a group gets its privileges.",
			"Create each group, even if it stays empty, or remove its ACL rows in the web interface.").
			ofGroup(missing[0])
	}
	by := judges{directory: func(r roll) Result {
		if len(r.list.Missing) == 0 {
			return r.ifWhole(verdict(r.name, nil))
		}
		return verdict(r.name, r.list.Missing)
	}}
	// Beside a directory, as from firmware 7, the directory's groups need no local twins.
	if len(s.ldap) == 0 {
		by.local = func(local localPeople) Result {
			exists := func(name string) bool { return len(local.groups[name]) > 0 }
			return verdict("the local database", slices.DeleteFunc(local.aclGroups(), exists))
		}
	}
	return worst(s.eachSource(by))
}

func duplicateGroup(s *subject, _ demand) Result {
	none := passed("No two groups share a name that the ACLs use.")
	several := func(place string, names []string, fix string) Result {
		return failed(capital(place)+" has more than one group called "+some(names)+
			". The members of each get the privileges.", fix).ofGroup(names[0])
	}
	return worst(s.eachSource(judges{
		local: func(local localPeople) Result {
			single := func(name string) bool { return len(local.groups[name]) <= 1 }
			twice := slices.DeleteFunc(local.aclGroups(), single)
			if len(twice) == 0 {
				return none
			}
			return several("the local database", twice, "Rename or delete all but one.")
		},
		directory: func(r roll) Result {
			if len(r.list.Twice) == 0 {
				return r.ifWhole(none)
			}
			return several(r.name, r.list.Twice, "Rename all but one, or choose a group base DN that holds only one.")
		},
	}))
}

func disabledMember(s *subject, _ demand) Result {
	none := passed("No disabled, expired or missing account is in a group with access.")
	return worst(s.eachSource(judges{
		// A local account cannot be disabled or expire, so it can only be missing.
		local: func(local localPeople) Result {
			parts := []Result{none}
			for _, group := range local.accounts.Groups {
				staying := 0
				for _, user := range group.Links {
					if local.accounts.Users[user].Action != model.Removed {
						staying++
					}
				}
				hasAccess := len(local.access.Group(group.Name).Grants) > 0
				if hasAccess && len(s.Draft.Document(group.Resource).Get("members").Items()) > staying {
					cause := "The local group " + group.Name + " has a member whose account does not exist."
					parts = append(parts, failed(cause, "Take that member out of the group.").at(group.Resource))
				}
			}
			return worst(parts)
		},
		directory: func(r roll) Result {
			gone := inState(r.members, directory.Disabled, directory.Expired, directory.Missing)
			hidden := inState(r.members, directory.UnknownState)
			switch {
			case len(gone) > 0:
				names := make([]string, len(gone))
				for i, p := range gone {
					names[i] = p.Name + " (" + string(p.State) + ")"
				}
				return failed("Groups with access still have "+count(len(gone), "account")+" that cannot log in: "+
					some(names)+".", "Take them out of those groups in the directory.").ofPerson(gone[0])
			case len(hidden) > 0:
				return r.stateHidden(hidden)
			}
			return r.ifWhole(none)
		},
	}))
}
