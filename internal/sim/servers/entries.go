package servers

import (
	"encoding/binary"
	"slices"
	"strconv"
	"time"
)

const (
	baseDN      = "dc=example,dc=com"
	groupBaseDN = "ou=Groups," + baseDN
	serviceBase = "ou=Services," + baseDN

	activeDirectoryCapability = "1.2.840.113556.1.4.800"
	startTLSExtension         = "1.3.6.1.4.1.1466.20037"
	domainUsersRID            = 513
	lockedForGood             = "000001010000Z" // as OpenLDAP's password policy spells it

	day = 24 * time.Hour

	// The audit warns of the service account's password in Active Directory, and not in the POSIX one.
	adServicePasswordLeft   = 12 * day
	posixServicePasswordAge = 100 * day
	posixPasswordMaxAge     = 365 * day
)

// ADLayout describes the Active Directory, without ports.
func ADLayout() Directory {
	return Directory{
		BaseDN: baseDN, UserBaseDN: "ou=Staff," + baseDN, GroupBaseDN: groupBaseDN,
		BindDN: "svc-sps@" + Domain, BindPassword: BindPassword,
	}
}

// POSIXLayout describes the POSIX directory, without ports.
func POSIXLayout() Directory {
	return Directory{
		BaseDN: baseDN, UserBaseDN: "ou=People," + baseDN, GroupBaseDN: groupBaseDN,
		BindDN: "cn=sps," + serviceBase, BindPassword: BindPassword,
	}
}

// adDirectory has jsmith directly in the ACL groups, so that any one rule finds them, and in
// it-staff through sps-admins only.
func adDirectory() *directory {
	d := &directory{activeDirectory: true, rootDSE: entry{attributes: attributes{
		"objectClass":             {"top"},
		"namingContexts":          {baseDN, "cn=Configuration," + baseDN, "cn=Schema,cn=Configuration," + baseDN},
		"defaultNamingContext":    {baseDN},
		"rootDomainNamingContext": {baseDN},
		"dnsHostName":             {Host},
		"supportedCapabilities":   {activeDirectoryCapability},
		"supportedExtension":      {startTLSExtension},
		"supportedLDAPVersion":    {"3", "2"},
	}}}
	d.add(baseDN, "", attributes{"objectClass": {"top", "domain", "domainDNS"}, "objectSid": {sid()}})
	users := ADLayout().UserBaseDN
	d.addUnits(users, groupBaseDN, serviceBase)

	rid := uint32(1100)
	add := func(dn, login, password string, own attributes) string {
		rid++
		own["sAMAccountName"], own["distinguishedName"] = []string{login}, []string{dn}
		if own["objectSid"] == nil {
			own["objectSid"] = []string{sid(rid)}
		}
		return d.add(dn, password, own)
	}
	user := func(dn, login, password string) string {
		return add(dn, login, password, attributes{
			"objectClass": {"top", "person", "organizationalPerson", "user"}, "objectCategory": {"person"},
			"userPrincipalName": {login + "@" + Domain}, "userAccountControl": {"512"},
			"primaryGroupID": {strconv.Itoa(domainUsersRID)},
		})
	}
	group := func(name string, own attributes) string {
		own["objectClass"], own["objectCategory"] = []string{"top", "group"}, []string{"group"}
		return add("cn="+name+","+groupBaseDN, name, "", own)
	}
	service := d.find(user("cn=svc-sps,"+serviceBase, "svc-sps", BindPassword)).attributes
	service["accountExpires"] = []string{"0"}
	service["msDS-UserPasswordExpiryTimeComputed"] = []string{fileTime(time.Now().Add(adServicePasswordLeft))}
	dnOf := func(p person) string { return "cn=" + p.name + "," + users }
	for _, p := range people() {
		own := d.find(user(dnOf(p), p.login, Password)).attributes
		own["lastLogonTimestamp"] = []string{fileTime(p.lastLogin())}
		if p.disabled {
			own["userAccountControl"] = []string{"514"}
		}
	}
	group("Domain Users", attributes{"objectSid": {sid(domainUsersRID)}})
	nested := group(nestedGroup, attributes{"member": membersOf(nestedGroup, dnOf)})
	for _, name := range groupNames() {
		members := membersOf(name, dnOf)
		switch name {
		case nestedGroup:
			continue
		case "auth-write":
			members = append(members, nested)
		}
		group(name, attributes{"member": members})
	}
	group("it-staff", attributes{"member": {"cn=sps-admins," + groupBaseDN}})
	return d
}

