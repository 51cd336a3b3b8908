package settings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

func (r *reader) object(n *node, s spot, place model.Place) model.Value {
	liveNames := s.like.Names()
	expected := slices.Concat(place.Members, liveNames)
	var names []string
	var values []model.Value
	seen, folded := map[string]*node{}, map[string]*node{}
	for i, key := range n.keys {
		name, known := spelledAs(key, expected)
		if !known {
			if name, known = r.unexpected(n, i, s, place); !known {
				continue
			}
		}
		below := s.member(name)
		first := seen[name]
		if first == nil && !slices.Contains(liveNames, name) {
			first = folded[strings.ToLower(name)]
		}
		if first != nil {
			r.report(below, key.position, misnamed, fmt.Sprintf("This key is repeated: line %d has it too.", first.line), "Keep one of the two.")
			continue
		}
		if !slices.Contains(expected, name) && (len(place.Members) > 0 || s.like.Kind() == model.KindObject) {
			r.remarkUnknown(key, below, liveNames)
		}
		seen[name], folded[strings.ToLower(name)], r.positions[pathKey(below.path)] = key, key, key.position
		names, values = append(names, name), append(values, r.read(n.items[i], below))
	}
	return model.ObjectOf(names, values)
}

// spelledAs returns the name that a key stands for, whatever its letter case and stray spaces.
func spelledAs(key *node, names []string) (string, bool) {
	if slices.Contains(names, key.text) {
		return key.text, true
	}
	word := key.word()
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, word) }); i >= 0 {
		return names[i], true
	}
	return word, false
}

// unexpected deals with the i-th key of n, which neither the catalogue nor live has. It returns the
// name to read its value under, if any. A misspelt key is read as the right one, which is thus not
// also missing.
func (r *reader) unexpected(n *node, i int, s spot, place model.Place) (name string, ok bool) {
	key := n.keys[i]
	name = key.word()
	if cut := strings.IndexAny(name, ":="); cut >= 0 && !key.quoted {
		// What follows may be a password, so the key is not named.
		if meant, known := spelledAs(&node{text: name[:cut]}, place.Members); known {
			s = s.member(meant)
		}
		r.report(s, key.position, misnamed, "A key and its value run together here.", "Write key: value, with a space after the colon.")
		return "", false
	}
	meant := closest(name, place.Members)
	if meant == "" {
		return name, true
	}
	r.report(s.member(name), key.position, misnamed, "There is no such key.", "Did you mean "+meant+"?")
	if n.member(meant) != nil || r.reported[pathKey(s.path.Child(meant))] != 0 {
		return "", false
	}
	r.reported[pathKey(s.path.Child(meant))] = thatValue
	return meant, true
}

func (r *reader) remarkUnknown(key *node, s spot, liveNames []string) {
	cause, fix := "spsauth does not know this key; it is sent as it is.", "Check its spelling and indentation."
	if r.live.Exists() {
		cause = "Neither spsauth nor the live settings know this key; it is sent as it is."
	}
	if meant := closest(key.word(), liveNames); meant != "" {
		fix = "Did you mean " + meant + "?"
	}
	r.report(s, key.position, remark, cause, fix)
}

// closest returns the name that word is most likely a slip for, or nothing.
func closest(word string, names []string) string {
	letters := func(s string) []rune {
		return []rune(strings.NewReplacer("_", "", "-", "", " ", "").Replace(strings.ToLower(s)))
	}
	typed := letters(word)
	best, least := "", 3
	for _, name := range names {
		meant := letters(name)
		allowed := min(len(meant)/4, least-1)
		if max(len(typed)-len(meant), len(meant)-len(typed)) > allowed {
			continue
		}
		if d := slips(typed, meant, allowed); d <= allowed {
			best, least = name, d
		}
	}
	return best
}

// slips counts the letters that are wrong, missing, extra or swapped, giving up past limit.
func slips(a, b []rune, limit int) int {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	switch {
	case len(a) == 0 || len(b) == 0:
		return len(a) + len(b)
	case limit == 0:
		return 1
	}
	rest := min(slips(a[1:], b[1:], limit-1), slips(a[1:], b, limit-1), slips(a, b[1:], limit-1))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		rest = min(rest, slips(a[2:], b[2:], limit-1))
	}
	return 1 + rest
}
