package probe

import (
	"context"
	"net"
	"net/netip"
	"testing"
)

type fakeDNS struct {
	hosts    map[string][]string
	services []*net.SRV
}

func (d fakeDNS) LookupHost(_ context.Context, host string) ([]string, error) {
	if d.hosts[host] == nil {
		return nil, &net.DNSError{Err: "no such host"}
	}
	return d.hosts[host], nil
}

func (d fakeDNS) LookupSRV(context.Context, string, string, string) (string, []*net.SRV, error) {
	return "", d.services, nil
}

func TestSRVTargetsAreTriedByPriority(t *testing.T) {
	const name = "_ldap._tcp.corp.example:389"
	port := netip.MustParseAddrPort(corp().start(t)).Port()
	r := ldapRequest(name)
	r.Resolver = fakeDNS{map[string][]string{"dc2.corp.example": {"127.0.0.1"}}, []*net.SRV{
		{Target: "dc1.corp.example.", Port: 389, Priority: 5}, {Target: "dc2.corp.example.", Port: port},
	}}
	report := Check(t.Context(), r, nil)
	wantStep(t, report, name, "Resolve", Pass, "dc2.corp.example, dc1.corp.example")
	wantStep(t, report, "dc1.corp.example:389", "Resolve", Failure, "no such host")
	wantVerdict(t, report, Failure, "would log in")

	r.Resolver = fakeDNS{}
	wantStep(t, Check(t.Context(), r, nil), name, "Resolve", Failure, "no records")
}

// This stops at resolving, so that a broken guard would dial nothing.
func TestLoopbackOnlyYieldsNoOtherAddress(t *testing.T) {
	n := Network{LoopbackOnly: true, Resolver: fakeDNS{hosts: map[string][]string{"mixed.example": {"127.0.0.1", "192.0.2.1"}}}}
	for host, allowed := range map[string]bool{"localhost": true, "dc.localhost": true, "127.0.0.2": true, "192.0.2.1": false, "0.0.0.0": false, "mixed.example": false} {
		addresses, o := n.resolve(t.Context(), host)
		if (addresses != nil) != allowed {
			t.Errorf("%s resolves to %v", host, addresses)
		} else if !allowed {
			wantWords(t, o.fix, "--reach-network")
		}
	}
	if resolver := (Network{LoopbackOnly: true}).resolver(); resolver != nil {
		t.Errorf("names would go to %v", resolver)
	}
}
