package sim

import (
	"fmt"
	"maps"
	"path"
)

// Plant adds a document that no firmware has, at a new path directly below aaa. The body is any JSON
// but null, in write form.
//
// references maps field names, at any depth, to collections such as "policies/trusted_ca_lists". The
// strings in such a field, alone or in lists, are read as reference objects and accepted back only as
// bare keys. Where the collection is "passwords", the string given here is the password itself, and
// Plant stores it and puts its key there. Nothing else in the body is checked on a write.
func (s *Server) Plant(p string, body []byte, references map[string]string) error {
	value, err := decode(body)
	if err != nil || value == nil {
		return fmt.Errorf("plant %s: the body must be one JSON value other than null", p)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	_, taken := s.resourceAt(p)
	if taken || path.Dir(p) != "aaa" {
		return fmt.Errorf("plant %s: the path must be new and directly below aaa", p)
	}
	r := resource{path: p, kind: document, privilege: aaaPrivilege, references: maps.Clone(references), anyBody: true}
	r.check = func(body *node) { r.checkBareKeys(body, false) }
	refused, _ := r.inspect(value, nil)
	if refused != nil {
		return fmt.Errorf("plant %s: %s", p, refused.message)
	}
	writes := tree{p: value}
	for _, ref := range r.referencesIn(value) {
		if ref.collection == passwordsPath {
			key := s.newKey(passwordsPath)
			writes[passwordsPath+"/"+key] = object{"plain": ref.key}
			ref.replace(key)
		} else if s.live[ref.target()] == nil {
			return fmt.Errorf("plant %s: %s is not a key in %s", p, ref.place, ref.collection)
		}
	}
	s.resources = append(s.resources, r)
	s.setLive(s.live.with(writes))
	return nil
}

// checkBareKeys takes any value, but in a field that holds references only keys, null and lists of them.
func (r resource) checkBareKeys(n *node, holdsKeys bool) {
	_, isList := n.value.([]any)
	switch {
	case isList:
		for _, item := range n.list(0) {
			r.checkBareKeys(item, holdsKeys)
		}
	case holdsKeys && n.value != nil:
		n.key()
	default:
		for field := range lookup[object](n.value) {
			r.checkBareKeys(n.field(field), r.references[field] != "")
		}
	}
}
