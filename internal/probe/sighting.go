package probe

import (
	"cmp"
	"context"
	"crypto/x509"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/sourcegraph/conc"

	"github.com/spsauth/spsauth/model"
)

var (
	hostName = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)
	// ownTree matches the naming contexts in which a server keeps its own affairs.
	ownTree = regexp.MustCompile(`(?i)^(cn=(config|configuration|schema|monitor|changelog|accesslog)|dc=(domain|forest)dnszones|o=(netscaperoot|ipaca))\s*(,|$)`)
)

// sighting is what one port of a server showed.
type sighting struct {
	at         endpoint
	address    netip.Addr
	encryption string // empty if no LDAP server answered
	chain      []*x509.Certificate
	root       ldap.Entry
	obstacle   outcome // why there was no answer, or no encryption
}

func byEncryption(a, b sighting) int {
	order := []string{"", encryptionNone, encryptionStartTLS, encryptionTLS}
	return slices.Index(order, a.encryption) - slices.Index(order, b.encryption)
}

func (s sighting) activeDirectory() bool {
	const capability = "1.2.840.113556.1.4.800"
	return slices.Contains(s.root.GetEqualFoldAttributeValues("supportedCapabilities"), capability)
}

func (s sighting) baseDN() string {
	for _, dn := range slices.Concat(s.root.GetEqualFoldAttributeValues("defaultNamingContext"), s.root.GetEqualFoldAttributeValues("namingContexts")) {
		if dn != "" && dn == model.Printable(dn) && !ownTree.MatchString(dn) {
			return dn
		}
	}
	return ""
}

// gather runs count jobs side by side and returns their results in order.
func gather[T any](count int, job func(int) T) []T {
	results := make([]T, count)
	var wg conc.WaitGroup
	for i := range results {
		wg.Go(func() { results[i] = job(i) })
	}
	wg.Wait()
	return results
}

// lookAt finds a server's best encryption, on its port or else on the usual two.
func (s scout) lookAt(ctx context.Context, l *lane, at endpoint) sighting {
	addresses, o := s.addressesOf(ctx, at.host)
	if o.stops() {
		l.record("Resolve", o)
		return sighting{}
	}
	// A plain server may never answer a TLS greeting, so that is given up once the port is known to be plain.
	tlsCtx, stopTLS := context.WithCancel(ctx)
	defer stopTLS()
	plainCtx, stopPlain := context.WithCancel(ctx)
	defer stopPlain()
	var direct sighting
	var wg conc.WaitGroup
	wg.Go(func() {
		if direct = s.try(tlsCtx, addresses, endpoint{at.host, cmp.Or(at.port, s.tlsPort)}, encryptionTLS); direct.encryption != "" {
			stopPlain()
		}
	})
	plain := s.try(plainCtx, addresses, endpoint{at.host, cmp.Or(at.port, s.plainPort)}, encryptionNone)
	var upgraded sighting
	if plain.encryption != "" {
		if at.port != "" {
			stopTLS()
		}
		upgraded = s.try(plainCtx, []netip.Addr{plain.address}, plain.at, encryptionStartTLS)
	}
	wg.Wait()

	best := slices.MaxFunc([]sighting{direct, upgraded, plain}, byEncryption)
	switch best.encryption {
	case "":
		l.record("TLS on port "+direct.at.port, direct.obstacle)
		l.record("LDAP on port "+plain.at.port, plain.obstacle)
		return best
	case encryptionNone:
		l.record("Encryption", warned(fmt.Sprintf("Port %s answers, but only unencrypted. %s", best.at.port, upgraded.obstacle.detail), upgraded.obstacle.fix))
	case encryptionStartTLS:
		l.record("Encryption", passed("STARTTLS works on port %s.", best.at.port))
	default:
		l.record("Encryption", passed("TLS works on port %s.", best.at.port))
	}
	if name := s.properName(ctx, best); name != at.host {
		l.record("Name", passed("The server calls itself %s, which leads to the same address.", name))
		best.at.host = name
	}
	return best
}

func (s scout) addressesOf(ctx context.Context, host string) ([]netip.Addr, outcome) {
	ctx, cancel := s.briefly(ctx)
	defer cancel()
	return s.resolve(ctx, host)
}

// try reads the root DSE over a connection of its own. A refusal to show it is an answer too.
func (s scout) try(ctx context.Context, addresses []netip.Addr, at endpoint, encryption string) sighting {
	ctx, hangUp := s.briefly(ctx)
	defer hangUp()
	stopped := func(o outcome) sighting {
		if ctx.Err() != nil {
			o = unanswered("No answer in time.", "Check the address and the port, and any firewall on the way.")
		}
		return sighting{at: at, obstacle: o}
	}
	raw, o := s.dial(ctx, "tcp", addresses, at.port)
	if raw == nil {
		return stopped(o)
	}
	peer, _ := netip.ParseAddrPort(raw.RemoteAddr().String())
	var k link
	if encryption == encryptionNone {
		k.Conn = startLDAP(raw, false, s.waits)
	} else if o := k.encrypt(raw, at, security{encryption: encryption}, time.Now(), s.waits); o.stops() {
		return stopped(o)
	}
	state, _ := k.TLSConnectionState()
	seen := sighting{at: at, address: peer.Addr().Unmap(), encryption: encryption, chain: state.PeerCertificates}
	root, err := (&searcher{conn: k.Conn}).read("", anyEntry, "supportedCapabilities", "defaultNamingContext", "namingContexts", "dnsHostName")
	if root != nil {
		seen.root = *root
	} else if err != nil && refusal(err, model.Secret{}).unanswered {
		if k.wantsIdentity {
			return stopped(identityRefused(security{}))
		}
		return stopped(refusal(err, model.Secret{}))
	}
	return seen
}

// properName prefers the Common Name, where SPS 6 looks, then other names that the server gives.
func (s scout) properName(ctx context.Context, seen sighting) string {
	host := seen.at.host
	var names []string
	if len(seen.chain) > 0 {
		own := seen.chain[0]
		if names = append(names, own.Subject.CommonName); own.VerifyHostname(host) == nil {
			names = append(names, host)
		}
		names = append(names, own.DNSNames...)
	}
	const mostTried = 8
	names = append(names[:min(len(names), mostTried)], seen.root.GetEqualFoldAttributeValue("dnsHostName"))
	if strings.EqualFold(names[0], host) {
		return host
	}
	return cmp.Or(append(gather(len(names), func(i int) string {
		if name := strings.ToLower(names[i]); hostName.MatchString(name) {
			if addresses, _ := s.addressesOf(ctx, name); slices.Contains(addresses, seen.address) {
				return name
			}
		}
		return ""
	}), host)...)
}
