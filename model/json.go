package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

const (
	maxDepth = 256

	// withheldKey marks the place of a secret in a marshalled document.
	withheldKey = "spsauth_secret"
)

var jsonNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$`)

// ParseDocument reads a resource's body as the appliance sent it.
func ParseDocument(resource string, body []byte) (Value, error) {
	var doc Value
	if err := doc.UnmarshalJSON(body); err != nil {
		return Value{}, fmt.Errorf("the body of %s is not usable JSON: %w", Printable(resource), err)
	}
	return shapeOf(resource, doc).conceal(doc), nil
}

// UnmarshalJSON reads what [Value.MarshalJSON] wrote. Secrets come back empty.
func (v *Value) UnmarshalJSON(data []byte) error {
	dec := json.NewDecoder(bytes.NewReader(data))
	dec.UseNumber()
	read, err := decode(dec, 0)
	if err != nil {
		return err
	}
	if _, err := dec.Token(); !errors.Is(err, io.EOF) {
		return errors.New("there is more text after its end")
	}
	*v = read
	return nil
}

func decode(dec *json.Decoder, depth int) (Value, error) {
	if depth > maxDepth {
		return Value{}, fmt.Errorf("it is nested more than %d deep", maxDepth)
	}
	token, err := dec.Token()
	if err != nil {
		return Value{}, err
	}
	switch t := token.(type) {
	case bool:
		return Bool(t), nil
	case json.Number:
		return Number(t.String()), nil
	case string:
		return Text(t), nil
	case json.Delim:
		return decodeMembers(dec, t == '{', depth)
	}
	return Null(), nil
}

func decodeMembers(dec *json.Decoder, object bool, depth int) (Value, error) {
	out := Value{kind: KindList}
	if object {
		out.kind = KindObject
	}
	seen := map[string]bool{}
	for dec.More() {
		if object {
			name, err := decode(dec, depth)
			if err != nil {
				return Value{}, err
			}
			if seen[name.text] {
				return Value{}, fmt.Errorf("the key %q is repeated", name.text)
			}
			seen[name.text] = true
			out.names = append(out.names, name.text)
		}
		item, err := decode(dec, depth+1)
		if err != nil {
			return Value{}, err
		}
		out.items = append(out.items, item)
	}
	_, err := dec.Token()
	return recognise(out), err
}

// recognise turns a reference object into a reference, whatever its field is called.
func recognise(v Value) Value {
	if v.kind != KindObject {
		return v
	}
	mark := v.child(withheldKey)
	if mark.kind == KindText && len(v.items) == 1 {
		return Value{kind: KindSecret, collection: mark.text}
	}
	key, href := v.child("key"), v.Get("meta", "href")
	if key.kind != KindText && key.kind != KindNumber || href.kind != KindText {
		return v
	}
	_, collection, _ := strings.Cut(strings.TrimSuffix(href.text, "/"), configurationRoot)
	i := strings.LastIndexAny(collection, "/#")
	if i >= 0 {
		collection = strings.TrimSuffix(collection[:i], "/")
	}
	return Reference(collection, key.text)
}

// MarshalJSON writes v in the shape that the appliance sends, with a marker in place of each secret.
func (v Value) MarshalJSON() ([]byte, error) {
	return v.appendJSON(nil, func(leaf Value) Value {
		if leaf.kind == KindSecret {
			return Object().With(Path{withheldKey}, Text(leaf.collection))
		}
		href := configurationRoot + leaf.collection + "/" + leaf.text
		return Object().With(Path{"key"}, Text(leaf.text)).With(Path{"meta", "href"}, Text(href))
	}), nil
}

// Body returns v as it is sent: references as bare keys, and secrets of unknown fields in plain
// text. New passwords and identities must have been replaced by references, or they stay redacted.
func (v Value) Body() []byte {
	return v.appendJSON(nil, func(leaf Value) Value {
		if leaf.kind == KindSecret && leaf.collection == "" {
			return Text(leaf.secret.Reveal())
		}
		return redact(leaf)
	})
}

// String returns v as it is sent, on one line, with every secret redacted.
func (v Value) String() string { return string(v.appendJSON(nil, redact)) }

func redact(leaf Value) Value {
	switch {
	case leaf.kind == KindReference:
		return Text(leaf.text)
	case leaf.collection == "":
		return Text(redacted)
	}
	return Text("(key of the new secret)")
}

// appendJSON asks spell for the plain JSON of each reference and secret.
func (v Value) appendJSON(out []byte, spell func(Value) Value) []byte {
	switch v.kind {
	case KindReference, KindSecret:
		return spell(v).appendJSON(out, spell)
	case KindBool, KindNumber:
		return append(out, v.text...)
	case KindText:
		return appendQuoted(out, v.text)
	case KindList, KindObject:
		brackets := "[]"
		if v.kind == KindObject {
			brackets = "{}"
		}
		out = append(out, brackets[0])
		for i, item := range v.items {
			if i > 0 {
				out = append(out, ',')
			}
			if v.kind == KindObject {
				out = append(appendQuoted(out, v.names[i]), ':')
			}
			out = item.appendJSON(out, spell)
		}
		return append(out, brackets[1])
	}
	return append(out, "null"...)
}

func appendQuoted(out []byte, s string) []byte {
	buf := bytes.NewBuffer(out)
	enc := json.NewEncoder(buf)
	enc.SetEscapeHTML(false)
	_ = enc.Encode(s) // a string always encodes
	return bytes.TrimSuffix(buf.Bytes(), []byte("\n"))
}
