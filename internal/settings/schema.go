package settings

import "github.com/spsauth/spsauth/model"

// allSchema describes a file of all of AAA. Its references lead into the catalogue's schema.
const allSchema = `{
"description": "All of AAA, as spsauth get --all prints it. Each key is the path of a resource.",
"propertyNames": {"pattern": "^(spsauth|aaa/.+|management/accounting|policies/trusted_ca_lists)$"},
"properties": {
"spsauth": {"description": "The version of the file's format.", "const": 1},
"aaa/settings": {"type": "object",
	"if": {"anyOf": [{"required": ["method"]}, {"required": ["backend"]}]}, "then": {"$ref": "#"}},
"aaa/local_database/users": {"type": "array", "items": {
	"type": "object", "required": ["name", "password"], "properties": {
		"name": {"type": ["string", "number"]},
		"password": {"anyOf": [{"$ref": "#/definitions/keep"}, {"$ref": "#/definitions/source"}]}}}},
"aaa/local_database/groups": {"type": "array", "items": {
	"type": "object", "required": ["name", "members"], "properties": {
		"name": {"type": ["string", "number"]},
		"members": {"type": ["array", "null"], "items": {"$ref": "#/definitions/reference"}}}}},
"aaa/acls": {"description": "Compared, never written.", "type": "array", "items": {
	"type": "object", "required": ["group", "permission", "objects"], "properties": {
		"group": {"type": "string"},
		"permission": {"type": "string", "examples": ["read", "write"]},
		"objects": {"type": "array", "items": {"type": "string"}}}}},
"aaa/ldap_servers": {"description": "From firmware 7.", "type": "array", "items": {
	"type": "object", "required": ["name"], "properties": {
		"name": {"type": "string"},
		"schema": {"$ref": "#/properties/backend/properties/schema"},
		"servers": {"$ref": "#/properties/backend/properties/servers"},
		"bind_dn": {"$ref": "#/properties/backend/properties/bind_dn"},
		"bind_password": {"$ref": "#/properties/backend/properties/bind_password"},
		"user_base_dn": {"$ref": "#/properties/backend/properties/user_base_dn"},
		"group_base_dn": {"$ref": "#/properties/backend/properties/group_base_dn"}}}},
"aaa/login_methods": {"description": "From firmware 7. The fields are not documented.", "type": "array", "items": {
	"type": "object", "anyOf": [{"required": ["name"]}, {"required": ["title"]}]}},
"management/accounting": {"type": "object", "properties": {
	"require_commitlog": {"$ref": "#/properties/require_commitlog"}}},
"policies/trusted_ca_lists": {"description": "Those that a login depends on.", "type": "array", "items": {
	"type": "object", "required": ["name"], "properties": {
		"name": {"type": "string"},
		"authorities": {"type": "array", "items": {"type": "object", "properties": {
			"certificate": {"$ref": "#/definitions/certificates"}}}}}}}
}}`

// Schema returns the JSON Schema of both kinds of settings file: that of [model.Schema], and all of AAA.
func Schema() []byte {
	schema := constantJSON(string(model.Schema()))
	either := constantJSON(`{"if": {"required": ["`+formatKey+`"]}}`).
		With(model.Path{"then"}, constantJSON(allSchema)).
		With(model.Path{"else", "allOf"}, schema.Get("allOf"))

	references := model.Path{"definitions", "reference", "anyOf"}
	kept := constantJSON(`{"$ref": "#/definitions/keep"}`)
	const description = "The login settings (aaa/settings) of SPS firmware 6 or, with the key spsauth, all of AAA. " +
		"Keys that are not described here are allowed."
	return indentedJSON(schema.
		With(model.Path{"description"}, model.Text(description)).
		With(references, model.List(append(schema.Get(references...).Items(), kept)...)).
		With(model.Path{"allOf"}, model.List(either)))
}

func constantJSON(text string) model.Value {
	var v model.Value
	_ = v.UnmarshalJSON([]byte(text)) // The tests compile the result.
	return v
}
