package model

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Path is the place of a value in a document: object keys, and list positions counted from 0.
type Path []string

// anyEntry stands for every position of a list in the catalogue's paths.
const anyEntry = "*"

func parsePath(dotted string) Path { return strings.Split(dotted, ".") }

// String returns the path with dots, such as method.servers.0.port.
func (p Path) String() string { return Printable(strings.Join(p, ".")) }

// Within reports whether p is ancestor or lies below it.
func (p Path) Within(ancestor Path) bool {
	return len(p) >= len(ancestor) && slices.Equal(p[:len(ancestor)], ancestor)
}

// Child returns a new path that leads further down from p.
func (p Path) Child(steps ...string) Path { return slices.Concat(p, steps) }

func (p Path) entry(i int) Path { return p.Child(strconv.Itoa(i)) }
func (p Path) parent() Path     { return p[:len(p)-1] }
func (p Path) last() string     { return p[len(p)-1] }

// leadsTo reports whether p is the pattern or one of its ancestors.
func (p Path) leadsTo(pattern Path) bool {
	if len(p) > len(pattern) {
		return false
	}
	for i, step := range p {
		if pattern[i] != step && pattern[i] != anyEntry {
			return false
		}
	}
	return true
}

func (v Value) index(step string) int {
	if v.kind != KindList {
		return slices.Index(v.names, step)
	}
	if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(v.items) {
		return i
	}
	return -1
}

func (v Value) child(step string) Value {
	i := v.index(step)
	if i >= 0 {
		return v.items[i]
	}
	return Value{}
}

// Get returns the value at a path, which is absent if there is none.
func (v Value) Get(path ...string) Value {
	for _, step := range path {
		v = v.child(step)
	}
	return v
}

// With returns v with w at the path, making objects on the way as needed. An absent w removes the
// key or list entry. A list position that does not exist changes nothing.
func (v Value) With(path Path, w Value) Value {
	if len(path) == 0 {
		return w
	}
	i := v.index(path[0])
	if i < 0 {
		if !w.Exists() || v.kind == KindList {
			return v
		}
		return Value{
			kind:  KindObject,
			names: append(slices.Clone(v.names), path[0]),
			items: append(slices.Clone(v.items), Value{}.With(path[1:], w)),
		}
	}
	v.items = slices.Clone(v.items)
	v.items[i] = v.items[i].With(path[1:], w)
	if !v.items[i].Exists() {
		v.items = slices.Delete(v.items, i, i+1)
		if v.kind == KindObject {
			v.names = slices.Delete(slices.Clone(v.names), i, i+1)
		}
	}
	return v
}

// prune removes the value at a path, and the objects that this leaves empty.
func (v Value) prune(path Path) Value {
	if !v.Get(path...).Exists() {
		return v
	}
	v = v.With(path, Value{})
	above := v.Get(path.parent()...)
	if len(path) > 1 && above.kind == KindObject && len(above.items) == 0 {
		return v.prune(path.parent())
	}
	return v
}

// hasRoomFor reports whether a value can be put at a path and pruned again without loss: all that
// exists on the way is an object with members, or a list that has the entry.
func (v Value) hasRoomFor(path Path) bool {
	for _, step := range path {
		if v.Exists() && len(v.names) == 0 && v.index(step) < 0 {
			return false
		}
		v = v.child(step)
	}
	return true
}

// Map returns v with every leaf (all but lists and objects) replaced by what change returns for it,
// in document order. An absent result removes the leaf.
func (v Value) Map(change func(Path, Value) Value) Value { return v.mapFrom(nil, change) }

func (v Value) mapFrom(at Path, change func(Path, Value) Value) Value {
	if v.kind != KindList && v.kind != KindObject {
		return change(at, v)
	}
	out := Value{kind: v.kind}
	for i, item := range v.items {
		step := v.step(i)
		item = item.mapFrom(at.Child(step), change)
		if item.Exists() {
			out.items = append(out.items, item)
			if v.kind == KindObject {
				out.names = append(out.names, step)
			}
		}
	}
	return out
}

// Leaves yields everything in v but lists and objects, in document order.
func (v Value) Leaves() iter.Seq2[Path, Value] {
	return func(yield func(Path, Value) bool) {
		more := v.Exists()
		v.Map(func(at Path, leaf Value) Value {
			more = more && yield(at, leaf)
			return Value{}
		})
	}
}

func (v Value) step(i int) string {
	if v.kind == KindObject {
		return v.names[i]
	}
	return strconv.Itoa(i)
}

// Holds reports whether leaf is anywhere in v.
func (v Value) Holds(leaf Value) bool { return v.count(leaf.Equal) > 0 }

// count returns how many leaves of v match.
func (v Value) count(match func(Value) bool) int {
	if v.kind != KindList && v.kind != KindObject && match(v) {
		return 1
	}
	n := 0
	for _, item := range v.items {
		n += item.count(match)
	}
	return n
}

// allNames returns the keys of the objects, each once, in the order first met.
func allNames(objects ...Value) []string {
	var names []string
	seen := map[string]bool{}
	for _, object := range objects {
		for _, name := range object.names {
			if !seen[name] {
				seen[name] = true
				names = append(names, name)
			}
		}
	}
	return names
}
