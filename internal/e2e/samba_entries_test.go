//go:build servers && unix

package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/go-ldap/ldap/v3"
	"golang.org/x/text/encoding/unicode"
)

// agePassword dates a password back to 2012. LDAP cannot, so it uses the control that Samba has for imports.
const agePassword = `
import sys, samba.auth, samba.dsdb, samba.param, samba.samdb
conf = samba.param.LoadParm()
conf.load("smb.conf")
samba.samdb.SamDB(session_info=samba.auth.system_session(), lp=conf).modify_ldif(
    f"dn: {sys.argv[1]}\nchangetype: modify\nreplace: pwdLastSet\npwdLastSet: 130000000000000000\n",
    [f"local_oid:{samba.dsdb.DSDB_CONTROL_BYPASS_PASSWORD_HASH_OID}:0"])
`

// populate adds the accounts and groups.
//
//	Writer    in auth-write, which the directory spells Auth-Write, and in basic-write outside GroupBaseDN
//	Viewer    in auth-view
//	nested    in operators, which is in auth-write
//	primary   has auth-write as its primary group, and so is not among its members
//	looped    in loop-a, which is in loop-b and contains it
//	counted   is locked by two wrong passwords
//
// The accounts disabled, must-change, stale (an old password), expired and locked cannot bind.
// smart-card, after-hours, one-desk, leaves-later and protected each have one restriction.
func (s sambaDomain) populate() error {
	conn, err := s.administer()
	if err != nil {
		return err
	}
	defer conn.Close()
	type attributes map[string][]string
	var failures []error
	add := func(dn, class string, values attributes) string {
		request := ldap.NewAddRequest(dn, nil)
		request.Attribute("objectClass", []string{class})
		for name, value := range values {
			request.Attribute(name, value)
		}
		failures = append(failures, conn.Add(request))
		return dn
	}
	set := func(dn, name string, values ...string) {
		request := ldap.NewModifyRequest(dn, nil)
		request.Replace(name, values)
		failures = append(failures, conn.Modify(request))
	}
	account := func(name, parent, password string) string {
		quoted, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(`"` + password + `"`)
		failures = append(failures, err)
		// The comma in the name has to be escaped in a DN, and the DN again in a filter.
		return add(`CN=Person\, `+name+","+parent, "user", attributes{
			"sAMAccountName":     {name},
			"userPrincipalName":  {name + "@" + s.Domain},
			"unicodePwd":         {quoted},
			"userAccountControl": {"512"},
		})
	}
	person := func(name string) string { return account(name, s.UserBaseDN, userPassword) }
	group := func(name, parent string, members ...string) string {
		return add("CN="+name+","+parent, "group", attributes{"sAMAccountName": {name}, "member": members})
	}

	add(s.UserBaseDN, "organizationalUnit", nil)
	add(s.GroupBaseDN, "organizationalUnit", nil)
	builtIn := "CN=Users," + s.BaseDN
	account(strings.TrimSuffix(s.BindDN, "@"+s.Domain), builtIn, s.BindPassword)
	person(s.Outsider)
	writer := person(s.Writer)
	primary := person("primary")
	looped := person("looped")
	operators := group("operators", s.GroupBaseDN, person("nested"))
	authWrite := group("Auth-Write", s.GroupBaseDN, writer, primary, operators)
	group("auth-view", s.GroupBaseDN, person(s.Viewer))
	group("basic-write", builtIn, writer)
	loop := group("loop-a", s.GroupBaseDN, looped)
	set(loop, "member", looped, group("loop-b", s.GroupBaseDN, loop))
	sid, err := attribute(conn, authWrite, "(objectClass=group)", "objectSid")
	if err != nil {
		return errors.Join(append(failures, err)...)
	}
	set(primary, "primaryGroupID", fmt.Sprint(binary.LittleEndian.Uint32([]byte(sid[len(sid)-4:]))))

	set(person("disabled"), "userAccountControl", "514")
	set(person("smart-card"), "userAccountControl", "262656")
	set(person("after-hours"), "logonHours", strings.Repeat("\x00", 21))
	set(person("one-desk"), "userWorkstations", "DESK7")
	set(person("leaves-later"), "accountExpires", "160000000000000000")
	set("CN=Protected Users,"+builtIn, "member", person("protected"))
	set(person("must-change"), "pwdLastSet", "0")
	set(person("expired"), "accountExpires", "130000000000000000")
	failures = append(failures, s.workshop.run("/usr/bin/python3", "-c", agePassword, person("stale")))
	const hour = "-36000000000"
	add("CN=strict,CN=Password Settings Container,CN=System,"+s.BaseDN, "msDS-PasswordSettings", attributes{
		"msDS-PSOAppliesTo": {person("locked"), person("counted")}, "msDS-PasswordSettingsPrecedence": {"1"},
		"msDS-LockoutThreshold": {"2"}, "msDS-LockoutDuration": {hour}, "msDS-LockoutObservationWindow": {hour},
		"msDS-MaximumPasswordAge": {"0"}, "msDS-MinimumPasswordAge": {"0"},
		"msDS-MinimumPasswordLength": {"0"}, "msDS-PasswordHistoryLength": {"0"},
		"msDS-PasswordComplexityEnabled": {"FALSE"}, "msDS-PasswordReversibleEncryptionEnabled": {"FALSE"},
	})
	for range 2 {
		err := conn.Bind("locked@"+s.Domain, "wrong")
		if !ldap.IsErrorWithCode(err, ldap.LDAPResultInvalidCredentials) {
			failures = append(failures, errors.Join(errors.New("a wrong password was not refused"), err))
		}
	}
	return errors.Join(failures...)
}

func (s sambaDomain) administer() (*ldap.Conn, error) {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(s.CAPEM))
	url := "ldaps://" + hostPort(s.Host, s.TLSPort)
	conn, err := ldap.DialURL(url, ldap.DialWithTLSConfig(&tls.Config{RootCAs: roots}))
	if err != nil {
		return nil, err
	}
	return conn, conn.Bind("Administrator@"+s.Domain, administratorPassword)
}

// attribute reads from the one entry that matches.
func attribute(conn *ldap.Conn, base, filter, name string) (string, error) {
	found, err := conn.Search(&ldap.SearchRequest{
		BaseDN:     base,
		Scope:      ldap.ScopeWholeSubtree,
		Filter:     filter,
		Attributes: []string{name},
	})
	if err != nil {
		return "", err
	}
	if len(found.Entries) != 1 {
		return "", fmt.Errorf("%d entries under %s match %s", len(found.Entries), base, filter)
	}
	return found.Entries[0].GetAttributeValue(name), nil
}
