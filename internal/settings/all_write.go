package settings

import (
	"bytes"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// AllFile is all of AAA, ready to be printed. It has no key of the appliance's, no secret, and nothing
// that changes by itself, so two equal appliances give the same bytes.
type AllFile struct {
	// LeftOut has a sentence for each part that is missing. They are safe to print.
	LeftOut []string

	content model.Value
}

// NewAllFile lays out the draft's documents, with its edits.
func NewAllFile(all All) AllFile {
	w := &allWriter{All: all, names: map[string]string{}}
	parts := w.parts()
	names := append([]string{formatKey}, slices.SortedFunc(maps.Keys(parts), comparePaths)...)
	values := []model.Value{model.Number(formatVersion)}
	for _, name := range names[1:] {
		values = append(values, parts[name])
	}
	slices.Sort(w.leftOut)
	return AllFile{LeftOut: slices.Compact(w.leftOut), content: model.ObjectOf(names, values)}
}

// YAML names what was left out in comments at the top.
func (f AllFile) YAML() []byte {
	var out bytes.Buffer
	for _, sentence := range f.LeftOut {
		out.WriteString("# " + sentence + "\n")
	}
	writeBlock(&out, f.content, "", "")
	return out.Bytes()
}

// JSON has no place to name what was left out.
func (f AllFile) JSON() []byte { return indentedJSON(f.content) }

// Render returns the kind of file that the path's ending asks for.
func (f AllFile) Render(path string) []byte {
	if wantsJSON(path) {
		return f.JSON()
	}
	return f.YAML()
}

type allWriter struct {
	All
	names   map[string]string // by resource, of the objects that a name identifies
	leftOut []string
}

func (w *allWriter) leaveOut(resource, why string) {
	w.leftOut = append(w.leftOut, model.Printable(resource+" is left out: "+why+"."))
}

// parts returns the file's values by their paths.
func (w *allWriter) parts() map[string]model.Value {
	documents, collections := w.All.parts()
	usedLists := usedCALists(w.Draft, w.Draft.Document)
	for _, resource := range w.Unread {
		hasSome := func(part string) bool { return strings.HasPrefix(part, resource+"/") }
		switch {
		case slices.ContainsFunc(documents, hasSome) || slices.ContainsFunc(w.Draft.Collections(), hasSome):
			w.leaveOut("Anything else under "+resource, "this account may not list it")
		case resource != model.TrustedCACollection || len(usedLists) > 0:
			w.leaveOut(resource, "this account may not read it")
		}
	}
	for collection, objects := range collections {
		objects = slices.DeleteFunc(objects, func(resource string) bool {
			return !w.Draft.Document(resource).Exists() || !inAAA(resource) && !usedLists[resource]
		})
		collections[collection] = objects
		if !inAAA(collection) && len(objects) == 0 || !w.name(collection, objects) {
			delete(collections, collection)
		}
	}
	w.nameOffered()

	parts := map[string]model.Value{}
	for _, resource := range documents {
		if inAAA(resource) {
			parts[resource] = w.body(resource)
		}
	}
	for collection, objects := range collections {
		slices.SortFunc(objects, func(a, b string) int { return compareNames(w.names[a], w.names[b]) })
		bodies := make([]model.Value, len(objects))
		for i, resource := range objects {
			bodies[i] = w.body(resource)
		}
		parts[collection] = model.List(bodies...)
	}
	if w.ACLs.Exists() {
		parts[aclsResource] = sortedACLs(w.ACLs)
	}
	return parts
}

// name records the names of a collection's objects, and reports whether they tell the objects apart.
func (w *allWriter) name(collection string, objects []string) bool {
	byName := map[string]string{}
	var faults []string
	for _, resource := range objects {
		name := w.Draft.Document(resource).Name()
		if name == "" {
			faults = append(faults, "one of its objects has no name or title")
		} else if byName[name] != "" {
			faults = append(faults, "two of its objects are named "+name)
		}
		byName[name] = resource
	}
	if len(faults) > 0 {
		w.leaveOut(collection, slices.Min(faults))
		return false
	}
	for name, resource := range byName {
		w.names[resource] = name
	}
	return true
}

// nameOffered adds the names of the objects outside the file that its own refer to.
func (w *allWriter) nameOffered() {
	for _, resource := range w.Draft.Resources() {
		if !inAAA(resource) || model.InLocalDatabase(resource) {
			continue
		}
		for _, row := range w.Draft.Rows(resource) {
			isIt := func(c model.Choice) bool { return c.Value.Equal(row.Value) }
			i := slices.IndexFunc(row.Choices, isIt)
			collection := row.Value.Collection()
			outside := !inAAA(collection) && collection != model.TrustedCACollection
			named := i >= 0 && row.Choices[i].Label != row.Value.Text() // One without a name is offered by its key.
			if named && outside && row.Value.Kind() == model.KindReference {
				w.names[targetOf(row.Value)] = row.Choices[i].Label
			}
		}
	}
}

func (w *allWriter) body(resource string) model.Value {
	doc := w.Draft.Document(resource)
	layout := w.Draft.Layout(resource)
	switch {
	case resource == accountingResource:
		doc = model.Object().With(model.Path{commitMessageKey}, doc.Get(commitMessageKey))
	case path.Dir(resource) == model.UsersCollection:
		doc = doc.With(model.Path{passwordCreatedKey}, model.Value{})
	case resource == model.SettingsResource:
		doc = withProtocolOnMethod(withNameAttribute(w.withImpliedChoices(resource, doc)))
	}
	if !model.InLocalDatabase(resource) {
		doc = withoutIdleFields(resource, layout, doc)
	}
	doc = w.portable(resource, layout, nil, doc)
	if path.Dir(resource) == model.GroupsCollection && doc.Get(membersKey).Kind() == model.KindList {
		members := doc.Get(membersKey).Items()
		slices.SortStableFunc(members, func(a, b model.Value) int { return compareNames(a.Name(), b.Name()) })
		doc = doc.With(model.Path{membersKey}, model.List(members...))
	}
	return doc
}

// withImpliedChoices spells out the choices that the appliance leaves unsaid, such as PAP.
// A file without them would keep whatever another appliance has.
func (w *allWriter) withImpliedChoices(resource string, doc model.Value) model.Value {
	layout := w.Draft.Layout(resource)
	for _, row := range w.Draft.Rows(resource) {
		if layout.At(row.Path).Control == model.ControlChoice && !doc.Get(row.Path...).Exists() {
			doc = doc.With(row.Path, row.Value)
		}
	}
	return doc
}

// portable puts keys in a fixed order, and replaces references by names and secrets by stand-ins.
func (w *allWriter) portable(resource string, layout model.Layout, at model.Path, v model.Value) model.Value {
	v = plainCertificate(resource, layout, at, v)
	switch v.Kind() {
	case model.KindSecret:
		if v.Collection() == "" {
			return keep()
		}
		owner := model.Path{w.names[resource]} // so that each user's password has a variable of its own
		return standIn(owner.Child(at...), v.Collection())
	case model.KindReference:
		return w.reference(v, layout.At(at))
	case model.KindList:
		items := v.Items()
		for i, item := range items {
			items[i] = w.portable(resource, layout, at.Child(strconv.Itoa(i)), item)
		}
		return model.List(items...)
	case model.KindObject:
		names := fixedOrder(v.Names(), layout.At(at).Members)
		values := make([]model.Value, len(names))
		for i, name := range names {
			values[i] = w.portable(resource, layout, at.Child(name), v.Get(name))
		}
		return model.ObjectOf(names, values)
	}
	return v
}

// fixedOrder sorts an object's keys: those that name it, the known ones as in the form, then the rest.
func fixedOrder(names, known []string) []string {
	first := slices.Concat([]string{nameKey, "title"}, known, []string{"selection"})
	rank := func(name string) int {
		i := slices.Index(first, name)
		if i < 0 {
			return len(first)
		}
		return i
	}
	slices.Sort(names)
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	return names
}

// reference writes one that has no usable name as {keep: true}, like a stored secret.
func (w *allWriter) reference(v model.Value, place model.Place) model.Value {
	name, named := w.names[targetOf(v)]
	switch {
	case v.Stored():
		return keep()
	case !named:
		if !w.unread(v.Collection()) && !inAAA(v.Collection()) && v.Collection() != model.TrustedCACollection {
			w.leaveOut("The name of an object in "+v.Collection(), "it could not be read")
		}
		return keep()
	}
	reference := model.Object().With(model.Path{nameKey}, model.Text(name))
	if place.Control != model.ControlReference {
		reference = reference.With(model.Path{inKey}, model.Text(v.Collection()))
	}
	return reference
}

func keep() model.Value { return model.Object().With(model.Path{"keep"}, model.Bool(true)) }

// sortedACLs puts rows and their objects in order, which has no bearing on what they grant.
func sortedACLs(acls model.Value) model.Value {
	byText := func(a, b model.Value) int { return strings.Compare(a.String(), b.String()) }
	rows := acls.Items()
	for i, row := range rows {
		objects := row.Get("objects").Items()
		slices.SortFunc(objects, byText)
		if objects != nil {
			row = row.With(model.Path{"objects"}, model.List(objects...))
		}
		names := fixedOrder(row.Names(), []string{"group", "permission", "objects"})
		values := make([]model.Value, len(names))
		for j, name := range names {
			values[j] = row.Get(name)
		}
		rows[i] = model.ObjectOf(names, values)
	}
	slices.SortFunc(rows, byText)
	return model.List(rows...)
}
