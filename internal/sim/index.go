package sim

import (
	"maps"
	"path"
	"slices"
)

// index is a tree with what requests look up in it, so that a request does not walk the whole tree.
type index struct {
	tree       tree
	resourceAt func(p string) (resource, bool)

	items map[string][]string // the sorted paths in each collection
	uses  map[string]int      // the number of references to each path
	names map[itemName]int    // the number of items with each name
}

type itemName struct{ collection, name string }

// newIndex makes an index of a copy of t.
func (s *Server) newIndex(t tree) *index {
	x := &index{
		tree:       tree{},
		resourceAt: s.resourceAt,
		items:      map[string][]string{},
		uses:       map[string]int{},
		names:      map[itemName]int{},
	}
	for _, p := range slices.Sorted(maps.Keys(t)) {
		x.set(p, t[p])
	}
	return x
}

// set puts a body at p. A nil body is a deletion.
func (x *index) set(p string, body any) {
	x.count(p, x.tree[p], -1)
	x.count(p, body, 1)
	parent := path.Dir(p)
	i, listed := slices.BinarySearch(x.items[parent], p)
	switch {
	case body != nil && !listed:
		x.items[parent] = slices.Insert(x.items[parent], i, p)
	case body == nil && listed:
		x.items[parent] = slices.Delete(x.items[parent], i, i+1)
	}
	if body == nil {
		delete(x.tree, p)
	} else {
		x.tree[p] = body
	}
}

func (x *index) count(p string, body any, by int) {
	if body == nil {
		return
	}
	x.names[itemName{path.Dir(p), nameOf(body)}] += by
	r, _ := x.resourceAt(p)
	for _, ref := range r.referencesIn(body) {
		x.uses[ref.target()] += by
	}
}

// setLive is the only way to change live once the server has started.
func (s *Server) setLive(next tree) {
	s.live = next
	s.liveIndex = nil
}

// indexed is [Server.view] with its index, which is made again only after live has changed.
func (s *Server) indexed(login *session) *index {
	if s.liveIndex == nil {
		s.liveIndex = s.newIndex(s.live)
	}
	tx := login.transaction
	if tx == nil {
		return s.liveIndex
	}
	if tx.base != s.liveIndex {
		tx.base = s.liveIndex
		tx.view = s.newIndex(s.live.with(tx.writes))
	}
	return tx.view
}
