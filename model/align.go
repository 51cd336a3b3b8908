package model

import (
	"slices"
	"sort"
	"strings"
)

// align pairs the entries of an edited list with those it came from. It returns, for each entry of
// after, its position in before, or -1 if it was added. Entries have no names, so the surest
// evidence is used first: equality, a shared stored secret, the same address and port, the same address,
// the same position. So a pair may be two different servers: see [otherServer] before moving a secret.
func align(before, after []Value) []int {
	from := slices.Repeat([]int{-1}, len(after))
	taken := make([]bool, len(before))
	for i := range min(len(before), len(after)) {
		if before[i].Equal(after[i]) {
			from[i], taken[i] = i, true
		}
	}
	for _, identity := range []func(Value) string{canonical, storedKeys, endpointOf, addressOf} {
		waiting := map[string][]int{}
		for i, entry := range before {
			if !taken[i] {
				id := identity(entry)
				if id != "" {
					waiting[id] = append(waiting[id], i)
				}
			}
		}
		for i, entry := range after {
			if from[i] < 0 && len(waiting) > 0 {
				id := identity(entry)
				if len(waiting[id]) > 0 {
					from[i], waiting[id] = waiting[id][0], waiting[id][1:]
					taken[from[i]] = true
				}
			}
		}
	}
	for i := range min(len(before), len(after)) {
		if from[i] < 0 && !taken[i] && after[i].kind != KindReference {
			from[i], taken[i] = i, true
		}
	}
	return from
}

// canonical spells a value the same way whatever the order of its keys.
func canonical(v Value) string {
	var leaves []string
	v.Map(func(at Path, leaf Value) Value {
		leaves = append(leaves, strings.Join(at, ".")+"="+leaf.String())
		return leaf
	})
	sort.Strings(leaves)
	return strings.Join(leaves, "\n")
}

func storedKeys(v Value) string {
	if v.Stored() {
		return v.text
	}
	var keys strings.Builder
	for _, item := range v.items {
		keys.WriteString(storedKeys(item))
	}
	return keys.String()
}

func hostOf(entry Value) string {
	return entry.Get("host", hostValueKey).text + entry.Get("address", hostValueKey).text
}

// reordered reports whether the entries that stayed have changed places among themselves.
func reordered(from []int) bool {
	return !slices.IsSorted(slices.DeleteFunc(slices.Clone(from), func(i int) bool { return i < 0 }))
}

// counterpart returns the value of live that the value at a path of doc came from.
func counterpart(live, doc Value, at Path) Value {
	for _, step := range at {
		i := doc.index(step)
		if doc.kind == KindList && i >= 0 {
			live = entryAt(live, align(live.Items(), doc.items)[i])
		} else {
			live = live.child(step)
		}
		doc = doc.child(step)
	}
	return live
}

func entryAt(list Value, i int) Value {
	if i < 0 || list.kind != KindList {
		return Value{}
	}
	return list.items[i]
}
