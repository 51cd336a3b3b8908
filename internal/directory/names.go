package directory

import (
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
	"golang.org/x/text/unicode/norm"
)

// squeezed is a name without the spaces that a server ignores when it compares.
func squeezed(name string) string { return strings.Join(strings.Fields(name), " ") }

// nameKey is the same for all spellings that a server takes for one name, if it ignores case.
func nameKey(name string) string { return strings.ToLower(squeezed(norm.NFKC.String(name))) }

// dnKey is the same for every spelling of a DN.
func dnKey(dn string) string {
	parsed, err := ldap.ParseDN(dn)
	if err != nil {
		return strings.ToLower(dn)
	}
	for _, rdn := range parsed.RDNs {
		for _, part := range rdn.Attributes {
			part.Value = nameKey(part.Value)
		}
	}
	return parsed.String()
}

// firstRDN returns the attribute and value that an entry is named by.
func firstRDN(dn string) (attribute, value string, ok bool) {
	parsed, err := ldap.ParseDN(dn)
	if err != nil || len(parsed.RDNs) == 0 {
		return "", "", false
	}
	first := parsed.RDNs[0].Attributes[0]
	return first.Type, first.Value, true
}

// rdnTerms returns terms that find those of the DNs that lie under base, and perhaps their namesakes.
// LDAP has no portable filter for a DN, and a search for each would cost a request a person.
func rdnTerms(dns []string, base string) []string {
	var terms []string
	for _, dn := range dns {
		attribute, value, ok := firstRDN(dn)
		if ok && within(dn, base) {
			terms = append(terms, equals(strings.ToLower(attribute), value))
		}
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}
