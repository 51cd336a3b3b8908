package setup

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const onlyAdmin = "Nobody but admin could change these settings. "

func (g Guide) access() model.Access {
	return model.NewAccess(g.Situation.ACLs, g.Draft.Accounts(), g.login())
}

func (g Guide) aclGroupNames() []string {
	var names []string
	for _, group := range g.access().Groups {
		names = append(names, group.Name)
	}
	return names
}

// administratorsGroup is the group to suggest for write access to AAA.
func (g Guide) administratorsGroup() string {
	const stock = "auth-write"
	access := g.access()
	if access.Group(stock).WritesAAA {
		return stock
	}
	for _, group := range access.Groups {
		if group.WritesAAA {
			return group.Name
		}
	}
	return stock
}

// findACLGroups asks the directory which groups of the ACLs it has.
func findACLGroups(ctx context.Context, g Guide) Guide {
	if g.usesDirectory() {
		groups, err := probe.FindGroups(ctx, g.Network, g.settingsToTest(), g.aclGroupNames())
		g.directory.aclGroups = groups
		g.directory.aclGroupsErr = err
	}
	return g
}

// accessNotes say who will be able to change the login settings.
func accessNotes(g Guide) []Note {
	switch {
	case g.Situation.ACLs == nil:
		return []Note{warningNote("The ACLs could not be read, so nobody's privileges are known.")}
	case g.usesDirectory():
		return g.directoryAccessNotes()
	}
	return g.localAccessNotes()
}

func (g Guide) directoryAccessNotes() []Note {
	advice := "Create the group " + g.administratorsGroup() + " under " + g.field(groupBaseField).Text() +
		", and put your administrators in it."
	if err := g.directory.aclGroupsErr; err != nil {
		return []Note{
			warningNote("The directory's groups could not be read: " + err.Error()),
			plainNote(advice + " If you have already done that, go on."),
		}
	}
	access, present := g.access(), g.directory.aclGroups.Names
	var notes []Note
	if !access.Join(present).WritesAAA {
		notes = append(notes, warningNote(onlyAdmin+advice))
	} else {
		notes = g.administratorNotes()
	}
	for _, name := range present {
		if access.Group(name).WritesAAA {
			notes = append(notes, passNote(name+" is in the directory: "+access.Group(name).Summary()+"."))
		}
	}
	// A line for each of these would push the form off a small screen.
	others := slices.DeleteFunc(slices.Clone(present), func(name string) bool { return access.Group(name).WritesAAA })
	if len(others) > 0 {
		text := "These groups are in the directory too, with other privileges: " + probe.Listed(others) + "."
		notes = append(notes, passNote(text))
	}
	dynamic := g.directory.aclGroups.Dynamic
	if len(dynamic) > 0 {
		warning := probe.DynamicGroupWarning(dynamic)
		notes = append(notes, warningNote(warning.Detail+" "+warning.Fix))
	}
	missing := slices.DeleteFunc(g.aclGroupNames(), func(name string) bool { return slices.Contains(present, name) })
	if len(missing) > 0 {
		text := "These optional groups are not in the directory: " + probe.Listed(missing) + "."
		notes = append(notes, plainNote(text))
	}
	return notes
}

func (g Guide) localAccessNotes() []Note {
	var notes []Note
	for _, user := range g.access().Users {
		if user.WritesAAA && user.Name != model.Admin {
			notes = append(notes, passNote(user.Name+" will have "+user.Summary()+"."))
		}
	}
	if len(notes) == 0 {
		advice := "Go back, and put an administrator into " + g.administratorsGroup() + "."
		return []Note{warningNote(onlyAdmin + advice)}
	}
	return notes
}
