package sim

import (
	"net/http"
	"path"
	"slices"
)

// configuration serves the path p below /api/configuration, where "." is the root.
func (s *Server) configuration(c call, p string) (reply, *refusal) {
	r, ok := s.resourceAt(p)
	if !ok {
		return reply{}, s.notFound()
	}
	if !c.login.may(r.privilege, c.Method != http.MethodGet) {
		return reply{}, unauthorized()
	}
	isItem := p != r.path
	if isItem && r.kind != secrets && s.view(c.login)[p] == nil {
		return reply{}, s.notFound()
	}

	allowed := methods{}
	hasBody := r.kind == document || r.kind == collection && isItem
	if hasBody {
		allowed[http.MethodGet] = func(c call) (reply, *refusal) { return s.read(c, p), nil }
	} else if r.kind != secrets {
		allowed[http.MethodGet] = func(c call) (reply, *refusal) { return s.list(c, r), nil }
	}
	if r.check != nil && hasBody {
		allowed[http.MethodPut] = func(c call) (reply, *refusal) { return s.write(c, r, p, http.StatusOK) }
	}
	if r.check != nil && r.holdsItems() && !isItem {
		allowed[http.MethodPost] = func(c call) (reply, *refusal) {
			return s.write(c, r, p+"/"+s.newKey(p), http.StatusCreated)
		}
	}
	if r.check != nil && hasBody && isItem {
		allowed[http.MethodDelete] = func(c call) (reply, *refusal) { return reply{}, s.remove(c, r, p) }
	}
	return allowed.handle(c)
}

func (s *Server) read(c call, p string) reply {
	tx := c.login.transaction
	if tx != nil {
		tx.observe(p, s.live)
	}
	return reply{fields: object{"key": path.Base(p), "body": s.readForm(p, s.view(c.login)[p])}, meta: s.siblings(c, p)}
}

func (s *Server) list(c call, r resource) reply {
	view := s.indexed(c.login)
	items := []object{}
	for _, p := range s.below(view, r.path) {
		item := object{"key": path.Base(p), "meta": object{"href": href(p)}}
		if r.kind == collection && s.options.Switches.ItemBodies {
			item["body"] = s.readForm(p, view.tree[p])
		}
		items = append(items, item)
	}
	return reply{fields: object{"items": items}, meta: s.siblings(c, r.path)}
}

// below lists the items of a collection, or the resources of a branch.
func (s *Server) below(view *index, parent string) []string {
	r, _ := s.resourceAt(parent)
	if r.kind != branch {
		return view.items[parent]
	}
	var paths []string
	for _, r := range s.resources {
		if r.path != parent && path.Dir(r.path) == parent {
			paths = append(paths, r.path)
		}
	}
	return paths
}

// siblings gives the links in meta, where next is the next sibling and not a page.
func (s *Server) siblings(c call, p string) object {
	links := object{"previous": nil, "next": nil}
	parent, _ := s.resourceAt(path.Dir(p))
	row := s.below(s.indexed(c.login), path.Dir(p))
	i, found := slices.BinarySearch(row, p)
	if parent.kind == branch { // Its resources are not sorted.
		i = slices.Index(row, p)
		found = i >= 0
	}
	if !found {
		return links
	}
	links["first"], links["last"] = href(row[0]), href(row[len(row)-1])
	if i > 0 {
		links["previous"] = href(row[i-1])
	}
	if i+1 < len(row) {
		links["next"] = href(row[i+1])
	}
	return links
}

// write checks the request's body and stages it at p. A refused body stages nothing.
func (s *Server) write(c call, r resource, p string, status int) (reply, *refusal) {
	if refused := s.requireTransaction(c.login); refused != nil {
		return reply{}, refused
	}
	body, _ := decode(c.body)
	_, isObject := body.(object)
	if body == nil || !isObject && !r.anyBody {
		return reply{}, notAnObject()
	}
	view := s.indexed(c.login)
	before := view.tree[p]
	refused, unknown := r.inspect(body, before)
	if refused != nil {
		return reply{}, refused
	}
	for _, key := range unknown {
		if !s.planted[key.id] {
			return reply{}, key.refusal()
		}
	}
	if refused := r.permits(view.tree, p, body); refused != nil {
		return reply{}, refused
	}
	view.set(p, body)
	if refused := s.checkRelations(view, p); refused != nil {
		view.set(p, before)
		return reply{}, refused
	}
	c.login.transaction.stage(p, body, s.live)
	return reply{
		status: status,
		fields: object{"key": path.Base(p)},
		meta:   object{"href": href(p), "parent": href(path.Dir(p))},
	}, nil
}

func (s *Server) remove(c call, r resource, p string) *refusal {
	if refused := s.requireTransaction(c.login); refused != nil {
		return refused
	}
	view := s.indexed(c.login)
	if refused := r.permits(view.tree, p, nil); refused != nil {
		return refused
	}
	if view.uses[p] > 0 {
		return badBody("SemanticError", p, "is still referenced")
	}
	view.set(p, nil)
	c.login.transaction.stage(p, nil, s.live)
	return nil
}
