package settings

import (
	"slices"
	"strings"
	"unicode"

	"github.com/spsauth/spsauth/model"
)

// position is a place in a file, counted in characters from 1.
type position struct{ line, column int }

// node is a value as a settings file spells it. What a scalar means is decided by its field.
type node struct {
	position
	kind   model.Kind // KindText for every scalar, KindList or KindObject
	text   string
	quoted bool
	keys   []*node // an object's keys, parallel to items
	items  []*node
}

func (n *node) scalar() bool { return n.kind == model.KindText }

func (n *node) null() bool {
	return n.scalar() && !n.quoted && (n.text == "" || n.text == "~" || strings.EqualFold(n.text, "null"))
}

// content returns a scalar's text without the curly quotes that a word processor put around it.
func (n *node) content() (text string, quoted bool) {
	if n.quoted {
		return n.text, true
	}
	text = strings.TrimRightFunc(n.text, func(r rune) bool { return r != ' ' && isBlank(r) })
	text = strings.TrimLeftFunc(text, isBlank)
	for _, pair := range [][2]string{{"“", "”"}, {"„", "“"}, {"”", "”"}, {"‘", "’"}} {
		if rest, ok := strings.CutPrefix(text, pair[0]); ok && strings.HasSuffix(rest, pair[1]) {
			return strings.TrimSuffix(rest, pair[1]), true
		}
	}
	return text, false
}

// word returns a scalar as a name or key: without curly quotes and stray spaces. It is empty for
// anything else, a nil node included.
func (n *node) word() string {
	if n == nil {
		return ""
	}
	text, _ := n.content()
	return strings.TrimFunc(text, isBlank)
}

// isBlank reports whether r is white space or an invisible character that editors leave behind.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// member returns the value of a key, in any letter case. It is nil if there is none, or no n.
func (n *node) member(name string) *node {
	if n == nil {
		return nil
	}
	i := slices.IndexFunc(n.keys, func(key *node) bool { return strings.EqualFold(key.word(), name) })
	if i >= 0 {
		return n.items[i]
	}
	return nil
}

// form returns the key and value of an object such as {env: NAME}, and no name for anything else.
func (n *node) form() (name string, argument *node) {
	if len(n.keys) != 1 || !n.items[0].scalar() {
		return "", nil
	}
	return strings.ToLower(n.keys[0].word()), n.items[0]
}

func (n *node) secretForm() bool {
	name, _ := n.form()
	return name == "keep" || name == "env" || name == "file"
}

// sameAs reports whether two nodes say the same, wherever they stand.
func (n *node) sameAs(other *node) bool {
	return n.kind == other.kind && n.text == other.text &&
		slices.EqualFunc(n.keys, other.keys, (*node).sameAs) && slices.EqualFunc(n.items, other.items, (*node).sameAs)
}

// spells reports whether n is a way to write v, taking any secret form for any secret.
func (n *node) spells(v model.Value) bool {
	switch v.Kind() {
	case model.KindAbsent:
		return false
	case model.KindNull:
		return n.null()
	case model.KindNumber:
		whole, fraction, _ := strings.Cut(n.text, ".")
		onlyZeros := fraction != "" && strings.Trim(fraction, "0") == "" // Some programs write 20 as 20.0.
		return n.text == v.Text() || onlyZeros && whole == v.Text()
	case model.KindSecret:
		return n.secretForm()
	case model.KindList:
		return n.kind == model.KindList && slices.EqualFunc(n.items, v.Items(), (*node).spells)
	case model.KindObject:
		for i, key := range n.keys {
			if !n.items[i].spells(v.Get(key.text)) {
				return false
			}
		}
		return n.kind == model.KindObject && len(n.keys) == len(v.Names())
	}
	return n.scalar() && !n.null() && n.text == v.Text() || v.Stored() && n.secretForm()
}
