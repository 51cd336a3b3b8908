package sim

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"path"
	"strconv"
	"testing"

	"github.com/spsauth/spsauth/internal/sim/servers"
)

const typesURL = "/api/authentication/types"

// reconfigure commits edits, as edited takes them.
func reconfigure(t *testing.T, s *Server, edits ...string) {
	t.Helper()
	c := editing(t, s)
	c.put(settingsURL, edited(s, edits...)).want(200)
	c.commit().want(200)
}

// standing is "refused", or what the user may do with the AAA settings.
func standing(c *client, login response) string {
	switch {
	case login.status == 401:
		return "refused"
	case c.get(settingsURL).status == 403:
		return "nothing"
	case c.post(transactionRoute, "").status == 403:
		return "read"
	}
	c.delete(transactionRoute).want(200)
	return "write"
}

func byPassword(t *testing.T, s *Server, user, password string) string {
	c := connect(t, s)
	return standing(c, c.password(user, password))
}

func byCertificate(t *testing.T, s *Server, certs ...tls.Certificate) string {
	c := connect(t, s)
	c.tls.Certificates = certs
	return standing(c, c.get("/api/authentication?type=x509"))
}

func staffCard(s *Server, user string) tls.Certificate {
	return must(tls.X509KeyPair(s.ClientCertificate(user)))
}

func TestPasswordsFollowTheScenario(t *testing.T) {
	directory := map[string]string{
		"jsmith": "write", "viewer": "read", "intern": "nothing", "operator": "refused", "*": "refused",
	}
	for scenario, want := range map[string]map[string]string{
		"fresh":  {"operator": "write", "jsmith": "refused"},
		"ad":     directory,
		"posix":  directory,
		"radius": {"jsmith": "write", "auditor": "read", "viewer": "refused"},
		"x509":   {"operator": "refused", "jsmith": "refused"},
	} {
		s := start(t, Options{Scenario: scenario, Servers: true})
		equal(t, scenario+" admin", byPassword(t, s, "admin", Password), "write")
		for user, result := range want {
			equal(t, scenario+" "+user, byPassword(t, s, user, Password), result)
			equal(t, scenario+" "+user+", wrong password", byPassword(t, s, user, "wrong"), "refused")
			equal(t, scenario+" "+user+", no password", byPassword(t, s, user, ""), "refused")
		}
	}
}

func TestDirectoryLoginsFollowTheCommit(t *testing.T) {
	s := start(t, Options{Scenario: "ad", Servers: true, ACLs: []ACL{{"DOMAIN USERS", []string{aaaPrivilege}, "read"}}})
	equal(t, "primary group in another case", byPassword(t, s, "intern@example.com", Password), "read")
	reconfigure(t, s, "backend.encryption.selection", `"ssl"`, "backend.servers.0.port",
		strconv.Itoa(s.Demo().AD.TLSPort))
	equal(t, "over TLS", byPassword(t, s, "jsmith", Password), "write")
	reconfigure(t, s, "backend.group_base_dn", encode("ou=Services,"+s.Demo().AD.BaseDN))
	equal(t, "wrong group base", byPassword(t, s, "jsmith", Password), "nothing")
	reconfigure(t, s, "backend.encryption.server_certificate_check."+caField, encode(string(s.CAPEM())))
	equal(t, "wrong CA", byPassword(t, s, "jsmith", Password), "refused")
}

func TestNestedGroupsCountOnlyIfAskedFor(t *testing.T) {
	s := start(t, Options{Scenario: "ad", Servers: true,
		ACLs: []ACL{{"it-staff", []string{policiesPrivilege}, "write"}}})
	logIn(t, s, "jsmith").post(caListsURL, "{}").want(403)
	reconfigure(t, s, "backend.schema.membership_check.nested_groups", "true")
	c := logIn(t, s, "jsmith")
	c.post(transactionRoute, "").want(200)
	c.post(caListsURL, "{}").want(400)
}

