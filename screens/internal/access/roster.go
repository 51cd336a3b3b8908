package access

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/widget"
)

// row is a group, a local user, or a person who was looked up.
type row struct {
	model.Holder
	person    *people.Person // nil unless looked up
	lowerName string         // of a person, for the filter
}

func rowsOf(holders []model.Holder) []row {
	rows := make([]row, len(holders))
	for i, h := range holders {
		rows[i] = row{Holder: h}
	}
	return rows
}

// roster is a list of people, indexed once so that no key has to go through all of them.
type roster struct {
	people.List
	basis  basis
	readAt time.Time

	rows           []row
	members        map[string][]row    // by ACL group
	groupNotes     map[string][]string // likewise
	withoutAccount []string            // the names of members that have none
}

func newRoster(list people.List, basis basis, readAt time.Time) *roster {
	r := &roster{List: list, basis: basis, readAt: readAt, members: map[string][]row{}}
	r.groupNotes = map[string][]string{}
	for _, group := range slices.Concat(list.Missing, list.Twice) {
		r.groupNotes[group] = list.GroupNotes(group)
	}
	for i, p := range list.People {
		member := row{Holder: list.Holder(p), person: &list.People[i], lowerName: widget.Searchable(p.Name)}
		r.rows = append(r.rows, member)
		for group := range p.Groups {
			r.members[group] = append(r.members[group], member)
		}
		if lacksAccount(p) {
			r.withoutAccount = append(r.withoutAccount, p.Name)
		}
	}
	return r
}

// cutShort reports whether there may be more people than the list has.
func (r *roster) cutShort() bool { return len(r.Gaps) > 0 }

// namesIn returns the names of a group's members. A nil roster knows none.
func (r *roster) namesIn(group string) []string {
	if r == nil {
		return nil
	}
	names := make([]string, len(r.members[group]))
	for i, member := range r.members[group] {
		names[i] = member.Name
	}
	return names
}

// notes returns what the directory adds to a row's own notes. A nil roster adds nothing.
func (r *roster) notes(of row) []string {
	switch {
	case r == nil:
		return nil
	case of.person == nil:
		return r.groupNotes[of.Name]
	}
	return []string{stateOf(*of.person), string(of.person.State)}
}

// basis is what a list of people rests on, besides the directory itself.
type basis struct {
	access   model.Access           // the ACLs and the local accounts
	settings map[string]model.Value // the live login settings, LDAP servers and login methods
}

func (t *tab) basis() basis {
	draft := t.draft.Current()
	b := basis{access: t.access, settings: map[string]model.Value{}}
	elsewhere := func(resource string) bool {
		return !strings.HasPrefix(resource, "aaa/") || model.InLocalDatabase(resource) || !draft.Live(resource).Exists()
	}
	for _, resource := range slices.DeleteFunc(draft.Resources(), elsewhere) {
		b.settings[resource] = draft.Live(resource)
	}
	return b
}

func (b basis) equal(other basis) bool {
	return maps.EqualFunc(b.settings, other.settings, model.Value.Equal) && reflect.DeepEqual(b.access, other.access)
}
