package model

import (
	"path"
	"sync"
)

// caListShape names the fields of a trusted CA list in a diff. They are only assumed, so it is no part of the
// catalogue: nothing is checked against it, and a field that it lacks is shown under its own name.
var caListShape = sync.OnceValue(func() *shape {
	authority := Path{"authorities", anyEntry}
	hostCheck := func(at, label string) field {
		return field{path: parsePath(at), control: ControlChoice, label: label, initial: Bool(false), required: true}
	}
	return &shape{fields: []field{
		{path: Path{nameKey}, control: ControlText, label: "Name", required: true},
		{path: authority.parent(), control: ControlList, label: "CA", required: true},
		{path: authority.Child("certificate"), control: ControlCertificates, label: "Certificate", required: true},
		{path: authority.Child("crl"), control: ControlText, label: "Revocation list", required: true},
		hostCheck("dn_check.enabled", "Check the subject"),
		hostCheck("dns_lookup", "Look up in DNS"),
		hostCheck("strict_hostcheck", "Strict host check"),
	}}
})

// labelled returns the sheet with the shape that names its fields in a diff.
func (s sheet) labelled() sheet {
	if path.Dir(s.resource) == TrustedCACollection && s.shape == unknownShape() {
		s.shape = caListShape()
	}
	return s
}