func TestRADIUSWithDirectoryGroups(t *testing.T) {
	s := start(t, Options{Scenario: "posix", Servers: true})
	c := editing(t, s)
	c.put(settingsURL, edited(s, "method",
		encode(object{"selection": "radius", protocolField: "chap", "servers": []object{{
			"address": host("ip", s.Demo().IP), "port": s.Demo().RADIUSPort,
			"shared_secret": c.create(passwordsURL, object{"plain": s.Demo().RADIUSSecret}),
		}}}))).want(200)
	c.commit().want(200)
	equal(t, "viewer", byPassword(t, s, "viewer", Password), "read")
	equal(t, "wrong password", byPassword(t, s, "viewer", "wrong"), "refused")
	equal(t, "local user", byPassword(t, s, "operator", Password), "refused")
}

func TestCertificatesFollowTheSettings(t *testing.T) {
	s := start(t, Options{Scenario: "x509", Servers: true})
	connect(t, s).get(typesURL).want(200, "basic", "x509")
	for user, want := range map[string]string{
		"admin": "write", "jsmith": "write", "auditor": "read", "nobody": "refused",
	} {
		equal(t, user, byCertificate(t, s, staffCard(s, user)), want)
	}
	equal(t, "no certificate", byCertificate(t, s), "refused")
	equal(t, "other CA", byCertificate(t, s, newAuthority("Other CA").issueClient("admin").keyPair()), "refused")

	issuing := s.pki.staff.issue("Issuing CA",
		x509.Certificate{IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign})
	card := issuing.issue("admin", x509.Certificate{EmailAddresses: []string{"auditor"}}).keyPair()
	equal(t, "without its issuer", byCertificate(t, s, card), "refused")
	card.Certificate = append(card.Certificate, issuing.cert.Raw)
	equal(t, "with its issuer", byCertificate(t, s, card), "write")

	reconfigure(t, s, "method.username_attribute", `"emailAddress"`, "method.admin_fallback", "false")
	equal(t, "name from another field", byCertificate(t, s, card), "read")
	equal(t, "field missing", byCertificate(t, s, staffCard(s, "admin")), "refused")
	equal(t, "no fallback", byPassword(t, s, "admin", Password), "refused")
	connect(t, s).get(typesURL).want(200, "x509").without("basic")
}

func TestCertificatesWithDirectoryGroups(t *testing.T) {
	s := start(t, Options{Scenario: "posix", Servers: true})
	connect(t, s).get(typesURL).want(200, "basic").without("x509")
	equal(t, "password method", byCertificate(t, s, staffCard(s, "viewer")), "refused")
	for list, want := range map[string]string{"staff-ca": "read", "partner-ca": "refused"} {
		key := path.Base(s.live.named(trustedCAsPath, list)[0])
		reconfigure(t, s, "method", encode(object{"selection": "x509", "admin_fallback": true, "trusted_ca": key,
			"username_attribute": "commonName"}))
		equal(t, list, byCertificate(t, s, staffCard(s, "viewer")), want)
		equal(t, "local user", byCertificate(t, s, staffCard(s, "operator")), "refused")
	}
}

func TestOtherAddressesAreRefusedByName(t *testing.T) {
	for _, scenario := range []string{"ad", "posix", "radius"} {
		s := start(t, Options{Scenario: scenario})
		if !s.authenticatorFor("").network.LoopbackOnly {
			t.Fatal("the example addresses would be dialled")
		}
		connect(t, s).password("operator", Password).want(401, "AuthenticationFailure", "loopback")
	}
	reaching := start(t, Options{ReachNetwork: true})
	equal(t, "loopback only", reaching.authenticatorFor("").network.LoopbackOnly, false)
}

func TestASilentDirectoryHoldsUpNobodyElse(t *testing.T) {
	silent := must(net.Listen("tcp", servers.IP+":0"))
	defer silent.Close()
	s := start(t, Options{Scenario: "posix", Servers: true})
	reconfigure(t, s, "backend.servers.0.port", fmt.Sprint(silent.Addr().(*net.TCPAddr).Port))
	result := make(chan string, 1)
	go func() { result <- byPassword(t, s, "jsmith", Password) }()
	conn := must(silent.Accept())
	equal(t, "admin", byPassword(t, s, "admin", Password), "write")
	equal(t, "logins answered", len(result), 0)
	conn.Close()
	equal(t, "jsmith", <-result, "refused")
}
