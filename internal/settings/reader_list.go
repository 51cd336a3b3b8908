package settings

import (
	"slices"
	"strconv"

	"github.com/spsauth/spsauth/model"
)

func (r *reader) list(n *node, s location) model.Value {
	entries := r.layout.At(s.path.Child("0"))
	if r.all != nil && entries.Control == model.ControlReference {
		return r.references(n, s, entries.Collection)
	}
	live, examples := s.was.Items(), s.like.Items()
	items := make([]model.Value, len(n.items))
	for i, from := range pair(n.items, live) {
		entry := location{path: s.path.Child(strconv.Itoa(i))}
		if from >= 0 {
			entry.was, entry.like = live[from], live[from]
		} else if len(examples) > 0 {
			entry.like = examples[min(i, len(examples)-1)]
		}
		r.positions[pathKey(entry.path)] = n.items[i].position
		items[i] = r.read(n.items[i], entry)
	}
	return model.List(items...)
}

// pair returns, for each entry of a file's list, the position of the live entry that it stands for,
// or -1. This decides whose stored secret is kept, so an entry with an address is never paired with
// another address. In a body that the catalogue lacks, any text may be the address.
func pair(entries []*node, live []model.Value) []int {
	from := slices.Repeat([]int{-1}, len(entries))
	taken := make([]bool, len(live))
	mine, theirs := make([]string, len(entries)), make([]string, len(live))
	for i, entry := range entries {
		for _, key := range []string{"host", "address"} {
			mine[i] += tidyHost(entry.member(key).word() + entry.member(key).member("value").word())
		}
	}
	for j, entry := range live {
		for _, key := range []string{"host", "address"} {
			theirs[j] += tidyHost(entry.Get(key).Text() + entry.Get(key, "value").Text())
		}
	}
	hasSecret := make([]bool, len(live))
	for j, entry := range live {
		hasSecret[j] = holdsSecret(entry)
	}
	noHost := func(i, j int) bool { return mine[i] == "" && theirs[j] == "" }
	sameHost := func(i, j int) bool { return mine[i] != "" && mine[i] == theirs[j] }
	for _, match := range []func(i, j int) bool{
		func(i, j int) bool { return i == j && entries[i].spells(live[j]) },
		func(i, j int) bool { return mine[i] == theirs[j] && entries[i].spells(live[j]) },
		func(i, j int) bool {
			return sameHost(i, j) && entries[i].member("port").word() == live[j].Get("port").Text()
		},
		sameHost,
		func(i, j int) bool { return noHost(i, j) && hasSecret[j] && entries[i].hasTextsOf(live[j]) },
		func(i, j int) bool { return i == j && len(entries) == len(live) && noHost(i, j) && !hasSecret[j] },
	} {
		for i := range entries {
			for j := 0; j < len(live) && from[i] < 0; j++ {
				if !taken[j] && match(i, j) {
					from[i], taken[j] = j, true
				}
			}
		}
	}
	return from
}

func tidyHost(typed string) string { return model.Host(typed).Get("value").Text() }

func holdsSecret(entry model.Value) bool {
	for _, leaf := range entry.Leaves() {
		if leaf.Stored() || leaf.Kind() == model.KindSecret {
			return entry.Kind() == model.KindObject
		}
	}
	return false
}

// hasTextsOf reports whether n has each text of v, in the same place.
func (n *node) hasTextsOf(v model.Value) bool {
	switch {
	case v.Kind() == model.KindObject:
		differs := func(name string) bool { return !n.member(name).hasTextsOf(v.Get(name)) }
		return !slices.ContainsFunc(v.Names(), differs)
	case v.Kind() == model.KindList:
		return n != nil && slices.EqualFunc(n.items, v.Items(), (*node).hasTextsOf)
	case v.Kind() == model.KindText:
		return n.exactWord() == v.Text()
	}
	return true
}