// fileTime spells a time as Active Directory does: in tenths of a microsecond since 1601.
func fileTime(t time.Time) string {
	const secondsBefore1970 = 11_644_473_600
	return strconv.FormatInt((t.Unix()+secondsBefore1970)*10_000_000, 10)
}

// sid returns the binary SID of the domain, followed by rids.
func sid(rids ...uint32) string {
	parts := append([]uint32{21, 1004336348, 1177238915, 682003330}, rids...)
	out := []byte{1, byte(len(parts)), 0, 0, 0, 0, 0, 5}
	for _, part := range parts {
		out = binary.LittleEndian.AppendUint32(out, part)
	}
	return string(out)
}

// sidText spells a result of sid as S-1-5-21-….
func sidText(binarySID string) string {
	text := "S-1-5"
	for part := range slices.Chunk([]byte(binarySID[8:]), 4) {
		text += "-" + strconv.FormatUint(uint64(binary.LittleEndian.Uint32(part)), 10)
	}
	return text
}

// posixDirectory lists the ACL groups' members by memberUid, and those of sps-admins by DN.
func posixDirectory() *directory {
	d := &directory{rootDSE: entry{attributes: attributes{
		"objectClass":          {"top", "OpenLDAProotDSE"},
		"namingContexts":       {baseDN},
		"supportedExtension":   {startTLSExtension},
		"supportedLDAPVersion": {"3"},
	}}}
	d.add(baseDN, "", attributes{"objectClass": {"top", "dcObject", "organization"}, "o": {"Example"}})
	layout := POSIXLayout()
	d.addUnits(layout.UserBaseDN, groupBaseDN, serviceBase)
	policy := d.add("cn=password-policy,"+serviceBase, "", attributes{
		"objectClass":  {"top", "applicationProcess", "pwdPolicy"},
		"pwdAttribute": {"userPassword"},
		"pwdMaxAge":    {strconv.Itoa(int(posixPasswordMaxAge.Seconds()))},
	})
	d.add(layout.BindDN, BindPassword, attributes{
		"objectClass":       {"organizationalRole", "simpleSecurityObject"},
		"pwdPolicySubentry": {policy},
		"pwdChangedTime":    {time.Now().Add(-posixServicePasswordAge).UTC().Format("20060102150405Z")},
	})

	const staffGID = 5000
	for i, p := range people() {
		own := attributes{
			"objectClass":    {"top", "person", "organizationalPerson", "inetOrgPerson", "posixAccount"},
			"cn":             {p.name},
			"sn":             {p.surname()},
			"mail":           {p.login + "@" + Domain},
			"homeDirectory":  {"/home/" + p.login},
			"uidNumber":      {strconv.Itoa(10001 + i)},
			"gidNumber":      {strconv.Itoa(staffGID)},
			"pwdLastSuccess": {p.lastLogin().Format("20060102150405Z")},
		}
		if p.disabled {
			own["pwdAccountLockedTime"] = []string{lockedForGood}
		}
		d.add("uid="+p.login+","+layout.UserBaseDN, Password, own)
	}
	group := func(name string, gid int, members ...string) {
		d.add("cn="+name+","+groupBaseDN, "", attributes{
			"objectClass": {"top", "posixGroup"},
			"gidNumber":   {strconv.Itoa(gid)},
			"memberUid":   members,
		})
	}
	group("staff", staffGID)
	for i, name := range groupNames() {
		if name != "sps-admins" {
			group(name, staffGID+1+i, membersOf(name, func(p person) string { return p.login })...)
		}
	}
	d.add("cn=sps-admins,"+groupBaseDN, "", attributes{
		"objectClass": {"top", "groupOfNames"},
		"member":      {"uid=jsmith," + layout.UserBaseDN},
	})
	return d
}
