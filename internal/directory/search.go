package directory

import (
	"errors"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

const anyEntry = "(objectClass=*)"

func equals(attribute, value string) string {
	return "(" + ldap.EscapeFilter(attribute) + "=" + ldap.EscapeFilter(value) + ")"
}

func ofClass(class, filter string) string { return "(&" + equals("objectClass", class) + filter + ")" }

// anyOf leaves empty values out.
func anyOf(attribute string, values []string) string {
	var filter strings.Builder
	for _, value := range values {
		if value != "" {
			filter.WriteString(equals(attribute, value))
		}
	}
	return "(|" + filter.String() + ")"
}

// Gaps is what searches did not get to see. With any, a result may be incomplete.
type Gaps struct {
	Referrals []string // to other servers, which are never followed
	Truncated bool     // the server's size limit cut a result short
}

// Warnings puts the gaps into words.
func (g Gaps) Warnings() []Warning {
	var warnings []Warning
	if len(g.Referrals) > 0 {
		warnings = append(warnings, Warning{
			Detail: "Referrals were not followed: " + Listed(g.Referrals) + ".",
			Fix:    "A base DN further down, such as an OU, avoids referrals.",
		})
	}
	if g.Truncated {
		warnings = append(warnings, Warning{
			Detail: "The server's size limit cut a result short.",
			Fix:    "Raise the limit for the service account, or narrow the base DN.",
		})
	}
	return warnings
}

// searcher runs related searches and collects their gaps. Its errors are the LDAP library's.
type searcher struct {
	conn *ldap.Conn
	gaps Gaps
}

func (c *Conn) searcher() *searcher { return &searcher{conn: c.ldap} }

// read returns the entry at dn if it matches the filter, or nil.
func (s *searcher) read(dn, filter string, attributes ...string) (*ldap.Entry, error) {
	request := &ldap.SearchRequest{BaseDN: dn, Scope: ldap.ScopeBaseObject, Filter: filter, Attributes: attributes}
	result, err := s.conn.Search(request)
	if err != nil || len(result.Entries) == 0 {
		return nil, err
	}
	return result.Entries[0], nil
}

// below returns the entries under base that match the filter, from every page.
func (s *searcher) below(base, filter string, attributes ...string) ([]*ldap.Entry, error) {
	return s.inPages(base, filter, attributes, []uint32{200, 20, 1})
}

// inPages tries each size of page until the server takes one, and then no paging at all.
func (s *searcher) inPages(base, filter string, attributes []string, pageSizes []uint32) ([]*ldap.Entry, error) {
	var result *ldap.SearchResult
	var err error
	request := ldap.SearchRequest{BaseDN: base, Scope: ldap.ScopeWholeSubtree, Filter: filter, Attributes: attributes}
	// OpenLDAP refuses a page that is larger than its limit, where others shorten it.
	for _, pageSize := range pageSizes {
		paged := request // The library adds its control to the request.
		result, err = s.conn.SearchWithPaging(&paged, pageSize)
		if !refusesPaging(err) {
			break
		}
	}
	if refusesPaging(err) {
		result, err = s.conn.Search(&request)
	}
	if ldap.IsErrorWithCode(err, ldap.LDAPResultSizeLimitExceeded) {
		s.gaps.Truncated = true
	} else if err != nil {
		return nil, err
	}
	for _, referral := range result.Referrals {
		if !slices.Contains(s.gaps.Referrals, referral) {
			s.gaps.Referrals = append(s.gaps.Referrals, referral)
		}
	}
	return result.Entries, nil
}

func refusesPaging(err error) bool {
	return ldap.IsErrorAnyOf(err, ldap.LDAPResultAdminLimitExceeded, ldap.LDAPResultUnavailableCriticalExtension)
}

// notOnThisServer reports whether a search failed because the server does not have its base.
func notOnThisServer(err error) bool {
	e, ok := errors.AsType[*ldap.Error](err)
	return ok && (e.ResultCode == ldap.LDAPResultNoSuchObject || e.ResultCode == ldap.LDAPResultReferral)
}

// within reports whether dn is base or lies below it.
func within(dn, base string) bool {
	entry, entryErr := ldap.ParseDN(dn)
	top, topErr := ldap.ParseDN(base)
	return entryErr == nil && topErr == nil && (top.EqualFold(entry) || top.AncestorOfFold(entry))
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(own string) bool { return strings.EqualFold(own, name) })
}
