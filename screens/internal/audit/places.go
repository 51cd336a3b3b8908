package audit

import (
	"context"
	"maps"
	"path"
	"slices"

	rules "github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
)

// placeOf returns what Enter does on a result, and its hint. goThere is nil if it has no place in the editor.
func (t *tab) placeOf(result rules.Result) (hint string, goThere func()) {
	resource, at := t.editable(result.Resource, result.Path)
	toField := func() { t.sh.Nav.GoToField(resource, at) }
	holder := shell.Holder{
		Person: result.Person,
		Group:  result.Group,
		People: t.peopleWith(result),
		ReadAt: t.reading.at,
	}
	toHolder := func() { t.intents.GoToHolder(holder) }
	switch {
	case result.NeedsDirectory:
		return "read the directory", t.askToRead
	case result.Entry > 0:
		return "keep or revert", func() { t.settle(result.Entry) }
	case model.InLocalDatabase(resource):
		return "go to the account", toField
	case result.Person != "":
		return "go to the person", toHolder
	case result.Group != "":
		return "go to the group", toHolder
	case resource != "":
		return "go to the field", toField
	}
	return "", nil
}

func (t *tab) settle(number int) {
	widget.Await(t.sh, "Reading the history", func(context.Context) (shell.Event, error) {
		entry, err := t.session.Store.Entry(number)
		return func() { t.intents.OfferUnconfirmed(entry) }, err
	})
}

// editable returns the place itself or, for a CA list, which has no form, a field that refers to it.
// It returns no resource for a setting outside the editor.
func (t *tab) editable(resource string, at model.Path) (string, model.Path) {
	draft := t.facts.Draft
	if !draft.Document(resource).Exists() {
		return "", nil
	}
	if path.Dir(resource) != model.TrustedCACollection {
		return resource, at
	}
	list := model.Reference(model.TrustedCACollection, path.Base(resource))
	for _, other := range draft.Resources() {
		for field, value := range draft.Document(other).Leaves() {
			if value.Equal(list) {
				return other, field
			}
		}
	}
	return "", nil
}

// peopleWith returns the directory's list that has the result's person, or else any that was read.
// One that was read under edited settings does not count, as the Access tab shows only live.
func (t *tab) peopleWith(result rules.Result) *people.List {
	var found *people.List
	isThem := func(p people.Person) bool { return p.Name == result.Person }
	for _, resource := range slices.Sorted(maps.Keys(t.reading.directories)) {
		read := t.reading.directories[resource]
		ofLive := read.People != nil && read.ReadUnder.Equal(t.live.Draft.Live(resource))
		if ofLive && (found == nil || slices.ContainsFunc(read.People.People, isThem)) {
			found = read.People
		}
	}
	return found
}
