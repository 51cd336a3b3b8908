package settings

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// listing is what the appliance said when asked for a collection.
type listing struct {
	choices []model.Choice
	err     error
}

// choices lists a collection once, and offers it to the draft so that a diff shows names.
func (r *reader) choices(collection string) listing {
	l, asked := r.listed[collection]
	if !asked {
		l.choices, l.err = r.Choices(collection)
		if l.err == nil {
			r.draft = r.draft.Offer(collection, l.choices)
		}
		r.listed[collection] = l
	}
	return l
}

// reference reads a key, a reply's reference object, or {name: ...}. Whether a key exists is for the
// appliance to say.
func (r *reader) reference(n *node, s location, place model.Place) model.Value {
	if r.all != nil {
		return r.referenceByName(n, s, place.Collection)
	}
	form, argument := n.form()
	key := n.word() + n.member("key").word()
	switch {
	case n.scalar() && place.Control == model.ControlReference && (key == "" || model.Text(key).Placeholder()):
		return model.Text(key)
	case key == s.was.Text() && key != "" && s.was.Kind() == model.KindReference:
		return s.was
	case key != "":
		return model.Reference(place.Collection, key)
	case form != "name" || argument.word() == "":
		return r.report(s, n.position, unreadable,
			"This is not a way to refer to an object.", "Write {name: NAME}, or the object's key.")
	case r.Choices == nil && !r.live.Exists():
		name := model.Text(argument.word())
		if name.Placeholder() {
			return name
		}
		return model.Reference(place.Collection, argument.word())
	case r.Choices == nil:
		return r.report(s, n.position, unreadable, "Names cannot be looked up here.", "Write the object's key.")
	}
	return r.named(argument, s, place.Collection)
}

func (r *reader) named(n *node, s location, collection string) model.Value {
	l := r.choices(collection)
	if l.err != nil {
		return r.report(s, n.position, unreadable, unreadableNames(collection, l.err), "Write the object's key.")
	}
	name := model.Printable(n.word())
	found := slices.DeleteFunc(slices.Clone(l.choices), func(c model.Choice) bool { return c.Label != name })
	if len(found) == 0 {
		found = slices.DeleteFunc(slices.Clone(l.choices), func(c model.Choice) bool {
			return !strings.EqualFold(c.Label, name)
		})
	}
	if len(found) == 1 {
		return found[0].Value
	}
	var names []string
	for _, c := range l.choices {
		names = append(names, c.Label)
	}
	cause, fix := "Nothing in "+collection+" is named "+name+".", "Use one of "+strings.Join(names, ", ")+"."
	if len(found) > 1 {
		cause, fix = "Several objects in "+collection+" are named "+name+".", "Write the key of the one that is meant."
	} else if len(names) == 0 {
		fix = "Create it first."
	}
	r.report(s, n.position, leftEmpty, cause, fix)
	return model.Reference(collection, "")
}

// referenceObject reads a reply's {key, meta: {href}} where only its href tells the collection.
func (r *reader) referenceObject(n *node, s location) model.Value {
	object := model.Object().
		With(model.Path{"key"}, model.Text(n.member("key").word())).
		With(model.Path{"meta", "href"}, model.Text(n.member("meta").member("href").word()))
	var v model.Value
	_ = v.UnmarshalJSON(object.Body()) // Body is always JSON
	if v.Stored() {
		return r.storedKey(n.member("key"), s, v.Collection(), secretFix)
	}
	return v
}

// unreadableNames says why a collection could not be listed. The error may end with a full stop of its own.
func unreadableNames(collection string, err error) string {
	return "The names in " + collection + " cannot be read: " + strings.TrimSuffix(err.Error(), ".") + "."
}
