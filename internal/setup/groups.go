package setup

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// GroupChoice is a local group that a new administrator can be put into. Its texts are safe to print.
type GroupChoice struct {
	Name   string
	Grants string // what its members may do
	Ticked bool

	key model.Value // the name as the appliance has it
}

// PicksGroups reports whether a row is answered by [Guide.SetGroups].
func PicksGroups(row model.Row) bool { return row.Resource == "" && row.Control == model.ControlFixed }

// Groups lists the local groups for a row that [PicksGroups], in the order of the Users tab.
func (g Guide) Groups(row model.Row) []GroupChoice {
	access := g.access()
	var choices []GroupChoice
	for _, group := range g.localGroups() {
		choice := GroupChoice{Name: model.Printable(group.Name), key: model.Text(group.Name)}
		choice.Ticked = slices.ContainsFunc(row.Value.Items(), choice.key.Equal)
		choice.Grants = "privileges not known"
		if g.Situation.ACLs != nil {
			choice.Grants = access.Group(group.Name).Summary()
		}
		choices = append(choices, choice)
	}
	return choices
}

// SetGroups answers a row with those of its [Guide.Groups] that are ticked.
func (g Guide) SetGroups(row model.Row, choices []GroupChoice) Guide {
	var ticked []model.Value
	for _, choice := range choices {
		if choice.Ticked {
			ticked = append(ticked, choice.key)
		}
	}
	return g.Set(row, model.List(ticked...))
}

func (g Guide) localGroups() []model.Account {
	removed := func(group model.Account) bool { return group.Action == model.Removed }
	return slices.DeleteFunc(slices.Clone(g.Draft.Accounts().Groups), removed)
}

func (g Guide) localGroup(name string) (model.Account, bool) {
	for _, group := range g.localGroups() {
		if strings.EqualFold(group.Name, name) {
			return group, true
		}
	}
	return model.Account{}, false
}

// groupsOf returns the list of groups that were picked for a person, or else the suggested one.
func (g Guide) groupsOf(keys administratorKeys) model.Value {
	if g.answers[keys.groups].Exists() {
		return g.answers[keys.groups]
	}
	suggested, ok := g.localGroup(g.administratorsGroup())
	if !ok {
		return model.List()
	}
	return model.List(model.Text(suggested.Name))
}

func (g Guide) groupsRow(keys administratorKeys) model.Row {
	row := g.question(model.ControlFixed, keys.groups, "The person gets the privileges of every group that you choose.")
	row.Value = g.groupsOf(keys)
	var names []string
	for _, name := range row.Value.Items() {
		names = append(names, model.Printable(name.Text()))
	}
	row.Shown = "none"
	if len(names) > 0 {
		row.Shown = strings.Join(names, ", ")
	}
	return row
}
