package model

import (
	"slices"
	"strconv"
	"strings"
)

// Kind tells what a Value holds.
type Kind uint8

// The kinds of Value. The first seven are JSON's, with KindAbsent for a key that is not there.
const (
	KindAbsent Kind = iota
	KindNull
	KindBool
	KindNumber
	KindText
	KindList
	KindObject
	KindReference // another object on the appliance, such as a stored secret; written as its key
	KindSecret    // plain text held in memory only
)

// Value is a document or a part of one: JSON that keeps key order and exact numbers, and that knows
// references and secrets. The zero Value is absent.
type Value struct {
	kind       Kind
	text       string // a scalar's spelling, a reference's key, or a new identity's certificates
	collection string // where a reference points, or where a new secret will be created
	secret     Secret
	names      []string // an object's keys, parallel to items
	items      []Value
}

const configurationRoot = "/api/configuration/"

// Null returns JSON's null.
func Null() Value { return Value{kind: KindNull} }

// Bool returns true or false.
func Bool(b bool) Value { return Value{kind: KindBool, text: strconv.FormatBool(b)} }

// Text returns a string.
func Text(s string) Value { return Value{kind: KindText, text: s} }

// Number returns the number spelled s, or s as text if that is not a JSON number, so that
// validation can point at what was typed.
func Number(s string) Value {
	if !jsonNumber.MatchString(s) {
		return Text(s)
	}
	return Value{kind: KindNumber, text: s}
}

// List returns a list of items.
func List(items ...Value) Value { return Value{kind: KindList, items: slices.Clone(items)} }

// Object returns an empty object, to be filled with [Value.With].
func Object() Value { return Value{kind: KindObject} }

// Reference returns a pointer to the object with that key in a collection.
func Reference(collection, key string) Value {
	return Value{kind: KindReference, collection: collection, text: key}
}

func integer(n int) Value { return Number(strconv.Itoa(n)) }

// Kind tells what v holds.
func (v Value) Kind() Kind { return v.kind }

// Exists reports whether v is anything but absent.
func (v Value) Exists() bool { return v.kind != KindAbsent }

// Text returns a string, the spelling of a number or boolean, a reference's key, or the
// certificates of a new identity. It never returns a secret.
func (v Value) Text() string { return v.text }

// True reports whether v is the boolean true.
func (v Value) True() bool { return v.kind == KindBool && v.text == "true" }

// Collection returns the collection that a reference points into, or in which a new secret has to
// be created. It is empty for a secret that is written in place.
func (v Value) Collection() string { return v.collection }

// Items returns a list's entries.
func (v Value) Items() []Value {
	if v.kind != KindList {
		return nil
	}
	return slices.Clone(v.items)
}

// Names returns an object's keys, in order.
func (v Value) Names() []string { return slices.Clone(v.names) }

// Name returns what an object calls itself, by its name or else its title. It may be empty.
func (v Value) Name() string {
	for _, key := range []string{"name", "title"} {
		name := v.child(key)
		if name.kind == KindText && name.text != "" {
			return name.text
		}
	}
	return ""
}

// Equal reports whether v and w mean the same. The order of an object's keys does not count.
func (v Value) Equal(w Value) bool {
	if v.kind != w.kind || v.text != w.text || len(v.items) != len(w.items) {
		return false
	}
	if sameArray(v.items, w.items) && sameArray(v.names, w.names) {
		return true // One is a copy of the other, as for most documents of a large draft.
	}
	switch v.kind {
	case KindSecret:
		return v.collection == w.collection && v.secret.Reveal() == w.secret.Reveal()
	case KindObject:
		for i, name := range v.names {
			if !v.items[i].Equal(w.child(name)) {
				return false
			}
		}
		return true
	default:
		return slices.EqualFunc(v.items, w.items, Value.Equal)
	}
}

func sameArray[T any](a, b []T) bool { return len(a) > 0 && len(a) == len(b) && &a[0] == &b[0] }

func (v Value) integer() (int, bool) {
	n, err := strconv.Atoi(v.text)
	return n, err == nil && v.kind == KindNumber
}

// blank reports whether nothing has been entered.
func (v Value) blank() bool {
	return v.kind == KindAbsent || v.kind == KindNull || v.kind == KindText && strings.TrimSpace(v.text) == ""
}

func (v Value) selection() string { return v.child(selectionKey).text }

// selectionKey names the variant of the object that holds it.
const selectionKey = "selection"

// Truth returns the boolean that a word such as yes or Off means. It is absent for any other text.
func Truth(word string) Value {
	switch strings.ToLower(word) {
	case "true", "yes", "y", "on", "1":
		return Bool(true)
	case "false", "no", "n", "off", "0":
		return Bool(false)
	}
	return Value{}
}

// Placeholder reports whether v is text such as <base-dn>, left in from an example.
func (v Value) Placeholder() bool { return v.kind == KindText && placeholder.MatchString(v.text) }

// ObjectOf returns an object with the given keys, which must differ, and one value for each.
func ObjectOf(names []string, values []Value) Value {
	return Value{kind: KindObject, names: slices.Clone(names), items: slices.Clone(values[:len(names)])}
}
