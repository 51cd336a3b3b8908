package servers

import (
	"crypto/tls"
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"
)

// start runs the servers without a certificate, as these tests do not encrypt.
func start(t *testing.T) *Running {
	t.Helper()
	running, err := Start(tls.Certificate{}, nil)
	equal(t, "start", err, nil)
	t.Cleanup(running.Close)
	return running
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func dialLDAP(t *testing.T, port int) *ldap.Conn {
	t.Helper()
	conn, err := ldap.DialURL(fmt.Sprintf("ldap://%s:%d", IP, port))
	equal(t, "dial", err, nil)
	t.Cleanup(func() { conn.Close() })
	return conn
}

func search(conn *ldap.Conn, base string, scope int, filter string, names ...string) (*ldap.SearchResult, error) {
	request := &ldap.SearchRequest{BaseDN: base, Scope: scope, Filter: filter, Attributes: names}
	return conn.SearchWithPaging(request, 100)
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	got := fmt.Sprint(err)
	if !strings.Contains(got, text) {
		t.Fatalf("got %s, want %s", got, text)
	}
}

func TestDirectoryBinds(t *testing.T) {
	demo := start(t)
	ad, posix := dialLDAP(t, demo.AD.Port), dialLDAP(t, demo.POSIX.Port)
	for _, name := range []string{"JSmith@example.com", `EXAMPLE\jsmith`, "CN=J Smith, OU=Staff, DC=example, DC=com"} {
		equal(t, name, ad.Bind(name, Password), nil)
	}
	wantError(t, ad.Bind("jsmith@example.com", "wrong"), "data 52e")
	_, err := search(ad, baseDN, ldap.ScopeBaseObject, "(objectClass=*)")
	wantError(t, err, "000004DC")

	equal(t, "bind", posix.Bind("uid=viewer,"+demo.POSIX.UserBaseDN, Password), nil)
	wantError(t, posix.Bind(demo.POSIX.BindDN, Password), "Invalid Credentials")
	wantError(t, posix.Bind("viewer", Password), "invalid DN")
	wantError(t, posix.UnauthenticatedBind(demo.POSIX.BindDN), "Unwilling")
	equal(t, "anonymous bind", posix.UnauthenticatedBind(""), nil)
}

func TestRootDSETellsTheDirectoriesApart(t *testing.T) {
	demo := start(t)
	for port, want := range map[int][3]string{
		demo.AD.Port:    {baseDN, baseDN, activeDirectoryCapability},
		demo.POSIX.Port: {baseDN, "", ""},
	} {
		names := []string{"namingContexts", "defaultNamingContext", "supportedCapabilities"}
		root := must(search(dialLDAP(t, port), "", ldap.ScopeBaseObject, "(objectClass=*)", names...)).Entries[0]
		equal(t, "root DSE", [3]string{root.GetAttributeValue(names[0]), root.GetAttributeValue(names[1]),
			root.GetAttributeValue(names[2])}, want)
	}
}

func TestDirectorySearches(t *testing.T) {
	demo := start(t)
	conn := dialLDAP(t, demo.AD.Port)
	equal(t, "bind", conn.Bind(demo.AD.BindDN, demo.AD.BindPassword), nil)
	found := func(base string, scope int, filter string) string {
		var names []string
		for _, e := range must(search(conn, base, scope, filter, "1.1")).Entries {
			equal(t, "attributes", len(e.Attributes), 0)
			names = append(names, must(ldap.ParseDN(e.DN)).RDNs[0].Attributes[0].Value)
		}
		return strings.Join(names, ",")
	}
	const jsmith = "CN=J Smith, OU=Staff," + baseDN
	for _, c := range []struct{ filter, want string }{
		{"(&(objectClass=user)(|(samaccountname=JSMITH)(userPrincipalName=viewer@example.com)))", "J Smith,Viewer"},
		{"(&(objectClass=user)(!(memberOf=*)))", "svc-sps"},
		{"(cn=a*-*w)", "auth-view"},
		{`(cn=\2a)`, ""},
		{"(member=" + jsmith + ")", "auth-write,policies-view,sps-admins"},
		{"(member:" + inChainRule + ":=" + jsmith + ")", "auth-write,policies-view,sps-admins,it-staff"},
		{"(objectSid=" + ldap.EscapeFilter(sid(domainUsersRID)) + ")", "Domain Users"},
		{"(objectSid=S-1-5-21-1004336348-1177238915-682003330-513)", "Domain Users"},
		{"(userAccountControl:" + bitAndRule + ":=2)", "M Left"},
		{"(&(cn=V*)(primaryGroupID>=99)(primaryGroupID<=1000))", "Viewer,V Young"},
	} {
		equal(t, c.filter, found(baseDN, ldap.ScopeWholeSubtree, c.filter), c.want)
	}
	equal(t, "base", found(groupBaseDN, ldap.ScopeBaseObject, "(objectClass=*)"), "Groups")
	equal(t, "one level", found(baseDN, ldap.ScopeSingleLevel, "(objectClass=*)"), "Staff,Groups,Services")
	equal(t, "elsewhere", found(groupBaseDN, ldap.ScopeWholeSubtree, "(objectClass=user)"), "")

	_, err := search(conn, "ou=Staf,"+baseDN, ldap.ScopeWholeSubtree, "(objectClass=*)")
	wantError(t, err, "No Such Object")
	limited := &ldap.SearchRequest{BaseDN: baseDN, Scope: ldap.ScopeWholeSubtree, Filter: "(cn=*)", SizeLimit: 2}
	_, err = conn.Search(limited)
	wantError(t, err, "Size Limit Exceeded")
}

func TestCloseDoesNotWaitForDirectoryClients(t *testing.T) {
	s := start(t)
	conn := dialLDAP(t, s.POSIX.Port)
	equal(t, "bind", conn.UnauthenticatedBind(""), nil)
	s.Close()
	// Binding the port shows that it was released, without dialling whoever may have it next.
	listener, err := net.Listen("tcp", fmt.Sprintf("%s:%d", IP, s.POSIX.Port))
	equal(t, "listen", err, nil)
	listener.Close()
}
