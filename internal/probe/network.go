package probe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"time"
)

// Resolver is the part of net.Resolver that a check uses.
type Resolver interface {
	LookupHost(ctx context.Context, host string) ([]string, error)
	LookupSRV(ctx context.Context, service, proto, name string) (string, []*net.SRV, error)
}

// Network is how servers are found and which of them may be reached.
type Network struct {
	// LoopbackOnly allows loopback addresses alone, and keeps names from the system's resolver.
	LoopbackOnly bool
	// Resolver stands in for the system's. With LoopbackOnly, its answers must be loopback.
	Resolver Resolver

	waits waits
}

// waits says how long a silent server is given. A zero field means the usual time.
type waits struct{ answer, approval, failover, resend time.Duration }

func (w waits) forAnswer() time.Duration   { return cmp.Or(w.answer, 5*time.Second) }
func (w waits) forSearch() time.Duration   { return 4 * w.forAnswer() }
func (w waits) forApproval() time.Duration { return cmp.Or(w.approval, time.Minute) }
func (w waits) forFailover() time.Duration { return cmp.Or(w.failover, 2*time.Second) }
func (w waits) toResend() time.Duration    { return cmp.Or(w.resend, 3*time.Second) }

// endpoint is a server as the settings or an SRV record name it.
type endpoint struct{ host, port string }

func (e endpoint) String() string { return net.JoinHostPort(e.host, e.port) }

func offLimits(host string) outcome {
	return unanswered(host+" is not on loopback, and the simulator reaches nothing else.",
		"Use a server on this machine, or pass --reach-network to rehearse against a real one.")
}

func unresolved(host string, err error) outcome {
	cause := "it has no records"
	if dns, ok := errors.AsType[*net.DNSError](err); ok {
		cause = dns.Err
	} else if err != nil {
		cause = err.Error()
	}
	return unanswered(fmt.Sprintf("%s cannot be resolved: %s.", host, cause), "Check the spelling, and that DNS knows the name.")
}

// resolver returns nil if no name may be looked up.
func (n Network) resolver() Resolver {
	if n.Resolver == nil && !n.LoopbackOnly {
		return net.DefaultResolver
	}
	return n.Resolver
}

// resolve returns a host's addresses, IPv4 first because SPS takes no others.
func (n Network) resolve(ctx context.Context, host string) ([]netip.Addr, outcome) {
	var answers []string
	var err error
	switch _, notLiteral := netip.ParseAddr(host); {
	case host == "":
		return nil, unanswered("The server has no address.", "Give it one.")
	case notLiteral == nil:
		answers = []string{host}
	case n.LoopbackOnly && strings.HasSuffix("."+strings.ToLower(host), ".localhost"):
		answers = []string{"127.0.0.1"}
	case n.resolver() == nil:
		return nil, offLimits(host)
	default:
		ctx, cancel := context.WithTimeout(ctx, 2*n.waits.forAnswer())
		defer cancel()
		answers, err = n.resolver().LookupHost(ctx, host)
	}
	var addresses []netip.Addr
	for _, answer := range answers {
		if address, err := netip.ParseAddr(answer); err == nil {
			addresses = append(addresses, address.Unmap())
		}
	}
	if len(addresses) == 0 {
		return nil, unresolved(host, err)
	}
	if n.LoopbackOnly && slices.ContainsFunc(addresses, func(a netip.Addr) bool { return !a.IsLoopback() }) {
		return nil, offLimits(host)
	}
	slices.SortStableFunc(addresses, func(a, b netip.Addr) int { return a.BitLen() - b.BitLen() })
	return addresses, passed("%s", Listed(answers))
}

// services returns the targets of an SRV name, by priority and then by name.
func (n Network) services(ctx context.Context, name string) ([]endpoint, outcome) {
	if n.resolver() == nil {
		return nil, offLimits(name)
	}
	ctx, cancel := context.WithTimeout(ctx, 2*n.waits.forAnswer())
	defer cancel()
	_, records, err := n.resolver().LookupSRV(ctx, "", "", name)
	var targets []endpoint
	var names []string
	for _, record := range slices.SortedStableFunc(slices.Values(records), func(a, b *net.SRV) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Target, b.Target))
	}) {
		if host := strings.TrimSuffix(record.Target, "."); host != "" {
			targets, names = append(targets, endpoint{host, fmt.Sprint(record.Port)}), append(names, host)
		}
	}
	if len(targets) == 0 {
		return nil, unresolved(name, err)
	}
	return targets, passed("The SRV records name %s.", Listed(names))
}

// dial connects to the first of the addresses from resolve that answers. The end of ctx closes
// the connection, which breaks off whatever waits on it.
func (n Network) dial(ctx context.Context, protocol string, addresses []netip.Addr, port string) (net.Conn, outcome) {
	var first error
	for _, address := range addresses {
		dialer := net.Dialer{Timeout: n.waits.forAnswer()}
		conn, err := dialer.DialContext(ctx, protocol, net.JoinHostPort(address.String(), port))
		if err == nil {
			context.AfterFunc(ctx, func() { conn.Close() })
			return conn, passed("Connected to %s.", conn.RemoteAddr())
		}
		first = cmp.Or(first, err)
	}
	if timedOut(first) {
		return nil, unanswered(fmt.Sprintf("No answer within %s.", n.waits.forAnswer()), "Check the address, and any firewall on the way.")
	}
	return nil, unreachable(first)
}

func unreachable(err error) outcome {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return unanswered(fmt.Sprintf("The server cannot be reached: %v.", err), "Check the address and the port, and that the server is running.")
}

func timedOut(err error) bool {
	netErr, ok := errors.AsType[net.Error](err)
	return ok && netErr.Timeout()
}
