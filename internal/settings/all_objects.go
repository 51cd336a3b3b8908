package settings

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/spsauth/spsauth/model"
)

// listObjects pairs each body of a collection with the appliance's object of that name, or with a new one.
func (l *allLoader) listObjects(collection string, list *node) {
	if list.kind != model.KindList {
		// Taken for an empty list, a key without a value would prune everything.
		l.refuse(list, collection, "A list belongs here.",
			"Start each object with a dash, or write [] for none. To leave this part alone, remove its key.")
		return
	}
	live := l.onAppliance(collection)
	like := l.likeness(collection)
	var unused []model.Value
	l.Draft, unused = l.Draft.Reserve(collection, len(list.items))
	index := newNameIndex()
	lines := map[string]int{}
	for i, body := range list.items {
		name := nameIn(body)
		title := collection + "[" + name + "]"
		matches := live.exactly(name)
		switch {
		case name == "":
			l.refuse(body, collection, "This object has no name.",
				"Give it a name or a title, as spsauth get --all does.")
			continue
		case lines[name] != 0:
			l.refuse(body, title, fmt.Sprintf("This name occurs twice: line %d has it too.", lines[name]),
				"Keep one of the two, or rename one.")
			continue
		case len(matches) > 1:
			l.refuse(body, title, "The appliance has several objects of this name.",
				"Rename all but one of them on the appliance.")
		case len(matches) == 0:
			matches = unused[i : i+1]
		}
		lines[name] = body.line
		index.add(name, matches[0])
		l.entries = append(l.entries, entry{body: body, resource: targetOf(matches[0]), title: title, like: like})
	}
	l.inFile[collection] = true
	l.directory[collection] = index
}

// nameIn returns what a body calls itself, as [model.Value.Name] does.
func nameIn(body *node) string {
	for _, key := range []string{nameKey, "title"} {
		name := body.member(key).exactWord()
		if name != "" {
			return name
		}
	}
	return ""
}

// exactWord is word, except that quotes keep any spaces.
func (n *node) exactWord() string {
	switch {
	case n == nil || n.null():
		return ""
	case n.quoted:
		return n.text
	}
	return n.word()
}

// likeness joins a few of the appliance's objects. It tells the kind of a field that the catalogue lacks.
func (l *allLoader) likeness(collection string) model.Value {
	const enough = 20
	objects := l.liveCollections[collection]
	var like model.Value
	for _, resource := range objects[:min(len(objects), enough)] {
		like = joined(like, l.Draft.Live(resource))
	}
	return like
}

// leaveOrPrune deals with the objects that only the appliance has. CA lists serve more than logins, so
// they are no difference.
func (l *allLoader) leaveOrPrune() {
	listed := map[string]bool{}
	for _, e := range l.entries {
		listed[e.resource] = true
	}
	deleted := map[string]bool{}
	var left []Left
	for _, collection := range slices.SortedFunc(maps.Keys(l.inFile), comparePaths) {
		if collection == model.TrustedCACollection {
			continue
		}
		name := func(resource string) string { return cmp.Or(l.Draft.Live(resource).Name(), path.Base(resource)) }
		isListed := func(resource string) bool { return listed[resource] }
		extra := slices.DeleteFunc(slices.Clone(l.liveCollections[collection]), isListed)
		slices.SortFunc(extra, func(a, b string) int { return compareNames(name(a), name(b)) })
		for _, resource := range extra {
			switch {
			case collection == model.UsersCollection && name(resource) == model.Admin:
				left = append(left, onlyOnAppliance(resource, name(resource), IsAdmin))
			case l.Prune:
				deleted[resource] = true
				l.replace(resource, model.Value{})
			default:
				left = append(left, onlyOnAppliance(resource, name(resource), NeedsPrune))
			}
		}
	}
	l.Left = append(left, l.Left...)
	if !l.inFile[model.GroupsCollection] {
		l.dropMembers(deleted)
	}
}

func onlyOnAppliance(resource, name string, reason Reason) Left {
	return Left{Reason: reason, Change: model.Change{
		Resource: resource,
		Action:   model.Removed,
		Section:  model.Printable(path.Dir(resource)),
		Label:    model.Printable(name),
		Old:      "only on the appliance",
	}}
}

// dropMembers takes deleted users out of the groups, as the appliance refuses to delete a member.
func (l *allLoader) dropMembers(deleted map[string]bool) {
	for _, resource := range l.liveCollections[model.GroupsCollection] {
		group := l.Draft.Live(resource)
		members := group.Get(membersKey).Items()
		before := len(members)
		members = slices.DeleteFunc(members, func(member model.Value) bool { return deleted[targetOf(member)] })
		if len(members) < before {
			l.replace(resource, group.With(model.Path{membersKey}, model.List(members...)))
		}
	}
}
