package sim

import (
	"fmt"
	"maps"
	"path"
	"slices"
)

// reference is one bare key in a body.
type reference struct {
	holder object
	field  string
	place  string // such as method.servers[0].shared_secret
	target string // the path that it points at
}

func (r resource) referencesIn(value any, place string) []reference {
	var found []reference
	switch value := value.(type) {
	case []any:
		for i, item := range value {
			found = append(found, r.referencesIn(item, fmt.Sprintf("%s[%d]", place, i))...)
		}
	case object:
		for _, field := range slices.Sorted(maps.Keys(value)) {
			if key, ok := value[field].(string); ok && r.references[field] != "" {
				found = append(found, reference{value, field, join(place, field), r.references[field] + "/" + key})
			}
			found = append(found, r.referencesIn(value[field], join(place, field))...)
		}
	}
	return found
}

// uses counts the references to each path.
func (s *Server) uses(t tree) map[string]int {
	counts := map[string]int{}
	for p, body := range t {
		r, _ := s.resourceAt(p)
		for _, ref := range r.referencesIn(body, "") {
			counts[ref.target]++
		}
	}
	return counts
}

func (s *Server) isSecret(p string) bool {
	r, _ := s.resourceAt(p)
	return r.kind == secrets
}

// checkReferences refuses a key in the body at p that leads nowhere, or to a secret in use elsewhere.
func (s *Server) checkReferences(t tree, p string) *refusal {
	r, _ := s.resourceAt(p)
	uses := s.uses(t)
	for _, ref := range r.referencesIn(t[p], "") {
		// The key is not echoed: it may be a password that was put in the wrong place.
		if t[ref.target] == nil {
			return badBody("SemanticError", ref.place, "is not a key in "+href(r.references[ref.field]))
		}
		if s.isSecret(ref.target) && uses[ref.target] > 1 {
			return badBody("SemanticError", ref.place, "shares its key with another field; a password can be referenced once")
		}
	}
	return nil
}

// readForm is a body as GET shows it.
func (s *Server) readForm(p string, body any) any {
	r, _ := s.resourceAt(p)
	body = clone(body)
	for _, ref := range r.referencesIn(body, "") {
		link := href(ref.target)
		if s.isSecret(ref.target) {
			link = href(path.Dir(ref.target)) + "#" + path.Base(ref.target)
		}
		ref.holder[ref.field] = object{"key": ref.holder[ref.field], "meta": object{"href": link}}
	}
	if fields, ok := body.(object); ok && r.present != nil {
		r.present(fields)
	}
	return body
}

func href(p string) string { return path.Join(configurationRoot, p) }
