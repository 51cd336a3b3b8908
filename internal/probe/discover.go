package probe

import (
	"cmp"
	"context"
	"crypto/x509"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Address is where a directory server listens.
type Address struct {
	Host string
	Port int
}

// Discovery is what a directory tells a client that has no account. None of it is authenticated.
type Discovery struct {
	Steps []Step

	// Servers are those that answered with Encryption, best first and at most three.
	Servers    []Address
	Encryption string // the best that works: "ssl", "starttls" or "disabled"

	AD     bool
	BaseDN string              // may be empty
	Chain  []*x509.Certificate // of the first server, its own first; unverified
}

// AddressStep names the only step of a discovery whose text is no address.
const AddressStep = "Address"

// Discover finds the servers of a domain, a host, host:port or an LDAP URL. It never binds. A
// server comes back under the name on its certificate, if that name leads to the same address.
func Discover(ctx context.Context, n Network, typed string) Discovery {
	return scout{n, ldapsPort, ldapPort}.discover(ctx, typed)
}

// scout looks at servers without an account.
type scout struct {
	Network
	tlsPort, plainPort string // tried when no port is given
}

// briefly bounds one stage of discovery, for which someone is waiting.
func (s scout) briefly(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, cmp.Or(s.waits.answer, 2500*time.Millisecond))
}

func (s scout) discover(ctx context.Context, typed string) Discovery {
	j := newJournal("", nil)
	var seen []sighting
	if at, ok := s.parse(typed); !ok {
		j.root.record(AddressStep, failed("This is not a domain, a host or an LDAP URL.",
			"Type one such as corp.example, dc1.corp.example:636 or ldaps://dc1.corp.example."))
	} else if seen = s.lookAtAll(ctx, &j.root, s.announced(ctx, &j.root, at)); len(seen) == 0 {
		seen = s.lookAtAll(ctx, &j.root, []endpoint{at})
	}
	if ctx.Err() != nil {
		return Discovery{Encryption: encryptionNone, Steps: []Step{{Name: "Discovery", Status: Failure, Detail: "The search was cancelled."}}}
	}
	d := Discovery{Steps: j.report().Steps, Encryption: encryptionNone}
	if len(seen) == 0 {
		return d
	}
	const mostServers = 3
	best := slices.MaxFunc(seen, byEncryption)
	d.Encryption, d.Chain, d.AD, d.BaseDN = best.encryption, best.chain, best.activeDirectory(), best.baseDN()
	for _, one := range seen {
		port, _ := strconv.Atoi(one.at.port)
		if at := (Address{one.at.host, port}); one.encryption == d.Encryption && len(d.Servers) < mostServers && !slices.Contains(d.Servers, at) {
			d.Servers = append(d.Servers, at)
		}
	}
	return d
}

// parse leaves the port empty if neither a number nor a scheme gives it.
func (s scout) parse(typed string) (endpoint, bool) {
	if typed = strings.TrimSpace(typed); isAddress(typed) {
		return endpoint{host: typed}, true
	} else if !strings.Contains(typed, "://") {
		typed = "//" + typed
	}
	u, err := url.Parse(typed)
	if err != nil || u.User != nil {
		return endpoint{}, false
	}
	port, known := map[string]string{"": "", "ldap": s.plainPort, "ldaps": s.tlsPort}[u.Scheme]
	if u.Port() != "" {
		number, err := strconv.ParseUint(u.Port(), 10, 16)
		port, known = strconv.FormatUint(number, 10), known && err == nil && number > 0
	}
	host := strings.ToLower(strings.TrimSuffix(u.Hostname(), "."))
	return endpoint{host, port}, known && (isAddress(host) || hostName.MatchString(host))
}

func isAddress(host string) bool {
	_, err := netip.ParseAddr(host)
	return err == nil
}

// announced returns the first few servers in the SRV records of what may be a domain.
func (s scout) announced(ctx context.Context, l *lane, at endpoint) []endpoint {
	if at.port != "" || isAddress(at.host) {
		return nil
	}
	names := []string{"_ldap._tcp.dc._msdcs." + at.host, "_ldap._tcp." + at.host}
	if strings.HasPrefix(at.host, "_") {
		names = []string{at.host}
	}
	for _, name := range names {
		ctx, cancel := s.briefly(ctx)
		targets, o := s.services(ctx, name)
		if cancel(); o.stops() {
			continue
		}
		l.record("SRV records", o)
		for i := range targets {
			// A domain announces its plain port only, though TLS may work beside it.
			if targets[i].port == s.plainPort {
				targets[i].port = ""
			}
		}
		const mostTried = 16
		return targets[:min(len(targets), mostTried)]
	}
	return nil
}

// lookAtAll returns the servers that answer, in the order given.
func (s scout) lookAtAll(ctx context.Context, l *lane, servers []endpoint) []sighting {
	lanes := make([]*lane, len(servers))
	for i, at := range servers {
		lanes[i] = l.branch(strings.TrimSuffix(at.String(), ":"))
	}
	seen := gather(len(servers), func(i int) sighting { return s.lookAt(ctx, lanes[i], servers[i]) })
	return slices.DeleteFunc(seen, func(one sighting) bool { return one.encryption == "" })
}
