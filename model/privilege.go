package model

import (
	"cmp"
	"strings"
)

const aaaObject = "/special/auth"

// PrivilegeName returns the readable name of an ACL object, or the object itself if it has none.
// The vendor documents few of them; the others follow from the names of the stock groups.
func PrivilegeName(object string) string {
	name, _ := strings.CutPrefix(object, "/special/")
	switch name {
	case object:
	case "auth":
		return "AAA"
	case "basic":
		return "Basic Settings"
	case "pol":
		return "Policies"
	case "searchmenu":
		return "Search"
	case "changelog":
		return "Change log"
	case "rpcapi":
		return "SOAP API"
	case "indexer":
		return "Indexer"
	case "telnet":
		return "Telnet control"
	case "ssh", "rdp", "vnc", "ica", "http":
		return strings.ToUpper(name) + " control"
	}
	return object
}

// guardsAAA reports whether write access to an object lets its holder change who may do what.
func guardsAAA(object string) bool {
	return object == aaaObject || strings.HasPrefix(object+"/", "/config/xcb/aaa/")
}

// comparePrivileges puts those with a name first.
func comparePrivileges(a, b string) int {
	nameA, nameB := PrivilegeName(a), PrivilegeName(b)
	if (nameA == a) != (nameB == b) {
		if nameA == a {
			return 1
		}
		return -1
	}
	return cmp.Compare(nameA, nameB)
}
