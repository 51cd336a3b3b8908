package directory

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"
)

// Service is what a directory shows of the account behind a bind name.
type Service struct {
	DN string // empty if its entry was not found

	PasswordEnds, AccountEnds End

	outside bool // of the user base DN, so that SPS would not find it
}

// Service reads the entry of a bind name, which is a DN, a UPN or DOMAIN\name. The connection may be bound as
// another account. An entry that is hidden, or cannot be told from another, is no error.
func (c *Conn) Service(name string, now time.Time) (Service, error) {
	entry, err := c.entryOfBindName(name)
	if err != nil && noAnswer(err) {
		return Service{}, searchProblem(err)
	}
	var s Service
	dn := name
	if entry != nil {
		dn = entry.DN
		s.DN = dn
		s.PasswordEnds, s.AccountEnds = c.endsOf(User{entry: entry}, now)
	}
	s.outside = isDN(dn) && isDN(c.settings.UserBase) && !within(dn, c.settings.UserBase)
	if !s.PasswordEnds.Known && nameKey(name) == nameKey(c.settings.Account.Name) {
		s.PasswordEnds = c.toldAtBind
	}
	return s, nil
}

// GroupsIn returns the roster's groups with which the account could log in, and whether that is known.
func (s Service) GroupsIn(roster Roster) (groups []string, known bool) {
	if s.outside || s.DN == "" {
		return nil, s.outside
	}
	for _, member := range roster.Members {
		if member.State != Missing && dnKey(member.DN) == dnKey(s.DN) {
			groups = slices.AppendSeq(groups, maps.Keys(member.Groups))
		}
	}
	slices.Sort(groups)
	return slices.Compact(groups), len(groups) > 0 || len(roster.Gaps) == 0
}

// entryOfBindName tries the forms of a name in Active Directory's order. Its errors are the LDAP library's.
func (c *Conn) entryOfBindName(name string) (*ldap.Entry, error) {
	const netBIOSName = "msDS-PrincipalName"
	attributes := append(endAttributes(), netBIOSName)
	if isDN(name) {
		return c.searcher().read(name, anyEntry, attributes...)
	}
	root, err := c.searcher().read("", anyEntry, "defaultNamingContext", "namingContexts")
	if err != nil || root == nil {
		return nil, err
	}
	base := likelyBase(root)
	only := func(attribute, value string) (*ldap.Entry, error) {
		found, err := c.searcher().below(base, equals(attribute, value), attributes...)
		if len(found) != 1 {
			return nil, err
		}
		return found[0], nil
	}
	if _, account, ok := strings.Cut(name, `\`); ok {
		entry, err := only("sAMAccountName", account)
		if entry != nil && !strings.EqualFold(cmp.Or(entry.GetEqualFoldAttributeValue(netBIOSName), name), name) {
			return nil, nil // It has only the same name as the account, which is in a trusted domain.
		}
		return entry, err
	}
	account, domain, isUPN := strings.Cut(name, "@")
	if isUPN {
		entry, err := only("userPrincipalName", name)
		if entry != nil || err != nil || !strings.EqualFold(domain, domainOf(base)) {
			return entry, err
		}
	}
	return only("sAMAccountName", account)
}

func isDN(name string) bool {
	_, _, ok := firstRDN(name)
	return ok
}

// domainOf returns the DNS name that the dc parts at the end of a DN spell, or "".
func domainOf(dn string) string {
	parsed, err := ldap.ParseDN(dn)
	if err != nil {
		return ""
	}
	var labels []string
	for _, rdn := range slices.Backward(parsed.RDNs) {
		if !strings.EqualFold(rdn.Attributes[0].Type, "dc") {
			break
		}
		labels = slices.Insert(labels, 0, nameKey(rdn.Attributes[0].Value))
	}
	return strings.Join(labels, ".")
}

// Name is the same for all settings that name one directory, whichever of its servers they list: the domain
// of the user base DN or, without one, the top of that DN.
func (s Settings) Name() string {
	base, err := ldap.ParseDN(s.UserBase)
	if err != nil || len(base.RDNs) == 0 {
		return nameKey(s.UserBase)
	}
	return cmp.Or(domainOf(s.UserBase), nameKey(base.RDNs[len(base.RDNs)-1].String()))
}

// Key is the same for the spellings of one DN, and for a UPN and the DOMAIN\name that usually goes with it.
// It tells accounts apart only within one directory.
func (a Account) Key() string {
	if isDN(a.Name) {
		return dnKey(a.Name)
	}
	name, _, _ := strings.Cut(a.Name[strings.LastIndexByte(a.Name, '\\')+1:], "@")
	return nameKey(name)
}
