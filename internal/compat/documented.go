package compat

import (
	"encoding/json"
	"sync"

	"github.com/spsauth/spsauth/model"
)

// vocabulary is the names that the vendor documents for the 6.2 settings and for an LDAP server.
type vocabulary struct{ fields, selections map[string]bool }

// documented takes the names from the catalogue, by way of the JSON Schema that model derives from it.
var documented = sync.OnceValue(func() vocabulary {
	var schema model.Value
	if err := json.Unmarshal(model.Schema(), &schema); err != nil {
		panic(err) // The schema is spsauth's own.
	}
	// The schema is of aaa/settings. A body of aaa/ldap_servers is its LDAP backend with a name.
	v := vocabulary{fields: map[string]bool{"name": true}, selections: map[string]bool{}}
	// Of the definitions, only a host is spelled so on the appliance. The others exist in files alone.
	for _, name := range schema.Names() {
		if name != "definitions" {
			v.collect(name, schema.Get(name))
		}
	}
	v.collect("host", schema.Get("definitions", "host"))
	return v
})

// collect adds the properties that are declared anywhere in the value of a schema keyword.
func (v vocabulary) collect(keyword string, value model.Value) {
	if keyword == "properties" {
		for _, name := range value.Names() {
			v.fields[name] = true
		}
		for _, choice := range value.Get("selection", "enum").Items() {
			v.selections[choice.Text()] = true
		}
	}
	for _, name := range value.Names() {
		v.collect(name, value.Get(name))
	}
	for _, item := range value.Items() {
		v.collect("", item)
	}
}
