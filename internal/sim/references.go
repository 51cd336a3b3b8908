package sim

import (
	"fmt"
	"maps"
	"path"
	"slices"
)

// reference is one bare key in a body.
type reference struct {
	place           string // such as method.servers[0].shared_secret
	collection, key string
	replace         func(with any) // edits the body
}

func (ref reference) target() string { return ref.collection + "/" + ref.key }

func (r resource) referencesIn(body any) []reference {
	if r.references == nil {
		return nil
	}
	var found []reference
	var walk func(value any, place, collection string, replace func(any))
	walk = func(value any, place, collection string, replace func(any)) {
		switch value := value.(type) {
		case string:
			if collection != "" {
				found = append(found, reference{place, collection, value, replace})
			}
		case []any:
			for i, item := range value {
				walk(item, fmt.Sprintf("%s[%d]", place, i), collection, func(with any) { value[i] = with })
			}
		case object:
			for _, field := range slices.Sorted(maps.Keys(value)) {
				walk(value[field], join(place, field), r.references[field], func(with any) { value[field] = with })
			}
		}
	}
	walk(body, "", "", nil)
	return found
}

func (s *Server) isSecret(p string) bool {
	r, _ := s.resourceAt(p)
	return r.kind == secrets
}

// checkRelations refuses the body at p if its name is taken, or if a key in it leads nowhere or to
// a secret in use elsewhere.
func (s *Server) checkRelations(view *index, p string) *refusal {
	t := view.tree
	r, _ := s.resourceAt(p)
	if r.uniqueNames && view.names[itemName{r.path, nameOf(t[p])}] > 1 {
		return badBody("SemanticError", "name", "is taken by another item of "+href(r.path))
	}
	for _, ref := range r.referencesIn(t[p]) {
		// The key is not echoed: it may be a password that was put in the wrong place.
		if t[ref.target()] == nil {
			return badBody("SemanticError", ref.place, "is not a key in "+href(ref.collection))
		}
		if s.isSecret(ref.target()) && view.uses[ref.target()] > 1 {
			return badBody("SemanticError", ref.place,
				"shares its key with another field; a password can be referenced once")
		}
	}
	return nil
}

// readForm is a body as GET shows it.
func (s *Server) readForm(p string, body any) any {
	r, _ := s.resourceAt(p)
	body = clone(body)
	for _, ref := range r.referencesIn(body) {
		link := href(ref.target())
		if s.isSecret(ref.target()) {
			link = href(ref.collection) + "#" + ref.key
		}
		ref.replace(object{"key": ref.key, "meta": object{"href": link}})
	}
	if fields, ok := body.(object); ok && r.present != nil {
		r.present(fields)
	}
	return body
}

func href(p string) string { return path.Join(configurationRoot, p) }
