package probe

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
)

// zone answers SRV queries by name.
type zone struct {
	fakeDNS
	records map[string][]*net.SRV
}

func (z zone) LookupSRV(_ context.Context, _, _, name string) (string, []*net.SRV, error) {
	return "", z.records[name], nil
}

func onLoopback(hosts ...string) fakeDNS {
	dns := fakeDNS{hosts: map[string][]string{}}
	for _, host := range hosts {
		dns.hosts[host] = []string{"127.0.0.1"}
	}
	return dns
}

func portOf(address string) uint16 { return netip.MustParseAddrPort(address).Port() }

func hangsUp(t *testing.T) string { return listen(t, func(net.Conn) {}) }

func silent(t *testing.T) string {
	return listen(t, func(conn net.Conn) { _, _ = io.Copy(io.Discard, conn) })
}

// offering starts a directory for dc1.corp.example, and fails the test if anyone binds to it.
func offering(t *testing.T, encryption string) string {
	d := corp()
	if encryption != directory.Unencrypted {
		d.tls, d.startTLS = issued{}.issue(named("DC1.corp.example")).serving(), encryption == directory.StartTLS
	}
	t.Cleanup(func() {
		binds := d.bindsSeen()
		if binds != nil {
			t.Errorf("binds: %q", binds)
		}
	})
	return d.start(t)
}

// discovererOn takes the ports of two servers of the test for 636 and 389.
func discovererOn(dns Resolver, tlsServer, plainServer string) discoverer {
	return discoverer{
		network:   Network{LoopbackOnly: true, Resolver: dns},
		tlsPort:   fmt.Sprint(portOf(tlsServer)),
		plainPort: fmt.Sprint(portOf(plainServer)),
	}
}

func wantServers(t *testing.T, d Discovery, encryption string, servers ...Address) {
	t.Helper()
	if d.Encryption != encryption || !slices.Equal(d.Servers, servers) {
		t.Errorf("want %s on %v, got %s on %v after %+v", encryption, servers, d.Encryption, d.Servers, d.Steps)
	}
}

func TestDiscoverFindsWhatAPortSpeaks(t *testing.T) {
	for _, encryption := range []string{directory.TLS, directory.StartTLS, directory.Unencrypted} {
		server := offering(t, encryption)
		for _, typed := range []string{server, " ldap://" + server + "/dc=x ", "LDAPS://" + server} {
			d := Discover(t.Context(), Network{LoopbackOnly: true}, typed)
			wantServers(t, d, encryption, Address{"127.0.0.1", int(portOf(server))})
			plain := encryption == directory.Unencrypted
			if d.AD || d.BaseDN != suffix || plain != (d.Chain == nil) || plain != (d.Steps[0].Status == Warning) {
				t.Errorf("%s: %+v", typed, d)
			}
		}
	}
}

func TestDiscoverTakesTheBetterOfTheUsualPorts(t *testing.T) {
	const host = "dc1.corp.example"
	dns := onLoopback(host)
	secure, upgrading := offering(t, directory.TLS), offering(t, directory.StartTLS)
	both := discovererOn(dns, secure, upgrading)
	wantServers(t, both.discover(t.Context(), host), directory.TLS, Address{host, int(portOf(secure))})
	wantServers(t, both.discover(t.Context(), "ldap://"+host), directory.StartTLS,
		Address{host, int(portOf(upgrading))})
	wantServers(t, discovererOn(dns, secure, silent(t)).discover(t.Context(), host), directory.TLS,
		Address{host, int(portOf(secure))})
	wantServers(t, discovererOn(dns, hangsUp(t), upgrading).discover(t.Context(), host), directory.StartTLS,
		Address{host, int(portOf(upgrading))})

	neither := discovererOn(dns, silent(t), silent(t))
	neither.network.Timeout = 50 * time.Millisecond
	d := neither.discover(t.Context(), host)
	wantServers(t, d, directory.Unencrypted)
	wantStep(t, Report{Steps: d.Steps}, host, "LDAP on port "+neither.plainPort, Failure, "No answer", "firewall")
}

