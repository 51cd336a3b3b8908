package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Resolver is the part of net.Resolver that a Network uses.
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
	// Timeout, if not zero, replaces the usual time that a silent server is given.
	Timeout time.Duration
	// Observer may be nil.
	Observer Observer
}

// AnswerTimeout is how long a server is given to accept a connection or to answer a short request.
func (n Network) AnswerTimeout() time.Duration { return cmp.Or(n.Timeout, 5*time.Second) }

// ApprovalTimeout is how long a server may hold a user's password while a second factor is approved.
func (n Network) ApprovalTimeout() time.Duration { return 12 * n.AnswerTimeout() }

func (n Network) lookupTimeout() time.Duration { return 2 * n.AnswerTimeout() }
func (n Network) searchTimeout() time.Duration { return 4 * n.AnswerTimeout() }

// Endpoint is a server as the settings or an SRV record name it.
type Endpoint struct{ Host, Port string }

// String returns host:port.
func (e Endpoint) String() string { return net.JoinHostPort(e.Host, e.Port) }

// IsSRV reports whether the host is the name of SRV records, which name the servers.
func (e Endpoint) IsSRV() bool { return strings.HasPrefix(e.Host, "_") }

// IsAddress reports whether the host is an IP address.
func (e Endpoint) IsAddress() bool {
	_, err := netip.ParseAddr(e.Host)
	return err == nil
}

// resolver returns nil if no name may be looked up.
func (n Network) resolver() Resolver {
	if n.Resolver == nil && !n.LoopbackOnly {
		return net.DefaultResolver
	}
	return n.Resolver
}

// Resolve returns a host's addresses, if all of them may be reached.
func (n Network) Resolve(ctx context.Context, host string) ([]netip.Addr, error) {
	var answers []string
	var lookupErr error
	switch {
	case host == "":
		return nil, unanswered("The server has no address.", "Give it one.")
	case Endpoint{Host: host}.IsAddress():
		answers = []string{host}
	case n.LoopbackOnly && strings.HasSuffix("."+strings.ToLower(host), ".localhost"):
		answers = []string{"127.0.0.1"}
	case n.resolver() == nil:
		return nil, notOnLoopback(host)
	default:
		ctx, cancel := context.WithTimeout(ctx, n.lookupTimeout())
		defer cancel()
		answers, lookupErr = n.resolver().LookupHost(ctx, host)
	}
	var addresses []netip.Addr
	for _, answer := range answers {
		if address, err := netip.ParseAddr(answer); err == nil {
			addresses = append(addresses, address.Unmap())
		}
	}
	if len(addresses) == 0 {
		return nil, unresolved(host, lookupErr)
	}
	if n.LoopbackOnly && slices.ContainsFunc(addresses, func(a netip.Addr) bool { return !a.IsLoopback() }) {
		return nil, notOnLoopback(host)
	}
	return addresses, nil
}

// LookupSRV returns the targets of an SRV name, by priority and then by name.
func (n Network) LookupSRV(ctx context.Context, name string) ([]Endpoint, error) {
	if n.resolver() == nil {
		return nil, notOnLoopback(name)
	}
	ctx, cancel := context.WithTimeout(ctx, n.lookupTimeout())
	defer cancel()
	_, records, err := n.resolver().LookupSRV(ctx, "", "", name)
	records = slices.SortedStableFunc(slices.Values(records), func(a, b *net.SRV) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Target, b.Target))
	})
	var targets []Endpoint
	for _, record := range records {
		host := strings.TrimSuffix(record.Target, ".")
		if host != "" {
			targets = append(targets, Endpoint{host, strconv.Itoa(int(record.Port))})
		}
	}
	if len(targets) == 0 {
		return nil, unresolved(name, err)
	}
	return targets, nil
}

// Dial connects to the first of the addresses from Resolve that answers. IPv4 goes first, because
// SPS takes no other. The end of ctx closes the connection, which breaks off whatever waits on it.
func (n Network) Dial(ctx context.Context, protocol string, addresses []netip.Addr, port string) (net.Conn, error) {
	ipv4First := func(a, b netip.Addr) int { return a.BitLen() - b.BitLen() }
	dialer := net.Dialer{Timeout: n.AnswerTimeout()}
	var firstErr error
	for _, address := range slices.SortedStableFunc(slices.Values(addresses), ipv4First) {
		conn, err := dialer.DialContext(ctx, protocol, net.JoinHostPort(address.String(), port))
		if err == nil {
			context.AfterFunc(ctx, func() { conn.Close() })
			return conn, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	if TimedOut(firstErr) {
		return nil, unanswered(fmt.Sprintf("No answer within %s.", n.AnswerTimeout()),
			"Check the address, and any firewall on the way.")
	}
	return nil, Unreachable(firstErr)
}

// TimedOut reports whether a connection's error is a time-out.
func TimedOut(err error) bool {
	netErr, ok := errors.AsType[net.Error](err)
	return ok && netErr.Timeout()
}

// Unreachable explains a connection's error by its innermost cause.
func Unreachable(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	problem := unanswered(fmt.Sprintf("The server cannot be reached: %v.", err),
		"Check the address and the port, and that the server is running.")
	if strings.Contains(err.Error(), "refused") { // Each system has its own error for a closed port.
		return problem.about(FieldPort)
	}
	return problem.about(FieldAddress)
}

func notOnLoopback(host string) error {
	return unanswered(host+" is not on loopback, and the simulator reaches nothing else.",
		"Use a server on this machine, or pass --reach-network to rehearse against a real one.")
}

func unresolved(host string, err error) error {
	cause := "it has no records"
	if dnsErr, ok := errors.AsType[*net.DNSError](err); ok {
		cause = dnsErr.Err
	} else if err != nil {
		cause = err.Error()
	}
	return unanswered(fmt.Sprintf("%s cannot be resolved: %s.", host, cause),
		"Check the spelling, and that DNS knows the name.")
}
