package probe

import (
	"errors"
	"slices"

	"github.com/go-ldap/ldap/v3"
)

const anyEntry = "(objectClass=*)"

func equals(attribute, value string) string {
	return "(" + ldap.EscapeFilter(attribute) + "=" + ldap.EscapeFilter(value) + ")"
}

func ofClass(class, filter string) string { return "(&" + equals("objectClass", class) + filter + ")" }

// searcher reads a directory, and remembers what it did not get to see.
type searcher struct {
	conn      *ldap.Conn
	referrals []string
	truncated bool
}

// read returns the entry at dn if it matches the filter, or nil.
func (s *searcher) read(dn, filter string, attributes ...string) (*ldap.Entry, error) {
	result, err := s.conn.Search(&ldap.SearchRequest{BaseDN: dn, Scope: ldap.ScopeBaseObject, Filter: filter, Attributes: attributes})
	if err != nil || len(result.Entries) == 0 {
		return nil, err
	}
	return result.Entries[0], nil
}

// below returns the entries under base that match the filter, from every page.
func (s *searcher) below(base, filter string, attributes ...string) ([]*ldap.Entry, error) {
	var result *ldap.SearchResult
	var err error
	// OpenLDAP refuses a page that is larger than its limit, where others shorten it.
	for _, size := range []uint32{200, 20, 1} {
		request := &ldap.SearchRequest{BaseDN: base, Scope: ldap.ScopeWholeSubtree, Filter: filter, Attributes: attributes}
		if result, err = s.conn.SearchWithPaging(request, size); !ldap.IsErrorWithCode(err, ldap.LDAPResultAdminLimitExceeded) {
			break
		}
	}
	if ldap.IsErrorWithCode(err, ldap.LDAPResultSizeLimitExceeded) {
		s.truncated = true
	} else if err != nil {
		return nil, err
	}
	for _, referral := range result.Referrals {
		if !slices.Contains(s.referrals, referral) {
			s.referrals = append(s.referrals, referral)
		}
	}
	return result.Entries, nil
}

// remarks adds to an outcome what the searches did not get to see.
func (s *searcher) remarks(o outcome) outcome {
	status := o.status
	if len(s.referrals) > 0 {
		o = o.and("Referrals were not followed: "+Listed(s.referrals)+".", "A base DN further down, such as an OU, avoids referrals.")
	}
	if s.truncated {
		o = o.and("The server's size limit cut a result short.", "Raise the limit for the service account, or narrow the base DN.")
	}
	o.status = max(o.status, status)
	return o
}

// namingContexts lists the trees that the server holds, as far as it tells.
func (s *searcher) namingContexts() []string {
	root, _ := s.read("", anyEntry, "namingContexts")
	if root == nil {
		return nil
	}
	return root.GetEqualFoldAttributeValues("namingContexts")
}

func isElsewhere(err error) bool {
	e, ok := errors.AsType[*ldap.Error](err)
	return ok && (e.ResultCode == ldap.LDAPResultNoSuchObject || e.ResultCode == ldap.LDAPResultReferral)
}

func within(dn, base string) bool {
	entry, entryErr := ldap.ParseDN(dn)
	top, topErr := ldap.ParseDN(base)
	return entryErr == nil && topErr == nil && (top.EqualFold(entry) || top.AncestorOfFold(entry))
}
