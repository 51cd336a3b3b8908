package setup

import (
	"context"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// Affected is who gains and loses access by the draft as it was when they were looked up.
type Affected struct {
	Effect people.Effect
	Draft  model.Draft
}

// findPeople looks up the ACL groups, and then who is in them.
func findPeople(ctx context.Context, g Guide) Guide {
	g = findACLGroups(ctx, g)
	g.Affected = nil
	g.peopleErr = nil
	directoryFailed := g.usesDirectory() && g.directory.aclGroupsErr != nil // It may have refused the password.
	if g.Compare == nil || g.Situation.ACLs == nil || directoryFailed {
		return g
	}
	effect, err := g.Compare(ctx, g.Draft, g.settingsToTest())
	g.peopleErr = err
	if err == nil {
		g.Affected = &Affected{Effect: effect, Draft: g.Draft}
	}
	return g
}

// administratorNotes name the people in the directory who will be able to write AAA.
func (g Guide) administratorNotes() []Note {
	switch {
	case g.peopleErr != nil:
		return []Note{warningNote("The people in these groups are not known. " + g.peopleErr.Error())}
	case g.Affected == nil:
		return nil
	}
	effect := g.Affected.Effect
	var names []string
	for _, person := range effect.Administrators {
		names = append(names, person.Name)
	}
	note := passNote(probe.Listed(names) + " will administer it, with write on AAA.")
	if len(names) == 0 {
		note = warningNote("No enabled account was found that could change these settings, besides admin. " +
			"Put your administrators into " + g.administratorsGroup() + ".")
	}
	notes := []Note{note}
	for _, text := range effect.Notes {
		notes = append(notes, plainNote(text))
	}
	return notes
}
