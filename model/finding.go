package model

import "time"

// Severity is how serious a finding is.
type Severity uint8

// The severities, least serious first.
const (
	Warning Severity = iota + 1
	Risk             // could lock people out; needs explicit consent
	Error            // blocks the commit
)

// String returns "warning", "lock-out risk" or "error".
func (s Severity) String() string {
	return map[Severity]string{Warning: "warning", Risk: "lock-out risk", Error: "error"}[s]
}

// Finding is something to know about a draft before it is committed. Its texts are safe to print.
type Finding struct {
	Severity Severity
	Resource string
	Path     Path // empty if it concerns no one field
	Section  string
	Label    string
	Cause    string
	Fix      string

	// Overall marks a consequence of the change as a whole, rather than a fault in the field's value.
	Overall bool
}

// Situation is what findings depend on besides the documents. The zero Situation suits checks made
// without an appliance.
type Situation struct {
	User  string    // who is logged in
	Roles []string  // the node's roles in a cluster
	ACLs  []ACL     // nil if they have not been read
	Now   time.Time // for the validity of certificates
}
