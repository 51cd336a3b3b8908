//go:build servers && unix

package e2e

import (
	"encoding/base64"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/go-ldap/ldap/v3"

	ldapdir "github.com/spsauth/spsauth/internal/directory"
)

// crowdConf has accounts with small limits, and accounts from which one attribute is hidden.
// The memberof overlay only brings its attribute, since slapadd runs no overlay.
const crowdConf = `
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/nis.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload memberof
moduleload ppolicy
database mdb
suffix dc=example,dc=test
directory @DIR@
dbnosync
maxsize 2000000000
index objectClass,cn,uid,gidNumber,memberUid,member,memberOf eq
overlay memberof
overlay ppolicy
limits dn.exact=cn=small-pages,dc=example,dc=test size=5 size.pr=5 size.prtotal=unlimited
limits dn.exact=cn=no-pages,dc=example,dc=test size.prtotal=disabled
limits dn.exact=cn=capped,dc=example,dc=test size=3
limits users size.soft=500 size.hard=500 size.prtotal=unlimited
access to attrs=userPassword by anonymous auth
%s
access to * by users read by anonymous auth
`

const crowdBase = "dc=example,dc=test"

// hideable are the attributes that the rules read. The account none-ATTRIBUTE has no access to one,
// and search-ATTRIBUTE may search by it but not read it.
func hideable() []string {
	return []string{"cn", "uid", "gidNumber", "memberUid", "memberOf", "member", "uniqueMember"}
}

// ldif is the entries of a directory that slapadd is to load.
type ldif struct{ strings.Builder }

type values = map[string][]string

func (l *ldif) add(attribute, name, parent string, entry values) (dn string) {
	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	dn = attribute + "=" + ldap.EscapeDN(name) + "," + parent
	if !slices.Contains(entry[attribute], name) {
		entry[attribute] = append(entry[attribute], name)
	}
	fmt.Fprintf(l, "dn:: %s\n", encode(dn))
	for _, attribute := range slices.Sorted(maps.Keys(entry)) {
		for _, value := range entry[attribute] {
			fmt.Fprintf(l, "%s:: %s\n", attribute, encode(value))
		}
	}
	l.WriteString("\n")
	return dn
}

func (l *ldif) unit(name, parent string) string {
	return l.add("ou", name, parent, values{"objectClass": {"organizationalUnit"}})
}

func posixPerson(name, gid string) values {
	return values{
		"objectClass":   {"inetOrgPerson", "posixAccount"},
		"uid":           {name},
		"cn":            {"Person, " + name},
		"sn":            {name},
		"uidNumber":     {"1000"},
		"gidNumber":     {gid},
		"homeDirectory": {"/home"},
	}
}

// serveCrowd starts a slapd without encryption, with the people and groups that fill adds.
func serveCrowd(fill func(*ldif, directory)) (directory, error) {
	d := directory{Host: loopback, BaseDN: crowdBase, BindDN: "cn=sps," + crowdBase, BindPassword: servicePassword}
	var entries ldif
	entries.add("dc", "example", "dc=test", values{"objectClass": {"domain"}})
	d.UserBaseDN = entries.unit("People", crowdBase)
	d.GroupBaseDN = entries.unit("Groups", crowdBase)
	accounts := []string{"sps", "small-pages", "no-pages", "capped"}
	var access []string
	for _, attribute := range hideable() {
		rule := "access to attrs=" + attribute
		for _, level := range []string{"none", "search"} {
			accounts = append(accounts, level+"-"+attribute)
			rule += fmt.Sprintf(" by dn.exact=cn=%s-%s,%s %[1]s", level, attribute, crowdBase)
		}
		access = append(access, rule+" by users read")
	}
	for _, name := range accounts {
		account := values{"objectClass": {"person"}, "sn": {name}, "userPassword": {d.BindPassword}}
		entries.add("cn", name, crowdBase, account)
	}
	fill(&entries, d)

	conf := fmt.Sprintf(crowdConf, strings.Join(access, "\n"))
	return d.serveSlapd(map[string]string{"slapd.conf": conf, "entries.ldif": entries.String()}, "ldap")
}

var startPOSIXCrowd = sync.OnceValues(func() (crowd, error) {
	c := newCrowd()
	var err error
	c.directory, err = serveCrowd(c.fillPOSIX)
	return c, err
})

