//go:build servers && unix

package e2e

import (
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/spsauth/spsauth/internal/sim"
)

// Three of the groups in the simulator's ACLs.
const (
	auditAdmins  = "auth-write"
	auditReaders = "auth-view"
	auditViewers = "search"
)

// stockGroups returns all of them.
var stockGroups = sync.OnceValues(func() ([]string, error) {
	server, err := sim.Start(sim.Options{})
	if err != nil {
		return nil, err
	}
	defer server.Close()
	var acls []sim.ACL
	err = json.Unmarshal(server.Body("aaa/acls"), &acls)
	groups := map[string]bool{}
	for _, acl := range acls {
		groups[acl.Group] = true
	}
	return slices.Sorted(maps.Keys(groups)), err
})

// audited is a directory with two parts, each with a user base, a group base and a service account.
//
// The tidy part passes every rule. In the untidy one auditAdmins has only a disabled member, and
// auditReaders is missing. auditViewers is there twice, with the service account and with someone who has not
// logged in for a year. The service account ends soon.
type audited struct{ tidy, untidy directory }

// soon is noon in ten days.
var soon = sync.OnceValue(func() time.Time {
	return time.Now().UTC().Truncate(24*time.Hour).AddDate(0, 0, 10).Add(12 * time.Hour)
})

// auditConf has a default policy, which only a bind tells of, and accounts that cannot see their own ends.
const auditConf = `
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/nis.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
%s
TLSCertificateFile @DIR@/chain.pem
TLSCertificateKeyFile @DIR@/key.pem
database mdb
suffix dc=example,dc=test
directory @DIR@
dbnosync
%s
access to attrs=userPassword by anonymous auth
access to * by users read by anonymous auth
`

const auditPolicies = `
overlay ppolicy
ppolicy_default cn=default,dc=example,dc=test
access to attrs=pwdChangedTime,pwdEndTime by dn.exact=cn=blind,dc=example,dc=test none by * break
access to attrs=pwdMaxAge by dn.exact=cn=blind-to-policy,dc=example,dc=test none by * break
`

func auditEntries(aclGroups []string, withPolicies bool) string {
	const day = 24 * time.Hour
	at := func(d time.Duration) []string { return []string{time.Now().Add(d).UTC().Format("20060102150405Z")} }
	var l ldif
	l.add("dc", "example", "dc=test", values{"objectClass": {"domain"}})
	service := func(name string, entry values) {
		entry["objectClass"] = []string{"person"}
		entry["sn"] = []string{name}
		entry["userPassword"] = []string{servicePassword}
		l.add("cn", name, crowdBase, entry)
	}
	tidy, untidy := l.unit("Tidy", crowdBase), l.unit("Untidy", crowdBase)
	service("ageless", values{})
	if !withPolicies {
		return l.String()
	}
	policy := func(name string, entry values) []string {
		entry["objectClass"] = []string{"applicationProcess", "pwdPolicy"}
		entry["pwdAttribute"] = []string{"userPassword"}
		return []string{l.add("cn", name, crowdBase, entry)}
	}
	const hundredDays, twentyDays = "8640000", "1728000"
	policy("default", values{"pwdMaxAge": {hundredDays}, "pwdExpireWarning": {twentyDays}})
	named, endless := policy("named", values{"pwdMaxAge": {hundredDays}}), policy("endless", values{})
	young, old := at(-day), at(time.Until(soon())-100*day)
	service("young", values{"pwdPolicySubentry": named, "pwdChangedTime": young})
	service("exempt", values{"pwdPolicySubentry": endless, "pwdChangedTime": old})
	for _, name := range []string{"old", "blind", "blind-to-policy"} {
		service(name, values{"pwdPolicySubentry": named, "pwdChangedTime": old})
	}
	service("warned", values{"pwdChangedTime": old})
	service("unwarned", values{"pwdChangedTime": young})

	person := func(name, parent string, marks values) {
		entry := posixPerson(name, "100")
		entry["pwdLastSuccess"] = young
		maps.Copy(entry, marks)
		l.add("uid", name, parent, entry)
	}
	group := func(name, parent string, members ...string) {
		l.add("cn", name, parent, values{"objectClass": {"posixGroup"}, "gidNumber": {"5000"}, "memberUid": members})
	}
	person("active", tidy, nil)
	for _, name := range aclGroups {
		group(name, tidy, "active")
		if name != auditAdmins && name != auditReaders && name != auditViewers {
			group(name, untidy)
		}
	}
	person("gone", untidy, values{"pwdAccountLockedTime": {"000001010000Z"}})
	person("idle", untidy, values{"pwdLastSuccess": at(-365 * day)})
	person("svc-untidy", untidy, values{"userPassword": {servicePassword}, "pwdEndTime": at(time.Until(soon()))})
	group(auditAdmins, untidy, "gone")
	group(auditViewers, untidy, "idle")
	group(auditViewers, l.unit("More", untidy), "svc-untidy")
	return l.String()
}

