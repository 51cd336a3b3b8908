package model

import (
	"bytes"
	"encoding/json"
	"slices"
)

// schemaFrame holds the ways in which a file gives hosts, secrets, certificates and references.
const schemaFrame = `{
"$schema": "http://json-schema.org/draft-07/schema#",
"title": "spsauth settings file",
"description": "The login settings (aaa/settings) of SPS firmware 6. Keys that are not described here are allowed.",
"type": "object",
"definitions": {
"key": {"description": "The key of an object on the appliance.", "anyOf": [
	{"type": ["string", "number"]},
	{"type": "object", "required": ["key"], "properties": {"key": {"type": ["string", "number"]}}}]},
"keep": {"type": "object", "required": ["keep"], "additionalProperties": false, "properties": {
	"keep": {"description": "Leave what is stored there.", "const": true}}},
"env": {"type": "object", "required": ["env"], "additionalProperties": false, "properties": {
	"env": {"description": "The name of an environment variable.", "type": "string"}}},
"file": {"type": "object", "required": ["file"], "additionalProperties": false, "properties": {
	"file": {"description": "A path, relative to the settings file.", "type": "string"}}},
"source": {"anyOf": [{"$ref": "#/definitions/env"}, {"$ref": "#/definitions/file"}]},
"secret": {"anyOf": [{"$ref": "#/definitions/key"}, {"$ref": "#/definitions/keep"}, {"$ref": "#/definitions/source"}]},
"certificates": {"anyOf": [
	{"description": "PEM text.", "type": "string"},
	{"$ref": "#/definitions/source"},
	{"description": "A certificate as some firmware answers with it.", "type": "object", "required": ["pem"]},
	{"description": "The appliance's summary of a certificate.", "type": "object", "minProperties": 2}]},
"identity": {"anyOf": [
	{"$ref": "#/definitions/key"},
	{"$ref": "#/definitions/keep"},
	{"type": "object", "required": ["certificate"], "additionalProperties": false, "properties": {
		"certificate": {"$ref": "#/definitions/certificates"},
		"private_key": {"$ref": "#/definitions/source"},
		"password": {"$ref": "#/definitions/source"}}},
	{"type": "object", "required": ["pkcs12"], "additionalProperties": false, "properties": {
		"pkcs12": {"$ref": "#/definitions/source"},
		"password": {"$ref": "#/definitions/source"}}}]},
"reference": {"anyOf": [
	{"$ref": "#/definitions/key"},
	{"type": "object", "required": ["name"], "additionalProperties": false, "properties": {
		"name": {"description": "The object's name on the appliance.", "type": "string"}}}]},
"host": {"anyOf": [
	{"type": "string"},
	{"type": "object", "required": ["value"], "properties": {
		"selection": {"enum": ["fqdn", "ip"]}, "value": {"type": "string"}}}]}
}}`

// Schema returns the JSON Schema of a settings file, made from the catalogue. It describes the tidy
// spelling of each value; validation knows more rules than it does.
func Schema() []byte {
	var schema Value
	_ = schema.UnmarshalJSON([]byte(schemaFrame)) // a constant, which the tests compile
	s := settingsShape()
	var variants []Value
	for i := range s.fields {
		f := &s.fields[i]
		if f.derive != nil {
			continue
		}
		for n := 1; n < len(f.path); n++ {
			kind := schemaPath(f.path[:n]).Child("type")
			if !schema.Get(kind...).Exists() {
				schema = schema.With(kind, Text("object"))
			}
		}
		schema = schema.With(schemaPath(f.path), f.schema())
		variants = append(variants, s.schemaVariants(f)...)
	}
	var out bytes.Buffer
	_ = json.Indent(&out, schema.With(Path{"allOf"}, List(variants...)).Body(), "", "  ") // Body is always JSON
	return append(out.Bytes(), '\n')
}

// schemaPath returns where a schema describes the value at a path.
func schemaPath(at Path) Path {
	var path Path
	for _, step := range at {
		if step == anyEntry {
			path = append(path, "items")
		} else {
			path = append(path, "properties", step)
		}
	}
	return path
}

func member(name string, v Value) Value { return Object().With(Path{name}, v) }

func (f *field) schema() Value {
	schema := member("title", Text(f.label)).With(Path{"description"}, Text(f.help))
	if !f.initial.blank() && f.control != ControlHost {
		schema = schema.With(Path{"default"}, f.initial)
	}
	var values []Value
	for _, c := range f.choices {
		values = append(values, c.Value)
	}
	name, rule := "type", Text("string")
	definition := map[Control]string{
		ControlHost: "host", ControlSecret: "secret", ControlReference: "reference",
		ControlCertificates: "certificates", ControlIdentity: "identity",
	}[f.control]
	switch {
	case definition != "":
		name, rule = "anyOf", List(member("$ref", Text("#/definitions/"+definition)))
	case f.anyText:
		name, rule = "anyOf", List(member("enum", List(values...)), member(name, rule))
	case f.control == ControlChoice:
		name, rule = "enum", List(values...)
	case f.control == ControlNumber:
		rule = Text("integer")
	case f.control == ControlList:
		rule = Text("array")
	}
	if f.needsEntry {
		schema = schema.With(Path{"minItems"}, integer(1))
	}
	if f.nullable || f.forced.kind == KindNull {
		name, rule = "anyOf", List(member(name, rule), member("type", Text("null")))
	}
	return schema.With(Path{name}, rule)
}

// schemaVariants says when f is required, when it is out of place, and when it has a fixed value.
func (s *shape) schemaVariants(f *field) []Value {
	when, while := s.written(f.when), s.written(f.while)
	var variants []Value
	inSchema := schemaPath(f.path)
	if f.required && f.replacedBy == nil {
		applies := matching(slices.Concat(when, while))
		variants = append(variants, ifThen(applies, requiring(f.path)))
	}
	if len(when) > 0 && !f.inList() {
		excluded := member("not", matching(when))
		variants = append(variants, ifThen(excluded, Object().With(inSchema, Bool(false))))
	}
	if len(while) > 0 && f.forced.Exists() {
		off := matching(when).With(Path{"not"}, matching(while))
		variants = append(variants, ifThen(off, Object().With(inSchema, member("const", f.forced))))
	}
	return variants
}

func ifThen(condition, consequence Value) Value {
	return member("if", condition).With(Path{"then"}, consequence)
}

// written leaves out the conditions on fields that only the form has.
func (s *shape) written(conditions []condition) []condition {
	return slices.DeleteFunc(slices.Clone(conditions), func(c condition) bool {
		return s.fieldAt(c.path).derive != nil
	})
}

func requiring(at Path) Value {
	schema := Object()
	for i, step := range at {
		if step != anyEntry {
			schema = schema.With(schemaPath(at[:i]).Child("required"), List(Text(step)))
		}
	}
	return schema
}

func matching(conditions []condition) Value {
	if len(conditions) == 0 {
		return Object()
	}
	var all []Value
	for _, c := range conditions {
		var values []Value
		for _, text := range c.values {
			truth := Truth(text)
			if truth.text == text {
				values = append(values, truth)
			} else {
				values = append(values, Text(text))
			}
		}
		all = append(all, requiring(c.path).With(schemaPath(c.path).Child("enum"), List(values...)))
	}
	return member("allOf", List(all...))
}
