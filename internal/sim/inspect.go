package sim

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// inspection is one pass of a resource's checker over a body. The pass goes on after a problem, so
// checkers need no error handling; the first problem is the one reported.
type inspection struct {
	previous any // the body that this one replaces, if any
	problem  *refusal
	nodes    []*node
}

// node is one value under inspection. A key that no checker asks its node for is unknown.
type node struct {
	*inspection
	value any
	place string // for messages: backend.servers[0].port
	// id names the field within its variant, for every list item alike: backend(ldap).servers[].port.
	id    string
	asked map[string]bool
}

// unknownKey is a key that the checker of its resource does not know.
type unknownKey struct{ place, id string }

func (key unknownKey) refusal() *refusal {
	return badBody("SyntacticError", key.place, "is not a known field here")
}

func (r resource) inspect(body, previous any) (*refusal, []unknownKey) {
	pass := &inspection{previous: previous}
	r.check(pass.visit(body, "", r.path))
	var unknown []unknownKey
	for _, n := range pass.nodes {
		fields, _ := n.value.(object)
		for _, key := range slices.Sorted(maps.Keys(fields)) {
			if n.asked != nil && !n.asked[key] {
				unknown = append(unknown, unknownKey{join(n.place, key), join(n.id, key)})
			}
		}
	}
	return pass.problem, unknown
}

func (pass *inspection) visit(value any, place, id string) *node {
	n := &node{inspection: pass, value: value, place: place, id: id}
	pass.nodes = append(pass.nodes, n)
	return n
}

func join(place, key string) string {
	if place == "" {
		return key
	}
	return place + "." + key
}

// refuse records a problem. Messages never quote the value, which may be a secret.
func (n *node) refuse(format string, args ...any) {
	if n.problem == nil {
		n.problem = badBody("SyntacticError", cmp.Or(n.place, "body"), fmt.Sprintf(format, args...))
	}
}

func (n *node) has(key string) bool {
	_, ok := lookup[object](n.value)[key]
	return ok
}

// field returns a key that must be there.
func (n *node) field(key string) *node {
	fields, ok := n.value.(object)
	if !ok {
		n.refuse("must be an object")
	}
	if n.asked == nil {
		n.asked = map[string]bool{}
	}
	n.asked[key] = true
	child := n.visit(fields[key], join(n.place, key), join(n.id, key))
	if !n.has(key) {
		child.refuse("is missing")
	}
	return child
}

// selection returns which variant of an object this is.
func (n *node) selection(variants ...string) string {
	chosen := n.field("selection").oneOf(variants...)
	n.id += "(" + chosen + ")"
	return chosen
}

func (n *node) list(atLeast int) []*node {
	values, ok := n.value.([]any)
	if !ok {
		n.refuse("must be a list")
	}
	if len(values) < atLeast {
		n.refuse("must not be empty")
	}
	items := make([]*node, len(values))
	for i, value := range values {
		items[i] = n.visit(value, fmt.Sprintf("%s[%d]", n.place, i), n.id+"[]")
	}
	return items
}

func (n *node) text() string {
	text, _ := n.value.(string)
	if text == "" {
		n.refuse("must be a string that is not empty")
	}
	return text
}

func (n *node) textOrNull() {
	if n.value != nil {
		n.text()
	}
}

func (n *node) oneOf(choices ...string) string {
	text, _ := n.value.(string)
	if !slices.Contains(choices, text) {
		n.refuse("must be one of %s", strings.Join(choices, ", "))
	}
	return text
}

func (n *node) boolean() bool {
	value, ok := n.value.(bool)
	if !ok {
		n.refuse("must be true or false")
	}
	return value
}

func (n *node) integer(lowest, highest int64) int64 {
	number, _ := n.value.(json.Number)
	value, err := number.Int64()
	if err != nil || value < lowest || value > highest {
		n.refuse("must be a whole number from %d to %d", lowest, highest)
	}
	return value
}

// key checks the form of a reference; checkRelations checks where it leads.
func (n *node) key() {
	if _, ok := n.value.(object); ok {
		n.refuse("must be the bare key, not a reference object")
	}
	n.text()
}

func (n *node) certificates() {
	text, _ := n.value.(string)
	if len(parseCertificates(text)) == 0 {
		n.refuse("must be a string of one or more certificates in PEM")
	}
}
