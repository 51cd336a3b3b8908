package probe

import (
	"cmp"
	"context"
	"crypto/x509"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
)

// portResult is what one port of a server showed, with one kind of encryption.
type portResult struct {
	server      directory.Endpoint
	address     netip.Addr
	encryption  string // empty if no LDAP server answered
	chain       []*x509.Certificate
	description directory.Description
	failure     outcome // why there was no answer
}

func (r portResult) answered() bool { return r.encryption != "" }

func byEncryption(a, b portResult) int {
	worstFirst := []string{"", directory.Unencrypted, directory.StartTLS, directory.TLS}
	return slices.Index(worstFirst, a.encryption) - slices.Index(worstFirst, b.encryption)
}

// tryServer finds a server's best encryption and its own name.
func (d discoverer) tryServer(ctx context.Context, steps *serverSteps, server directory.Endpoint) portResult {
	addresses, err := d.resolve(ctx, server.Host)
	if err != nil {
		steps.record(stepResolve, stoppedBy(err))
		return portResult{}
	}
	withTLS, withStartTLS, plain := d.tryPorts(ctx, server, addresses)
	best := slices.MaxFunc([]portResult{withTLS, withStartTLS, plain}, byEncryption)
	switch best.encryption {
	case directory.TLS:
		steps.record("Encryption", passed("TLS works on port %s.", best.server.Port))
	case directory.StartTLS:
		steps.record("Encryption", passed("STARTTLS works on port %s.", best.server.Port))
	case directory.Unencrypted:
		why := withStartTLS.failure
		detail := fmt.Sprintf("Port %s answers, but only unencrypted. %s", best.server.Port, why.detail)
		if why.notKnown {
			detail = fmt.Sprintf("Port %s answers, and accepts STARTTLS. %s", best.server.Port, why.detail)
		}
		steps.record("Encryption", warned(detail, why.fix))
	default:
		steps.record("TLS on port "+withTLS.server.Port, withTLS.failure)
		steps.record("LDAP on port "+plain.server.Port, plain.failure)
		return best
	}
	name := d.ownName(ctx, best)
	if name != server.Host {
		steps.record("Name", passed("The server calls itself %s, which leads to the same address.", name))
		best.server.Host = name
	}
	return best
}

// tryPorts tries each encryption, on the server's port or else on the usual two.
func (d discoverer) tryPorts(
	ctx context.Context, server directory.Endpoint, addresses []netip.Addr,
) (withTLS, withStartTLS, plain portResult) {
	tlsServer := directory.Endpoint{Host: server.Host, Port: cmp.Or(server.Port, d.tlsPort)}
	plainServer := directory.Endpoint{Host: server.Host, Port: cmp.Or(server.Port, d.plainPort)}
	tlsCtx, stopTLS := context.WithCancel(ctx)
	defer stopTLS()
	plainCtx, stopPlain := context.WithCancel(ctx)
	defer stopPlain()

	var w workers
	w.start(func() {
		withTLS = d.tryPort(tlsCtx, tlsServer, addresses, directory.TLS)
		if withTLS.answered() {
			stopPlain()
		}
	})
	plain = d.tryPort(plainCtx, plainServer, addresses, directory.Unencrypted)
	if plain.answered() {
		if server.Port != "" {
			stopTLS() // The one port is plain, and a plain server may never answer a TLS greeting.
		}
		withStartTLS = d.tryPort(plainCtx, plainServer, []netip.Addr{plain.address}, directory.StartTLS)
	}
	w.wait()
	return withTLS, withStartTLS, plain
}

// tryPort asks a server to describe itself, over a connection of its own.
func (d discoverer) tryPort(
	ctx context.Context, server directory.Endpoint, addresses []netip.Addr, encryption string,
) portResult {
	ctx, hangUp := d.withTimeout(ctx)
	defer hangUp()
	noAnswer := func(err error) portResult {
		failure := stoppedBy(err)
		if ctx.Err() != nil {
			failure = unanswered("No answer in time.", "Check the address and the port, and any firewall on the way.")
		}
		return portResult{server: server, failure: failure}
	}
	unverified := directory.Settings{Security: directory.Security{Encryption: encryption}}
	conn, err := unverified.Connect(ctx, d.network, server, addresses)
	if err != nil {
		return noAnswer(err)
	}
	var handshake directory.Handshake
	if encryption != directory.Unencrypted {
		handshake, err = conn.Encrypt(time.Now())
		if err != nil {
			return noAnswer(err)
		}
	}
	description, err := conn.Describe()
	if err != nil {
		return noAnswer(err)
	}
	peer, _ := netip.ParseAddrPort(conn.RemoteAddr().String())
	return portResult{
		server:      server,
		address:     peer.Addr().Unmap(),
		encryption:  encryption,
		chain:       handshake.Chain,
		description: description,
	}
}

func (d discoverer) resolve(ctx context.Context, host string) ([]netip.Addr, error) {
	ctx, cancel := d.withTimeout(ctx)
	defer cancel()
	return d.network.Resolve(ctx, host)
}

// ownName returns the first name that the server gives itself and that leads to the same address,
// or else the host as it was tried.
func (d discoverer) ownName(ctx context.Context, result portResult) string {
	host := result.server.Host
	names := result.claimedNames()
	if strings.EqualFold(names[0], host) {
		return host
	}
	confirmed := make([]string, len(names))
	inParallel(names, func(i int, name string) {
		name = strings.ToLower(name)
		if !hostName.MatchString(name) {
			return
		}
		addresses, _ := d.resolve(ctx, name)
		if slices.Contains(addresses, result.address) {
			confirmed[i] = name
		}
	})
	return cmp.Or(cmp.Or(confirmed...), host)
}

// claimedNames lists the Common Name first, because SPS 6 looks there. The list is never empty.
func (r portResult) claimedNames() []string {
	var names []string
	if len(r.chain) > 0 {
		own := r.chain[0]
		names = append(names, own.Subject.CommonName)
		if own.VerifyHostname(r.server.Host) == nil {
			names = append(names, r.server.Host)
		}
		names = append(names, own.DNSNames...)
	}
	const mostTried = 8
	return append(names[:min(len(names), mostTried)], r.description.HostName)
}
