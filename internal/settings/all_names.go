package settings

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// nameIndex finds the objects of one collection by name.
type nameIndex struct {
	byName, byLooseName map[string][]model.Value
	err                 error // why the collection could not be listed
}

func newNameIndex() *nameIndex {
	return &nameIndex{byName: map[string][]model.Value{}, byLooseName: map[string][]model.Value{}}
}

func (x *nameIndex) add(name string, reference model.Value) {
	loose := looseName(name)
	x.byName[name] = append(x.byName[name], reference)
	x.byLooseName[loose] = append(x.byLooseName[loose], reference)
}

func (x *nameIndex) exactly(name string) []model.Value { return x.byName[name] }

func looseName(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// find takes another letter case or spacing if no name is exactly that.
func (x *nameIndex) find(name string) []model.Value {
	if len(x.byName[name]) > 0 {
		return x.byName[name]
	}
	return x.byLooseName[looseName(name)]
}

// liveNames indexes the appliance's objects. Among CA lists of one name, those that a login uses count.
func (l *allLoader) liveNames(collection string) *nameIndex {
	index := newNameIndex()
	objects, read := l.liveCollections[collection]
	if !read && l.Choices != nil {
		var choices []model.Choice
		choices, index.err = l.Choices(collection)
		for _, c := range choices {
			index.add(c.Label, c.Value)
		}
	}
	var used map[string]bool
	if collection == model.TrustedCACollection {
		used = usedCALists(l.Draft, l.Draft.Live)
	}
	usedNames := map[string]bool{}
	for resource := range used {
		usedNames[l.Draft.Live(resource).Name()] = true
	}
	for _, resource := range objects {
		name := l.Draft.Live(resource).Name()
		if used[resource] || !usedNames[name] {
			index.add(name, referenceTo(resource))
		}
	}
	return index
}

// onAppliance is liveNames, worked out once.
func (l *allLoader) onAppliance(collection string) *nameIndex {
	if l.listed[collection] == nil {
		l.listed[collection] = l.liveNames(collection)
	}
	return l.listed[collection]
}

// lookUp returns the objects that a name may mean. A collection that the file has is complete, so only
// admin and CA lists are looked for on the appliance too. complete says that there is nowhere else to look.
func (l *allLoader) lookUp(collection, name string) (found []model.Value, complete bool) {
	if l.inFile[collection] {
		found = l.directory[collection].find(name)
		isAdmin := collection == model.UsersCollection && name == model.Admin
		if len(found) > 0 || !isAdmin && collection != model.TrustedCACollection {
			return found, true
		}
	}
	return l.onAppliance(collection).find(name), l.Live != nil
}

// collectionsWith returns the collections, of the file or the appliance, in which something has the name.
func (l *allLoader) collectionsWith(name string) []string {
	all := slices.Concat(slices.Collect(maps.Keys(l.inFile)), slices.Collect(maps.Keys(l.liveCollections)))
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(collection string) bool {
		found, _ := l.lookUp(collection, name)
		return len(found) == 0
	})
}

// asReference returns the name and any collection of {name: NAME} or {name: NAME, in: PATH}.
func (n *node) asReference() (name, collection string) {
	name = nameIn(n)
	switch {
	case len(n.keys) == 1:
		return name, ""
	case len(n.keys) == 2 && n.member(inKey).word() != "":
		return name, partPath(n.member(inKey))
	}
	return "", ""
}

// refersByName reports whether n, in a field that the catalogue lacks, is a reference rather than an object.
func (r *reader) refersByName(n *node, s location) bool {
	name, collection := n.asReference()
	switch {
	case r.all == nil || name == "" || s.like.Kind() == model.KindObject:
		return false
	case collection != "" || s.like.Kind() == model.KindReference:
		return true
	}
	return len(r.all.collectionsWith(name)) > 0
}

// referenceByName reads a reference in a file of all of AAA, which has no keys. The collection may be unknown.
func (r *reader) referenceByName(n *node, s location, collection string) model.Value {
	name, in := n.asReference()
	form, argument := n.form()
	if n.scalar() {
		name = n.exactWord()
	}
	if in != "" {
		collection = in
	}
	isKept := form == "keep" && model.Truth(argument.word()).True()
	switch {
	case isKept && s.was.Kind() == model.KindReference:
		return s.was
	case isKept && !r.online():
		return model.Reference(collection, "kept")
	case isKept:
		return r.report(s, n.position, unreadable,
			"The appliance has no reference here to keep.", "Write {name: NAME}.")
	case name == "":
		return r.report(s, n.position, unreadable, "This is not a way to refer to an object.", "Write {name: NAME}.")
	case collection == "":
		candidates := r.all.collectionsWith(name)
		if len(candidates) > 1 {
			return r.report(s, n.position, unreadable,
				"The name "+name+" occurs in "+strings.Join(candidates, " and ")+".",
				"Say which is meant, as in {name: "+name+", in: "+candidates[0]+"}.")
		}
		collection = candidates[0]
	}
	return r.lookUp(n, s, collection, name)
}

func (r *reader) lookUp(n *node, s location, collection, name string) model.Value {
	found, complete := r.all.lookUp(collection, name)
	cause, fix := "Nothing in "+collection+" is named "+name+".", "Correct the name, or add such an object to the file."
	switch {
	case len(found) == 1:
		return found[0]
	case len(found) > 1:
		cause, fix = "Several objects in "+collection+" are named "+name+".", "Rename all but one of them."
	case !complete:
		return model.Reference(collection, name)
	case r.all.inFile[collection] && collection != model.TrustedCACollection:
		cause = "Nothing in this file's " + collection + " is named " + name + "."
	case r.all.onAppliance(collection).err != nil:
		cause = unreadableNames(collection, r.all.onAppliance(collection).err)
		if r.all.Live.unread(collection) {
			cause = "This account may not read the names in " + collection + "."
		}
		fix = "Use an account that may read them, or write {keep: true} to leave the reference as it is."
	}
	return r.report(s, n.position, unreadable, cause, fix)
}

// references reads a list of them, such as a group's members. Pairing each with a live entry would take
// quadratic time, so only {keep: true} looks at live, by its position.
func (r *reader) references(n *node, s location, collection string) model.Value {
	live := s.was.Items()
	items := make([]model.Value, len(n.items))
	lines := map[string]int{}
	for i, item := range n.items {
		at := location{path: s.path.Child(strconv.Itoa(i))}
		if i < len(live) {
			at.was = live[i]
		}
		r.positions[pathKey(at.path)] = item.position
		items[i] = r.referenceByName(item, at, collection)
		key := items[i].Text()
		if lines[key] != 0 && key != "" && key != "kept" {
			r.report(at, item.position, unreadable,
				fmt.Sprintf("This name occurs twice: line %d has it too.", lines[key]), "Keep one of the two.")
		}
		lines[key] = item.line
	}
	return model.List(items...)
}
