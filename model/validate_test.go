package model_test

import (
	"strings"
	"testing"

	"github.com/spsauth/spsauth/model"
)

func TestFindingsOfFormEdits(t *testing.T) {
	for _, c := range []struct{ live, script, want string }{
		{fresh, "Expiry in days=365", "no error"},
		{fresh, "Expiry in days=365", "warning at Expiry in days…choose a new password"},
		{fresh, "Expiry in days=366", "error at Expiry in days…0 to 365"},
		{fresh, "Expiry in days=-1", "error at Expiry in days"},
		{fresh, "Expiry in days=soon", "error at Expiry in days"},
		{fresh, "Password history=32", "no at Password history"},
		{fresh, "Password history=33", "warning at Password history…32"},
		{fresh, "Password history=1.5", "error at Password history"},
		{fresh, "Password strength=Good", "warning…new passwords only"},
		{fresh, "Password strength=mighty", "error…disabled, good, strong"},
		{fresh, "Method=RADIUS", "error at Server 1: This is required"},
		{fresh, "Method=RADIUS", "error at Server 1 / Shared secret"},
		{fresh, "Method=RADIUS", "warning at Method…challenge"},
		{fresh, "Method=RADIUS", "warning at Method…Everyone but admin"},
		{ad, "Method=RADIUS", "warning…groups still come from LDAP"},
		{fresh, "Method=X.509 certificate", "error at Trusted CA"},
		{fresh, "Method=X.509 certificate", "warning…strict host check"},
		{fresh, "Backend=LDAP", "warning at Backend…disables every local user"},
		{fresh, "Backend=LDAP", "warning at Backend…directory groups…ACLs"},
		{fresh, "Backend=LDAP", "error at User base DN"},
		{fresh, "Backend=LDAP", "error at Group base DN"},
		{fresh, "Backend=LDAP", "error at Bind name"},
		{fresh, "Backend=LDAP", "error at Bind password"},
		{fresh, "Backend=LDAP", "error at CA certificate"},
		{fresh, "Backend=LDAP|Backend=Local|Require message=On", "no error"},
		{ad, "Backend=Local", "warning…only local users"},
		{radius, "Protocol=CHAP", "warning at Protocol…reversible"},
		{radius, "Port=0", "error at Server 1 / Port…1 to 65535"},
		{radius, "Port=65536", "error at Server 1 / Port"},
		{radius, "Port=65535", "no error"},
		{radius, "Server 1=r9.example.com", "warning…stored secret…another server"},
		{radius, "Server 2!up", "no warning"},
		{radius, "Server 2=R1.example.com", "warning at Server 2…same server"},
		{radius, "Server 1!remove|Server 1!remove", "error…At least one server"},
		{radius, "Shared secret=" + strings.Repeat("x", 150), "no at Server"},
		{radius, "Shared secret=" + strings.Repeat("x", 151), "error…150"},
		{radius, "Shared secret=two words", "warning…exactly as typed"},
		{radius, "Shared secret=café", "warning…exactly as typed"},
		{radius, "Shared secret=!\"#$%&'()*+,-./:;<=>?@[\\]^`{}", "no at Server"},
		{x509ed, "Name field=cn", "warning at Name field…letter case"},
		{ad, "Server 1=ldaps://dc1.corp.example:1636", "error…host dc1.corp.example, port 1636 and encryption TLS"},
		{ad, "Server 1=dc1.corp.example:389", "error…host dc1.corp.example, port 389 and encryption STARTTLS"},
		{ad, "Server 1=_ldap._tcp.hq._sites.dc._msdcs.corp.example", "no error"},
		{ad, "Server 1=2001:db8::1", "error…IPv4 addresses only"},
		{ad, "Server 1=192.0.2.300", "error…not a valid IPv4"},
		{ad, "Server 1=dc 1", "error…neither a host name"},
		{ad, "Add server!add|Server 2=dc1.example.com", "warning at Server 2…same server"},
		{ad, "Server 1!remove", "error…At least one server"},
		{ad, "Bind password=" + strings.Repeat("x", 151), "error at Bind password…150"},
		{ad, "Server 1=dc9.example.com", "warning at Bind password…new server, dc9.example.com"},
		{ad, "Server 1=dc9.example.com|Bind password=other", "no at Bind password"},
		{ad, "Check certificate=On|Server 1=192.0.2.1", "warning at Server 1…Common Name"},
		{ad, "Port=3269", "warning…TLS with port 3269…STARTTLS with port 3268"},
		{ad, "Encryption=TLS|Port=3268", "warning…TLS with port 3269…STARTTLS with port 3268"},
		{ad, "Port=636", "warning…TLS with port 636…STARTTLS with port 389"},
		{ad, "Encryption=TLS|Port=389", "warning…TLS with port 636…STARTTLS with port 389"},
		{ad, "Encryption=None", "warning at Encryption…not encrypted"},
		{ad, "Encryption=TLS", "warning at Check certificate…not checked"},
		{ad, "Mutual TLS=On", "error at Client certificate"},
		{ad, "Bind name=svc@corp.example", "no at Bind name"},
		{ad, `Bind name=CORP\svc-sps`, "no at Bind name"},
		{ad, "Bind name=svc", "warning at Bind name"},
		{ad, "Bind name=svc@corp.example", "warning at Bind password…another bind name"},
		{ad, "Directory type=POSIX|Bind name=svc@corp.example", "warning at Bind name…needs a DN"},
		{ad, "Bind=Anonymous", "warning at Bind…refuses anonymous"},
		{ad, "Bind=Anonymous", "no error"},
		{ad, "User base DN=OU=Branch Staff, DC=corp, DC=example", "no error"},
		{ad, "User base DN=OU=Büro,DC=corp,DC=example", "no error"},
		{ad, "User base DN=corp.example", "error…dc=corp,dc=example"},
		{ad, "User base DN=ou=,dc", "error…not a DN"},
		{ad, "Group base DN=<base-dn>", "error…<base-dn> is a placeholder"},
		{ad, "Group base DN=dc=a\nb", "error…control character"},
		{ad, "Nested groups=On", "warning at Nested groups…slow"},
		{ad, "Member lists=Off|memberOf check=Off", "warning…primary group"},
		{ad, "User attribute=member of", "warning at User attribute"},
		{ad, "Directory type=POSIX|Member attribute=", "no error"},
		{ad, "Directory type=POSIX|Name attribute=", "error at Name attribute"},
		{ad, "Directory type=POSIX|Group class=", "error at Group class"},
		{ad, "Add group type!add", "error at Group type 1 / Attribute"},

		// What is live already blocks nothing else.
		{swap(ad, "ou=People,dc=example", "example"), "Require message=On", "no error"},
		{swap(ad, "ou=People,dc=example", "example"), "Require message=On", "warning…has this value already"},
		{swap(ad, `"group_base_dn":"ou=Groups,dc=example",`, ""), "Port=3268", "no error"},
		{swap(radius, "r2.example.com", "r 2"), "Server 2!up", "no error"},
		{swap(radius, localOff, localOn), "Port=1645", "no error"},
		{swap(fresh, "passwd", "saml"), "Require message=On", "no error"},
	} {
		t.Run(c.script, func(t *testing.T) {
			expect(t, findingLines(draft(t, c.live, steps(c.script)...), model.Situation{}), c.want)
		})
	}
}