func TestDiscoverFollowsSRVRecords(t *testing.T) {
	secure, upgrading := offering(t, directory.TLS), offering(t, directory.StartTLS)
	dns := onLoopback("a.example", "b.example", "c.example", "d.example", "weak.example", "other.example",
		"corp.example")
	z := zone{dns, map[string][]*net.SRV{
		"_ldap._tcp.corp.example": {{Target: "other.example.", Port: portOf(secure)}},
	}}
	const controllers = "_ldap._tcp.dc._msdcs.corp.example"
	z.records[controllers] = []*net.SRV{{Target: "weak.example.", Port: portOf(offering(t, directory.Unencrypted))}}
	for i, host := range []string{"gone", "d", "c", "b", "a"} {
		z.records[controllers] = append(z.records[controllers],
			&net.SRV{Target: host + ".example.", Port: portOf(upgrading), Priority: uint16(i)})
	}
	s, port := discovererOn(z, secure, upgrading), int(portOf(secure))
	d := s.discover(t.Context(), "Corp.Example.")
	wantServers(t, d, directory.TLS, Address{"d.example", port}, Address{"c.example", port}, Address{"b.example", port})
	wantStep(t, Report{Steps: d.Steps}, "gone.example", "Resolve", Failure, "no such host")

	delete(z.records, controllers)
	wantServers(t, s.discover(t.Context(), "corp.example"), directory.TLS, Address{"other.example", port})
	delete(z.hosts, "other.example")
	wantServers(t, s.discover(t.Context(), "corp.example"), directory.TLS, Address{"corp.example", port})
}

func TestDiscoverReturnsTheServersOwnName(t *testing.T) {
	dns := onLoopback("alias.example", "cn.example", "san.example", "dse.example")
	dns.hosts["elsewhere.example"] = []string{"127.0.0.2"}
	for _, c := range []struct{ typed, cn, san, want string }{
		{"127.0.0.1", "CN.example", "san.example", "cn.example"},
		{"alias.example", "cn.example", "alias.example", "cn.example"},
		{"alias.example", "Our directory", "san.example", "san.example"},
		{"alias.example", "*.example", "*.example", "alias.example"},
		{"127.0.0.1", "elsewhere.example", "unknown.example", "dse.example"},
	} {
		d := corp()
		d.tls, d.entries[""]["dnsHostName"] = issued{}.issue(named(c.cn, c.san)).serving(), []string{"dse.example"}
		port := portOf(d.start(t))
		found := Discover(t.Context(), Network{LoopbackOnly: true, Resolver: dns}, fmt.Sprint(c.typed, ":", port))
		wantServers(t, found, directory.TLS, Address{c.want, int(port)})
	}
}

func TestDiscoverPassesOverTheServersOwnTrees(t *testing.T) {
	for want, root := range map[string]record{
		suffix: {"namingContexts": {"cn=config", "CN=Monitor", "", "dc=\x1b[2J",
			"CN=Schema,CN=Configuration," + suffix, suffix}},
		"o=default": {"namingContexts": {suffix}, "defaultNamingContext": {"o=default"}},
		"":          nil,
	} {
		d := corp()
		d.entries[""] = root
		if root == nil {
			delete(d.entries, "")
		}
		found := Discover(t.Context(), Network{LoopbackOnly: true}, d.start(t))
		if found.BaseDN != want || len(found.Servers) != 1 {
			t.Errorf("want %q, got %+v", want, found)
		}
	}
}

func TestDiscoverRefusesWhatIsNoAddress(t *testing.T) {
	s := discovererOn(fakeDNS{}, hangsUp(t), hangsUp(t))
	for _, typed := range []string{
		"", "two words", "https://dc.example", "dc.example:0", "dc.example:65536", "dc.example:x",
		"ldap://me:hunter2@dc.example", "a\x1b[2J",
	} {
		d := s.discover(t.Context(), typed)
		wantStep(t, Report{Steps: d.Steps}, "", "Address", Failure, "ldaps://")
		if len(d.Steps) != 1 || strings.Contains(fmt.Sprint(d), "hunter2") {
			t.Errorf("%q: %+v", typed, d)
		}
	}
}

func TestDiscoverOnLoopbackAsksNoDNS(t *testing.T) {
	system := net.DefaultResolver
	t.Cleanup(func() { net.DefaultResolver = system })
	net.DefaultResolver = &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		t.Error("a DNS query was about to leave")
		return nil, net.ErrClosed
	}}
	secure := offering(t, directory.TLS)
	s := discovererOn(nil, secure, hangsUp(t))
	wantStep(t, Report{Steps: s.discover(t.Context(), "corp.example").Steps}, "corp.example", "Resolve", Failure,
		"not on loopback")
	wantServers(t, s.discover(t.Context(), "localhost"), directory.TLS, Address{"localhost", int(portOf(secure))})
}

func TestDiscoverCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	server := listen(t, func(conn net.Conn) {
		cancel()
		_, _ = io.Copy(io.Discard, conn)
	})
	d := Discover(ctx, Network{LoopbackOnly: true, Timeout: time.Hour}, server)
	wantStep(t, Report{Steps: d.Steps}, "", "Discovery", Failure, "cancelled")
}
