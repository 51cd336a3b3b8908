//go:build servers && unix

package e2e

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
)

// directory is what a settings file needs to know of an LDAP server. Every person's password is
// userPassword.
type directory struct {
	Host                            string
	Port, TLSPort                   int // Port is for plain LDAP and STARTTLS
	BaseDN, UserBaseDN, GroupBaseDN string
	BindDN, BindPassword            string
	CAPEM                           string
	// Client is a client certificate from that CA.
	Client credential
	// Writer is in auth-write, Viewer in auth-view, and Outsider in no group that has an ACL.
	Writer, Viewer, Outsider string

	pid int
}

// openLDAP is a POSIX directory. Its Writer has one group by each rule:
//
//	policies-view  gidNumber
//	auth-write     memberUid
//	ssh-write      member of a groupOfNames, and memberOf
//	rdp-view       uniqueMember of a groupOfUniqueNames
//
// and is in basic-write, which is outside GroupBaseDN. The user looped is in loop-a, which is in loop-b
// and contains it; joiner is in manyGroups groups; and two people are called twin.
type openLDAP struct {
	directory
	// Mutual has the same entries, and demands TLS with a certificate such as Client.
	Mutual directory
	// SmallPagesDN may ask for 50 entries a page, and CappedDN gets 10 entries in all. Both have BindPassword.
	SmallPagesDN, CappedDN string
}

// manyGroups is above the 500 entries that slapd returns without paging.
const manyGroups = 620

const slapdConf = `
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/nis.schema
include /etc/ldap/schema/dyngroup.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload memberof
moduleload ppolicy
TLSCACertificateFile @DIR@/ca.pem
TLSCertificateFile @DIR@/chain.pem
TLSCertificateKeyFile @DIR@/key.pem
%s
database mdb
suffix dc=example,dc=test
directory @DIR@
dbnosync
overlay memberof
overlay ppolicy
limits dn.exact=cn=no-pages,ou=Services,dc=example,dc=test size.prtotal=disabled
limits dn.exact=cn=small-pages,ou=Services,dc=example,dc=test size.pr=50 size.prtotal=unlimited
limits dn.exact=cn=capped,ou=Services,dc=example,dc=test size=10
limits users size.soft=500 size.hard=500 size.prtotal=unlimited
access to attrs=userPassword by anonymous auth
access to * by users read by anonymous auth
`

var startOpenLDAP = sync.OnceValues(func() (o openLDAP, err error) {
	pki, err := newTestPKI("OpenLDAP Test CA")
	if err != nil {
		return o, err
	}
	if o.directory, err = startSlapd(pki, ""); err != nil {
		return o, err
	}
	o.SmallPagesDN, o.CappedDN = "cn=small-pages,ou=Services,"+o.BaseDN, "cn=capped,ou=Services,"+o.BaseDN
	o.Mutual, err = startSlapd(pki, "TLSVerifyClient demand\nsecurity tls=1")
	return o, err
})

func startSlapd(pki testPKI, security string) (directory, error) {
	const base = "dc=example,dc=test"
	d := directory{
		Host: loopback, BaseDN: base, UserBaseDN: "ou=People," + base, GroupBaseDN: "ou=Groups," + base,
		BindDN: "cn=sps,ou=Services," + base, BindPassword: servicePassword, CAPEM: pki.ca.CertPEM, Client: pki.client,
		Writer: "jsmith", Viewer: "viewer", Outsider: "outsider",
	}
	files := pki.files()
	files["slapd.conf"] = fmt.Sprintf(slapdConf, security)
	files["entries.ldif"] = posixEntries(d)
	return d.serveSlapd(files, "ldap", "ldaps")
}

// serveSlapd loads entries.ldif and starts a slapd with slapd.conf, both of which must be among the files.
// It returns the directory with a port for each of the schemes, which are ldap and ldaps.
func (d directory) serveSlapd(files map[string]string, schemes ...string) (directory, error) {
	w, err := newWorkshop("slapd")
	if err != nil {
		return d, err
	}
	if err := w.write(files); err != nil {
		return d, err
	}
	var plain, secure int
	loadErr := w.run("slapadd", "-q", "-f", "slapd.conf", "-l", "entries.ldif")
	if err := errors.Join(loadErr, reservePorts(&plain, &secure)); err != nil {
		return d, err
	}
	var urls []string
	var ports []int
	if slices.Contains(schemes, "ldap") {
		d.Port = plain
		ports = append(ports, plain)
		urls = append(urls, "ldap://"+hostPort(d.Host, plain))
	}
	if slices.Contains(schemes, "ldaps") {
		d.TLSPort = secure
		ports = append(ports, secure)
		urls = append(urls, "ldaps://"+hostPort(d.Host, secure))
	}
	ready := accepting(d.Host, ports...)
	d.pid, err = w.serve(ready, "slapd", "-d", "none", "-f", "slapd.conf", "-h", strings.Join(urls, " "))
	return d, err
}

