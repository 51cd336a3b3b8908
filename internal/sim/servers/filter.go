package servers

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	ber "github.com/go-asn1-ber/asn1-ber"
	"github.com/go-ldap/ldap/v3"
)

// Active Directory's matching rules.
const (
	bitAndRule  = "1.2.840.113556.1.4.803"
	inChainRule = "1.2.840.113556.1.4.1941"
)

// matches evaluates a filter from ldap.CompileFilter.
func (d *directory) matches(e *entry, filter *ber.Packet) bool {
	parts := filter.Children
	switch filter.Tag {
	case ldap.FilterAnd:
		return !slices.ContainsFunc(parts, func(part *ber.Packet) bool { return !d.matches(e, part) })
	case ldap.FilterOr:
		return slices.ContainsFunc(parts, func(part *ber.Packet) bool { return d.matches(e, part) })
	case ldap.FilterNot:
		return !d.matches(e, parts[0])
	case ldap.FilterPresent:
		return len(e.attributes.get(filter.Data.String())) > 0
	case ldap.FilterExtensibleMatch:
		return d.matchesRule(e, parts)
	}
	name, operand := parts[0].Data.String(), parts[1]
	return slices.ContainsFunc(e.attributes.get(name), func(value string) bool {
		switch filter.Tag {
		case ldap.FilterSubstrings:
			return hasSubstrings(value, operand.Children)
		case ldap.FilterGreaterOrEqual:
			return order(value, operand.Data.String()) >= 0
		case ldap.FilterLessOrEqual:
			return order(value, operand.Data.String()) <= 0
		}
		return sameValue(name, value, operand.Data.String())
	})
}

func sameValue(attribute, value, wanted string) bool {
	switch strings.ToLower(attribute) {
	case "member", "memberof", "distinguishedname":
		return sameDN(value, wanted)
	case "memberuid":
		return value == wanted
	case "objectsid":
		return value == wanted || strings.EqualFold(sidText(value), wanted)
	}
	return strings.EqualFold(value, wanted)
}

func order(a, b string) int {
	first, errFirst := strconv.Atoi(a)
	second, errSecond := strconv.Atoi(b)
	if errFirst == nil && errSecond == nil {
		return cmp.Compare(first, second)
	}
	return cmp.Compare(strings.ToLower(a), strings.ToLower(b))
}

func hasSubstrings(value string, pieces []*ber.Packet) bool {
	pattern := "(?is)"
	for _, piece := range pieces {
		text := regexp.QuoteMeta(piece.Data.String())
		switch piece.Tag {
		case ldap.FilterSubstringsInitial:
			pattern += "^" + text
		case ldap.FilterSubstringsFinal:
			pattern += ".*" + text + "$"
		default:
			pattern += ".*" + text
		}
	}
	found, _ := regexp.MatchString(pattern, value) // A piece that is not UTF-8 matches nothing.
	return found
}

func (d *directory) matchesRule(e *entry, parts []*ber.Packet) bool {
	given := map[ber.Tag]string{}
	for _, part := range parts {
		given[part.Tag] = part.Data.String()
	}
	name, wanted := given[ldap.MatchingRuleAssertionType], given[ldap.MatchingRuleAssertionMatchValue]
	return slices.ContainsFunc(e.attributes.get(name), func(value string) bool {
		rule := given[ldap.MatchingRuleAssertionMatchingRule]
		switch {
		case rule == "":
			return sameValue(name, value, wanted)
		case rule == bitAndRule && d.activeDirectory:
			bits, _ := strconv.Atoi(value)
			mask, err := strconv.Atoi(wanted)
			return err == nil && bits&mask == mask
		case rule == inChainRule && d.activeDirectory:
			// The groups have no loops, but distinguishedName leads back to its own entry.
			next := d.find(value)
			return sameDN(value, wanted) || next != nil && next != e && d.matchesRule(next, parts)
		}
		return false
	})
}
