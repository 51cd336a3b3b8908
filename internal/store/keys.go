package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// keyWalk compares well-formed JSON with the type that is to hold it. It finds what encoding/json
// would drop silently or report without a place: unknown keys, repeated keys, unusable values.
type keyWalk struct {
	data    []byte
	dec     *json.Decoder
	offsets map[string]int // where the value at each path starts
}

func (w keyWalk) offsetOf(at model.Path) int { return w.offsets[at.String()] }

// next returns the offset of the next token.
func (w keyWalk) next() int {
	return len(w.data) - len(bytes.TrimLeft(w.data[w.dec.InputOffset():], " \t\r\n,:"))
}

func (w keyWalk) value(at model.Path, t reflect.Type) *damage {
	start := w.next()
	w.offsets[at.String()] = start
	opening, wanted := jsonShape(t)
	if w.data[start] == opening && !reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()) {
		return w.members(at, t)
	}
	err := w.dec.Decode(reflect.New(t).Interface())
	if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return &damage{start, "expected " + wanted}
	}
	if err != nil {
		return &damage{start, err.Error()}
	}
	return nil
}

func (w keyWalk) members(at model.Path, t reflect.Type) *damage {
	_, _ = w.dec.Token() // the text is well formed, so no token fails
	seen := map[string]bool{}
	for i := 0; w.dec.More(); i++ {
		start := w.next()
		name := strconv.Itoa(i)
		if t.Kind() != reflect.Slice {
			key, _ := w.dec.Token()
			name = fmt.Sprint(key)
		}
		if seen[name] {
			return &damage{start, fmt.Sprintf("the key %q is repeated", name)}
		}
		seen[name] = true
		member, err := memberType(t, name)
		if err != nil {
			return &damage{start, err.Error()}
		}
		d := w.value(at.Child(name), member)
		if d != nil {
			return d
		}
	}
	_, _ = w.dec.Token()
	return nil
}

func memberType(t reflect.Type, name string) (reflect.Type, error) {
	if t.Kind() != reflect.Struct {
		return t.Elem(), nil
	}
	var known []string
	for _, field := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "" {
			continue
		}
		if key == name {
			return field.Type, nil
		}
		known = append(known, key)
	}
	return nil, fmt.Errorf("the key %q is not one of %s", name, strings.Join(known, ", "))
}

// jsonShape returns the bracket that opens a value of type t, if any, and such a value in words.
func jsonShape(t reflect.Type) (opening byte, words string) {
	switch t.Kind() {
	case reflect.Struct, reflect.Map:
		return '{', "an object in { }"
	case reflect.Slice:
		return '[', "a list in [ ]"
	case reflect.Bool:
		return 0, "true or false, without quotes"
	case reflect.Int:
		return 0, "a whole number, without quotes"
	default:
		return 0, "text in double quotes"
	}
}