// posixPeople are those who are more than a number. Each has a name that a filter or a DN has to escape, or a mark.
func posixPeople() []string {
	return []string{
		"o'brien", "star*", "paren(s)", `back\slash`, "comma, jr", "a+b=c", "#hash", `"quoted"`,
		"two words", "Ärger", "山田", "disabled", "expired", "twin", "MixedCase", "aliased",
	}
}

func (c *crowd) fillPOSIX(l *ldif, d directory) {
	random := rand.New(rand.NewPCG(crowdSeed, 1))
	elsewhere := l.unit("Elsewhere", crowdBase)
	peopleUnits := []string{d.UserBaseDN, l.unit("Büro, Süd", d.UserBaseDN)}
	groupUnits := []string{d.GroupBaseDN, l.unit("More", d.GroupBaseDN), elsewhere}

	type group struct {
		name, parent string
		entry        values
	}
	var groups []group
	var everyGroup []string
	for i, name := range c.groupNames() {
		class := []string{"posixGroup", "groupOfNames", "groupOfUniqueNames"}[i%3]
		g := group{name: name, parent: groupUnits[0], entry: values{"objectClass": {class}}}
		if slices.Contains(c.groupNames()[:i], name) {
			g.parent = groupUnits[1]
		} else if name == groupOutside {
			g.parent = elsewhere
		}
		if class == "posixGroup" {
			g.entry["gidNumber"] = []string{fmt.Sprint(5000 + i)}
		}
		groups = append(groups, g)
		everyGroup = append(everyGroup, "cn="+ldap.EscapeDN(name)+","+g.parent)
	}

	var everyone []string
	person := func(name, parent string) {
		entry := posixPerson(name, fmt.Sprint(5000+random.IntN(9)))
		entry["memberOf"] = someOf(random, append(everyGroup, "cn=gone,"+d.GroupBaseDN), 0.15)
		switch name {
		case "disabled":
			entry["pwdAccountLockedTime"] = []string{"000001010000Z"}
		case "expired":
			entry["pwdEndTime"] = []string{"20200101000000Z"}
		case "aliased":
			entry["uid"] = append(entry["uid"], "alias")
		}
		naming := []string{"uid", "cn"}[random.IntN(2)]
		everyone = append(everyone, l.add(naming, entry[naming][0], parent, entry))
	}
	c.names = append(numbered("person", 30), posixPeople()...)
	for _, name := range c.names {
		person(name, peopleUnits[random.IntN(2)])
	}
	person("twin", l.unit("Contractors", d.UserBaseDN))
	person(personOutside, elsewhere)
	person("person-00", elsewhere) // It is no namesake, being outside the user base DN.
	everyone = append(everyone, "uid=gone,"+d.UserBaseDN)
	c.names = append(c.names, personOutside, "gone")

	// A list may spell a name or a DN in any way that the server takes for the same.
	respelled := func(texts []string, spellings ...func(string) string) []string {
		for i, text := range texts {
			if random.IntN(3) == 0 {
				texts[i] = spellings[random.IntN(len(spellings))](text)
			}
		}
		return texts
	}
	spaced := func(text string) string { return strings.ReplaceAll(text, " ", "  ") }
	padded := func(name string) string { return name + " " }
	withUID := func(dn string) string { return dn + "#'0101'B" } // OpenLDAP takes this for someone else.
	ascii := slices.DeleteFunc(slices.Clone(c.names), func(name string) bool { return name[0] > '~' })
	ascii = append(ascii, "alias", "mixedcase", "PERSON-01")
	for _, g := range groups {
		dns := slices.Concat(someOf(random, everyone, 0.3), someOf(random, everyGroup, 0.2))
		switch g.entry["objectClass"][0] {
		case "posixGroup":
			g.entry["memberUid"] = respelled(someOf(random, ascii, 0.4), padded, spaced)
			// Unlike memberUid, description ignores case.
			g.entry["description"] = respelled(someOf(random, c.names, 0.3), strings.ToUpper)
		case "groupOfNames":
			g.entry["member"] = respelled(dns, strings.ToUpper, spaced)
		default:
			g.entry["uniqueMember"] = respelled(dns, strings.ToLower, withUID)
		}
		l.add("cn", g.name, g.parent, g.entry)
	}
	l.add("cn", "empty", d.GroupBaseDN, values{"objectClass": {"posixGroup"}, "gidNumber": {"4000"}})
	c.aclGroups = append(c.aclGroups, "empty")
	c.states = map[string]ldapdir.State{"disabled": ldapdir.Disabled, "expired": ldapdir.Expired}
}
