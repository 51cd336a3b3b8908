package settings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

func (r *reader) object(n *node, s location, place model.Place) model.Value {
	liveNames := s.like.Names()
	expected := slices.Concat(place.Members, liveNames)
	var names []string
	var values []model.Value
	seen, folded := map[string]*node{}, map[string]*node{}
	for i, key := range n.keys {
		name, known := spelledAs(key, expected)
		if !known {
			name, known = r.unexpected(n, i, s, place)
			if !known {
				continue
			}
		}
		below := s.member(name)
		first := seen[name]
		if first == nil && !slices.Contains(liveNames, name) {
			first = folded[strings.ToLower(name)]
		}
		if first != nil {
			r.report(below, key.position, badKey, repeatedKey(first), "Keep one of the two.")
			continue
		}
		if !slices.Contains(expected, name) && (len(place.Members) > 0 || s.like.Kind() == model.KindObject) {
			r.warnOfUnknown(key, below, liveNames)
		}
		seen[name] = key
		folded[strings.ToLower(name)] = key
		r.positions[pathKey(below.path)] = key.position
		names = append(names, name)
		values = append(values, r.read(n.items[i], below))
	}
	return model.ObjectOf(names, values)
}

func repeatedKey(first *node) string {
	return fmt.Sprintf("This key is repeated: line %d has it too.", first.line)
}

// spelledAs returns the name that a key stands for, whatever its letter case and stray spaces.
func spelledAs(key *node, names []string) (string, bool) {
	if slices.Contains(names, key.text) {
		return key.text, true
	}
	word := key.word()
	i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, word) })
	if i >= 0 {
		return names[i], true
	}
	return word, false
}

// unexpected deals with the i-th key of n, which neither the catalogue nor live has. It returns the
// name to read its value under, if any. A misspelt key is read as the right one, which is thus not
// also missing.
func (r *reader) unexpected(n *node, i int, s location, place model.Place) (name string, ok bool) {
	key := n.keys[i]
	name = key.word()
	cut := strings.IndexAny(name, ":=")
	if cut >= 0 && !key.quoted {
		// What follows may be a password, so the key is not named.
		meant, known := spelledAs(&node{text: name[:cut]}, place.Members)
		if known {
			s = s.member(meant)
		}
		r.report(s, key.position, badKey,
			"A key and its value run together here.", "Write key: value, with a space after the colon.")
		return "", false
	}
	meant := closest(name, place.Members)
	if meant == "" {
		// Beside the key that it labels, it is more likely a field of later firmware.
		labelled := labelledMember(name, r.layout, s.path)
		if n.member(labelled) == nil {
			meant = labelled
		}
	}
	if meant == "" {
		return name, true
	}
	r.report(s.member(name), key.position, badKey, "There is no such key.", "Did you mean "+meant+"?")
	if n.member(meant) != nil || r.reported[pathKey(s.path.Child(meant))] != 0 {
		return "", false
	}
	r.reported[pathKey(s.path.Child(meant))] = thatValue
	return meant, true
}

func (r *reader) warnOfUnknown(key *node, s location, liveNames []string) {
	cause, fix := "spsauth does not know this key; it is sent as it is.", "Check its spelling and indentation."
	if r.online() {
		cause = "Neither spsauth nor the live settings know this key; it is sent as it is."
	}
	meant := closest(key.word(), liveNames)
	if meant != "" {
		fix = "Did you mean " + meant + "?"
	}
	r.report(s, key.position, advisory, cause, fix)
}