func TestFindingsOfWholeDocuments(t *testing.T) {
	for _, c := range []struct{ live, doc, want string }{
		{fresh, swap(x509ed, localOff, localOn), "error…cracklib_enabled is off…false"},
		{ad, swap(ad, `"selection":"ldap"`, `"selection":"ldap","expiration_days":0`),
			"error…expiration_days does not apply"},
		{fresh, swap(fresh, rest, "}"), "error…require_commitlog is missing"},
		{radius, swap(radius, "key-2", "key-1"), "error…one place only"},
		{radius, swap(radius, "key-2", "key-9"), "error…no longer holds"},
		{radius, swap(radius, "fqdn", "ip"), "error…Use selection fqdn"},
		{ad, swap(ad, `"cn=sps,dc=example"`, "null"), "error at Bind name"},
	} {
		t.Run(c.want, func(t *testing.T) {
			expect(t, findingLines(draft(t, c.live).Replace(settings, parse(t, c.doc)), model.Situation{}), c.want)
		})
	}
}

func TestFindingsThatDependOnTheSituation(t *testing.T) {
	admin, jsmith := model.Situation{User: model.Admin}, model.Situation{User: "jsmith"}
	managed, noFallback := model.Situation{Roles: []string{"managed-host"}}, swap(x509ed, "true", "false")
	for _, c := range []struct {
		in                 model.Situation
		live, script, want string
	}{
		{admin, x509ed, "Admin fallback=Off", "lock-out risk at Admin fallback"},
		{admin, noFallback, "Trusted CA=ca-2", "lock-out risk at Admin fallback"},
		{admin, noFallback, "Require message=On", "no lock-out risk"},
		{admin, fresh, "Method=RADIUS", "no lock-out risk"},
		{jsmith, fresh, "Method=RADIUS", "lock-out risk at Method…jsmith"},
		{jsmith, ad, "Group base DN=dc=example", "lock-out risk at Backend"},
		{jsmith, fresh, "Password history=3", "no lock-out risk"},
		{managed, fresh, "Require message=On", "warning…managed host"},
		{managed, fresh, "", "no managed host"},
	} {
		t.Run(c.in.User+" "+c.script, func(t *testing.T) {
			expect(t, findingLines(draft(t, c.live, steps(c.script)...), c.in), c.want)
		})
	}
}
