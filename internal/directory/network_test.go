package directory

import (
	"context"
	"fmt"
	"net"
	"strings"
	"testing"
)

// fakeDNS gives every name the same answers.
type fakeDNS struct {
	addresses []string
	services  []*net.SRV
}

func (d fakeDNS) LookupHost(context.Context, string) ([]string, error) { return d.addresses, nil }

func (d fakeDNS) LookupSRV(context.Context, string, string, string) (string, []*net.SRV, error) {
	return "", d.services, nil
}

// This stops at resolving, so that a broken guard would dial nothing.
func TestLoopbackOnlyYieldsNoOtherAddress(t *testing.T) {
	n := Network{LoopbackOnly: true, Resolver: fakeDNS{addresses: []string{"127.0.0.1", "192.0.2.1"}}}
	for _, host := range []string{"localhost", "dc.localhost", "127.0.0.2"} {
		if addresses, err := n.Resolve(t.Context(), host); addresses == nil {
			t.Errorf("%s does not resolve: %v", host, err)
		}
	}
	for _, host := range []string{"192.0.2.1", "0.0.0.0", "mixed.example"} {
		addresses, err := n.Resolve(t.Context(), host)
		if addresses != nil || !strings.Contains(fmt.Sprint(err), "--reach-network") {
			t.Errorf("%s resolves to %v, with %v", host, addresses, err)
		}
	}
	resolver := Network{LoopbackOnly: true}.resolver()
	if resolver != nil {
		t.Errorf("names would go to %v", resolver)
	}
}

func TestTheGlobalCatalogueHasItsOwnPairOfPorts(t *testing.T) {
	if (Security{}).EncryptionOn("3269") != TLS || (Security{}).EncryptionOn("3268") != StartTLS {
		t.Error("the encryption does not go by the port")
	}
	n := Network{LoopbackOnly: true, Resolver: fakeDNS{services: []*net.SRV{{Target: "dc1.example.", Port: 3268}}}}
	for port, want := range map[string]string{"636": "3269", "3269": "3269", "389": "3268", "3268": "3268"} {
		targets, err := Settings{}.Targets(t.Context(), n, Endpoint{Host: "_gc._tcp.example", Port: port})
		if err != nil || targets[0].Port != want {
			t.Errorf("%s: got %v and %v, want %s", port, targets, err, want)
		}
	}
}

func TestTLSReplacesThePlainPortOfAnSRVTarget(t *testing.T) {
	n := Network{LoopbackOnly: true, Resolver: fakeDNS{services: []*net.SRV{{Target: "dc1.example.", Port: 389}}}}
	for encryption, want := range map[string]string{TLS: "dc1.example:636", StartTLS: "dc1.example:389"} {
		settings := Settings{Security: Security{Encryption: encryption}}
		targets, err := settings.Targets(t.Context(), n, Endpoint{Host: "_ldap._tcp.example", Port: TLSPort})
		if err != nil || len(targets) != 1 || targets[0].String() != want {
			t.Errorf("%s: got %v and %v, want %s", encryption, targets, err, want)
		}
	}
}
