package directory

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"
)

func TestAnOutlineSaysWhatItDidNotSee(t *testing.T) {
	const tree = "dc=example,dc=com"
	dn, err := ldap.ParseDN("cn=Admins,ou=Groups," + tree)
	if err != nil {
		t.Fatal(err)
	}
	stoppedBy := func(code uint16) string { return whyUnread(ldap.NewError(code, errors.New("no"))) }
	for name, c := range map[string]struct {
		base, stop, referral string
		found                []string
		unread               string
	}{
		"under it":     {base: "OU=groups," + tree, found: []string{"admins"}},
		"elsewhere":    {base: "ou=Staff," + tree},
		"half typed":   {base: "ou", unread: "not a complete DN"},
		"another tree": {base: "dc=other", unread: "outside"},
		"referred":     {base: "dc=eu," + tree, referral: "ldap://eu.example.com/dc=eu," + tree, unread: "Another server"},
		"cut short":    {base: "ou=Staff," + tree, stop: stoppedBy(ldap.LDAPResultSizeLimitExceeded), unread: "cut short"},
		"refused":      {base: "ou=Staff," + tree, stop: stoppedBy(ldap.LDAPResultOperationsError), unread: "refused"},
	} {
		o := Outline{Unread: c.stop, trees: []string{tree}, groups: []locatedGroup{{names: []string{"Admins"}, dn: dn}}}
		if c.referral != "" {
			o.referrals = []string{referredDN(c.referral)}
		}
		found, unread := o.GroupsUnder(c.base, []string{"admins", "auditors"})
		if !slices.Equal(found, c.found) || !strings.Contains(unread, c.unread) || (unread == "") != (c.unread == "") {
			t.Errorf("%s: found %q, and %q", name, found, unread)
		}
	}
}
