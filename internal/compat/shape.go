package compat

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// outline merges the values that stand in one place.
type outline struct {
	count             int
	types, selections []string
	steps             []string // ".name" or "[]", in the order first seen
	below             map[string]*outline
}

// fieldsOf merges bodies into one shape.
func (c censor) fieldsOf(bodies []model.Value) []ShapeField {
	if len(bodies) == 0 {
		return []ShapeField{}
	}
	var root outline
	for _, body := range bodies {
		c.merge(&root, body)
	}
	return root.flatten("")
}

func (c censor) merge(o *outline, v model.Value) {
	o.count++
	kind := kindName(v)
	if v.Kind() == model.KindReference {
		kind += " to " + c.collection(v.Collection())
	}
	o.types = addSorted(o.types, kind)
	for _, entry := range v.Items() {
		c.merge(o.step("[]"), entry)
	}
	shown := c.fieldNames(v)
	for i, name := range v.Names() {
		field, value := o.step("."+shown[i]), v.Get(name)
		c.merge(field, value)
		if shown[i] == "selection" && value.Kind() == model.KindText {
			field.selections = addSorted(field.selections, c.selection(value.Text()))
		}
	}
}

func (o *outline) step(step string) *outline {
	if o.below == nil {
		o.below = map[string]*outline{}
	}
	if o.below[step] == nil {
		o.steps = append(o.steps, step)
		o.below[step] = &outline{}
	}
	return o.below[step]
}

func (o *outline) flatten(path string) []ShapeField {
	fields := []ShapeField{
		{Path: strings.TrimPrefix(path, "."), Count: o.count, Types: o.types, Selections: o.selections},
	}
	if path == "" {
		fields[0].Path = "."
	}
	for _, step := range o.steps {
		fields = append(fields, o.below[step].flatten(path+step)...)
	}
	return fields
}

func kindName(v model.Value) string {
	switch v.Kind() {
	case model.KindAbsent:
		return "nothing"
	case model.KindNull:
		return "null"
	case model.KindBool:
		return "boolean"
	case model.KindNumber:
		return "number"
	case model.KindText:
		return "string"
	case model.KindList:
		return "list"
	case model.KindReference:
		return "reference"
	}
	return "object"
}

// addSorted adds a word to a sorted set.
func addSorted(set []string, word string) []string {
	i, found := slices.BinarySearch(set, word)
	if !found {
		return slices.Insert(set, i, word)
	}
	return set
}