// posixAccountStates are members of auth-write under a password policy, each with one mark in its entry.
func posixAccountStates() map[string]string {
	at := func(d time.Duration) string { return time.Now().Add(d).UTC().Format("20060102150405Z") }
	const year = 365 * 24 * time.Hour
	return map[string]string{
		"sound":       "pwdChangedTime: " + at(-time.Hour),
		"disabled":    "pwdAccountLockedTime: 000001010000Z",
		"locked":      "pwdAccountLockedTime: " + at(-time.Minute),
		"locked-once": "pwdAccountLockedTime: " + at(-year),
		"stale":       "pwdChangedTime: " + at(-year),
		"must-change": "pwdReset: TRUE",
		"expired":     "pwdEndTime: " + at(-year),
		"early":       "pwdStartTime: " + at(year),
	}
}

func posixEntries(d directory) string {
	var ldif strings.Builder
	add := func(rdn, parent, class string, lines ...string) (dn string) {
		dn = rdn + "," + parent
		lines = append(lines, "objectClass: "+class, strings.Replace(rdn, "=", ": ", 1))
		slices.Sort(lines) // slapadd wants the values of an attribute together.
		fmt.Fprintf(&ldif, "dn: %s\n%s\n\n", dn, strings.Join(lines, "\n"))
		return dn
	}
	person := func(name, parent, gid string, lines ...string) string {
		lines = append(lines,
			"objectClass: posixAccount", "cn: Person "+name, "sn: "+name,
			"uidNumber: 1000", "gidNumber: "+gid, "homeDirectory: /home/"+name, "userPassword: "+userPassword)
		return add("uid="+name, parent, "inetOrgPerson", lines...)
	}
	add("dc=example", "dc=test", "domain")
	for _, unit := range []string{"People", "Groups", "Services", "Elsewhere"} {
		add("ou="+unit, d.BaseDN, "organizationalUnit")
	}
	for _, name := range []string{"sps", "small-pages", "capped", "no-pages"} {
		add("cn="+name, "ou=Services,"+d.BaseDN, "person", "sn: "+name, "userPassword: "+d.BindPassword)
	}
	groups, elsewhere := d.GroupBaseDN, "ou=Elsewhere,"+d.BaseDN
	writer := person(d.Writer, d.UserBaseDN, "5001",
		"memberOf: cn=ssh-write,"+groups, "memberOf: cn=basic-write,"+elsewhere)
	looped := person("looped", d.UserBaseDN, "100", "memberOf: cn=loop-a,"+groups)
	for _, name := range []string{d.Viewer, d.Outsider, "joiner", "twin"} {
		person(name, d.UserBaseDN, "100")
	}
	person("twin", add("ou=Contractors", d.UserBaseDN, "organizationalUnit"), "100")

	policy := add("cn=strict", elsewhere, "applicationProcess", "objectClass: pwdPolicy", "pwdAttribute: userPassword",
		"pwdLockout: TRUE", "pwdLockoutDuration: 3600", "pwdMaxAge: 8640000", "pwdMustChange: TRUE")
	for name, mark := range posixAccountStates() {
		person(name, d.UserBaseDN, "5002", "pwdPolicySubentry: "+policy, mark)
	}
	add("cn=vnc-write", groups, "groupOfURLs", "memberURL: ldap:///"+d.UserBaseDN+"??sub?(uid=outsider)")

	add("cn=policies-view", groups, "posixGroup", "gidNumber: 5001")
	add("cn=auth-write", groups, "posixGroup", "gidNumber: 5002", "memberUid: "+d.Writer)
	add("cn=auth-view", groups, "posixGroup", "gidNumber: 5003", "memberUid: "+d.Viewer)
	add("cn=ssh-write", groups, "groupOfNames", "member: "+writer)
	add("cn=rdp-view", groups, "groupOfUniqueNames", "uniqueMember: "+writer)
	add("cn=basic-write", elsewhere, "groupOfNames", "member: "+writer)
	add("cn=loop-a", groups, "groupOfNames",
		"member: "+looped, "member: cn=loop-b,"+groups, "memberOf: cn=loop-b,"+groups)
	add("cn=loop-b", groups, "groupOfNames", "member: cn=loop-a,"+groups, "memberOf: cn=loop-a,"+groups)
	for i := range manyGroups {
		add(fmt.Sprintf("cn=team-%03d", i), groups, "posixGroup",
			fmt.Sprint("gidNumber: ", 6000+i), "memberUid: joiner")
	}
	return ldif.String()
}