var startAuditedOpenLDAP = sync.OnceValues(func() (audited, error) {
	pki, err := newTestPKI("Audit Test CA")
	if err != nil {
		return audited{}, err
	}
	d, err := startAuditSlapd(pki, true)
	return audited{
		tidy:   d.part("ou=Tidy,"+crowdBase, "cn=young,"+crowdBase),
		untidy: d.part("ou=Untidy,"+crowdBase, "uid=svc-untidy,ou=Untidy,"+crowdBase),
	}, err
})

func (d directory) part(base, bindName string) directory {
	d.UserBaseDN = base
	d.GroupBaseDN = base
	d.BindDN = bindName
	return d
}

func startAuditSlapd(pki testPKI, withPolicies bool) (directory, error) {
	d := directory{Host: loopback, BaseDN: crowdBase, BindPassword: servicePassword, CAPEM: pki.ca.CertPEM}
	aclGroups, err := stockGroups()
	if err != nil {
		return d, err
	}
	files := pki.files()
	files["entries.ldif"] = auditEntries(aclGroups, withPolicies)
	files["slapd.conf"] = fmt.Sprintf(auditConf, "", "")
	if withPolicies {
		files["slapd.conf"] = fmt.Sprintf(auditConf, "moduleload ppolicy", auditPolicies)
	}
	d, err = d.serveSlapd(files, "ldaps")
	return d.part("ou=Tidy,"+crowdBase, "cn=ageless,"+crowdBase), err
}

// withEndedServer signs the server's certificate again, with an end in the past.
func (p testPKI) withEndedServer() (testPKI, error) {
	template := *p.server.cert
	template.NotAfter = time.Now().Add(-time.Minute)
	der, err := x509.CreateCertificate(rand.Reader, &template, p.ca.cert, p.server.key.Public(), p.ca.key)
	p.server.CertPEM = string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
	return p, err
}

// startAuditedSamba adds the two parts to the Samba that the other tests use.
var startAuditedSamba = sync.OnceValues(func() (audited, error) {
	s, err := startSamba()
	if err != nil {
		return audited{}, err
	}
	conn, err := s.administer()
	if err != nil {
		return audited{}, err
	}
	defer conn.Close()
	password, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().
		String(`"` + servicePassword + `"`)
	aclGroups, groupsErr := stockGroups()
	f := &adFiller{conn: conn, failures: []error{err, groupsErr}}
	at := func(d time.Duration) string {
		const secondsBefore1970 = 11_644_473_600
		return fmt.Sprint((time.Now().Add(d).Unix() + secondsBefore1970) * 10_000_000)
	}
	person := func(name, parent, attribute, value string) string {
		dn := f.add("CN="+name+","+parent, "user", values{
			"sAMAccountName": {name}, "unicodePwd": {password}, "userAccountControl": {"512"},
		})
		f.set(dn, attribute, value)
		return dn
	}
	groups := 0
	group := func(name, parent string, members ...string) {
		groups++
		f.set(f.add("CN="+name+","+parent, "group", values{"sAMAccountName": {fmt.Sprint("audit-", groups)}}),
			"member", members...)
	}
	unit := func(name, parent string) string { return f.add("OU="+name+","+parent, "organizationalUnit", nil) }
	top := unit("Audit", s.BaseDN)
	tidy, untidy := unit("Tidy", top), unit("Untidy", top)

	person("svc-tidy", tidy, "accountExpires", "0")
	active := person("active", tidy, "lastLogonTimestamp", at(-time.Hour))
	for _, name := range aclGroups {
		group(name, tidy, active)
		if name != auditAdmins && name != auditReaders && name != auditViewers {
			group(name, untidy)
		}
	}
	group(auditAdmins, untidy, person("gone", untidy, "userAccountControl", "514"))
	group(auditViewers, untidy, person("idle", untidy, "lastLogonTimestamp", at(-365*24*time.Hour)))
	group(auditViewers, unit("More", untidy), person("svc-untidy", untidy, "accountExpires", at(time.Until(soon()))))
	return audited{
		tidy:   s.part(tidy, "svc-tidy@"+s.Domain), // a UPN that the entry does not spell out
		untidy: s.part(untidy, s.NetBIOSName+`\svc-untidy`),
	}, errors.Join(f.failures...)
})
