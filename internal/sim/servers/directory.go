package servers

import (
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

// directory is the content of an LDAP server. It does not change once it is served.
type directory struct {
	activeDirectory bool
	rootDSE         entry
	entries         []*entry
}

type entry struct {
	dn         string
	password   string
	attributes attributes
}

type attributes map[string][]string

func (a attributes) get(name string) []string {
	for own, values := range a {
		if strings.EqualFold(own, name) {
			return values
		}
	}
	return nil
}

// only returns the attributes that a search asks for.
func (a attributes) only(names []string) attributes {
	all := len(names) == 0 || slices.Contains(names, "*") || slices.Contains(names, "+")
	chosen := attributes{}
	for name, values := range a {
		if len(values) > 0 && (all || containsFold(names, name)) {
			chosen[name] = values
		}
	}
	return chosen
}

func containsFold(list []string, text string) bool {
	return slices.ContainsFunc(list, func(item string) bool { return strings.EqualFold(item, text) })
}

// add gives the entry its naming attribute, and its members, which must exist, their memberOf.
func (d *directory) add(dn, password string, own attributes) string {
	naming := must(ldap.ParseDN(dn)).RDNs[0].Attributes[0]
	own[naming.Type] = []string{naming.Value}
	for _, name := range own["member"] {
		member := d.find(name)
		member.attributes["memberOf"] = append(member.attributes["memberOf"], dn)
	}
	d.entries = append(d.entries, &entry{dn, password, own})
	return dn
}

func (d *directory) addUnits(dns ...string) {
	for _, dn := range dns {
		d.add(dn, "", attributes{"objectClass": {"top", "organizationalUnit"}})
	}
}

func sameDN(a, b string) bool {
	first, errFirst := ldap.ParseDN(a)
	second, errSecond := ldap.ParseDN(b)
	return errFirst == nil && errSecond == nil && first.EqualFold(second)
}

func (d *directory) find(dn string) *entry {
	for _, e := range d.entries {
		if sameDN(e.dn, dn) {
			return e
		}
	}
	return nil
}

// Diagnostic messages, as clients meet them.
const (
	adWrongPassword = "80090308: LdapErr: DSID-0C09044E, comment: AcceptSecurityContext error, data 52e, v4563"
	adDisabled      = "80090308: LdapErr: DSID-0C09044E, comment: AcceptSecurityContext error, data 533, v4563"
	adNotBound      = "000004DC: LdapErr: DSID-0C090A5C, " +
		"comment: a successful bind must be completed on the connection, data 0, v4563"
	posixNoPassword = "unauthenticated bind (DN with no password) disallowed"
)

// outcome is an LDAP result. The zero value is success.
type outcome struct {
	code                  int
	diagnostic, matchedDN string
}

func (d *directory) bind(name, password string) outcome {
	if password == "" {
		// Active Directory takes a name without a password for an anonymous bind.
		if name == "" || d.activeDirectory {
			return outcome{}
		}
		return outcome{code: ldap.LDAPResultUnwillingToPerform, diagnostic: posixNoPassword}
	}
	i := slices.IndexFunc(d.entries, func(e *entry) bool { return e.password == password && e.answersTo(name) })
	if i >= 0 && !d.entries[i].disabled() {
		return outcome{}
	}
	if i >= 0 && d.activeDirectory {
		return outcome{code: ldap.LDAPResultInvalidCredentials, diagnostic: adDisabled}
	}
	if d.activeDirectory {
		return outcome{code: ldap.LDAPResultInvalidCredentials, diagnostic: adWrongPassword}
	}
	if _, err := ldap.ParseDN(name); err != nil {
		return outcome{code: ldap.LDAPResultInvalidDNSyntax, diagnostic: "invalid DN"}
	}
	return outcome{code: ldap.LDAPResultInvalidCredentials}
}

func (e *entry) disabled() bool {
	return slices.Contains(e.attributes["userAccountControl"], "514") || e.attributes["pwdAccountLockedTime"] != nil
}

// answersTo reports whether name is the entry's DN, UPN or DOMAIN\account.
func (e *entry) answersTo(name string) bool {
	if account, ok := strings.CutPrefix(strings.ToLower(name), `example\`); ok {
		return containsFold(e.attributes["sAMAccountName"], account)
	}
	return sameDN(e.dn, name) || containsFold(e.attributes["userPrincipalName"], name)
}

// scope returns the entries that a search looks at. Only the POSIX directory shows anonymous
// clients more than its root DSE.
func (d *directory) scope(base string, scope int, bound bool) ([]*entry, outcome) {
	top, err := ldap.ParseDN(base)
	switch {
	case err != nil:
		return nil, outcome{code: ldap.LDAPResultInvalidDNSyntax, diagnostic: "invalid DN"}
	case base == "" && scope == ldap.ScopeBaseObject:
		return []*entry{&d.rootDSE}, outcome{}
	case d.activeDirectory && !bound:
		return nil, outcome{code: ldap.LDAPResultOperationsError, diagnostic: adNotBound}
	}
	var within []*entry
	missing := outcome{code: ldap.LDAPResultNoSuchObject}
	for _, e := range d.entries {
		dn := must(ldap.ParseDN(e.dn))
		depth := len(dn.RDNs) - len(top.RDNs)
		switch {
		case dn.AncestorOfFold(top):
			missing.matchedDN = e.dn // Parents come first, so the nearest stays.
		case !top.EqualFold(dn) && !top.AncestorOfFold(dn):
		case scope == ldap.ScopeWholeSubtree,
			scope == ldap.ScopeSingleLevel && depth == 1,
			scope == ldap.ScopeBaseObject && depth == 0:
			within = append(within, e)
		}
	}
	if d.find(base) == nil {
		return nil, missing
	}
	return within, outcome{}
}
