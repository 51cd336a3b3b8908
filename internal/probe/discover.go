package probe

import (
	"cmp"
	"context"
	"crypto/x509"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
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
	CAs    CAChain             // above that certificate, as far as they are known without a download
}

// AddressStep names the only step of a discovery whose text is no address.
const AddressStep = "Address"

var hostName = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)

// Discover finds the servers of a domain, a host, host:port or an LDAP URL. It never binds. A
// server comes back under the name on its certificate, if that name leads to the same address.
func Discover(ctx context.Context, n Network, typed string) Discovery {
	return discoverer{network: n, tlsPort: directory.TLSPort, plainPort: directory.PlainPort}.discover(ctx, typed)
}

// discoverer looks at servers without an account.
type discoverer struct {
	network            Network
	tlsPort, plainPort string // tried when no port is given
}

// withTimeout bounds one stage of discovery. The time is short, because someone is waiting.
func (d discoverer) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, cmp.Or(d.network.Timeout, 2500*time.Millisecond))
}

func (d discoverer) discover(ctx context.Context, typed string) Discovery {
	log := newStepLog("", nil)
	answers := d.findServers(ctx, log.root, typed)
	found := Discovery{Steps: log.report().Steps, Encryption: directory.Unencrypted}
	if ctx.Err() != nil {
		found.Steps = []Step{{Name: "Discovery", Status: Failure, Detail: "The search was cancelled."}}
		return found
	}
	if len(answers) == 0 {
		return found
	}
	best := slices.MaxFunc(answers, byEncryption)
	found.Encryption = best.encryption
	found.Chain = best.chain
	found.CAs = presentedCAs(best.chain).withTrustStore(systemRoots(d.network))
	found.AD = best.description.ActiveDirectory
	found.BaseDN = best.description.BaseDN

	const mostServers = 3
	for _, answer := range answers {
		port, _ := strconv.Atoi(answer.server.Port)
		address := Address{Host: answer.server.Host, Port: port}
		if answer.encryption == best.encryption && !slices.Contains(found.Servers, address) {
			found.Servers = append(found.Servers, address)
		}
	}
	found.Servers = found.Servers[:min(len(found.Servers), mostServers)]
	return found
}

// findServers takes the text for a domain first, and for a server if no server of the domain answers.
func (d discoverer) findServers(ctx context.Context, steps *serverSteps, typed string) []portResult {
	server, ok := d.parse(typed)
	if !ok {
		steps.record(AddressStep, failed("This is not a domain, a host or an LDAP URL.",
			"Type one such as corp.example, dc1.corp.example:636 or ldaps://dc1.corp.example."))
		return nil
	}
	announced := d.announcedServers(ctx, steps, server)
	answers := d.portsFor(announced).tryAnnounced(ctx, steps, announced)
	if len(answers) > 0 {
		return answers
	}
	return d.tryServers(ctx, steps, []directory.Endpoint{server})
}

// parse leaves the port empty if neither a number nor a scheme gives it.
func (d discoverer) parse(typed string) (directory.Endpoint, bool) {
	typed = strings.TrimSpace(typed)
	server := directory.Endpoint{Host: typed}
	if server.IsAddress() {
		return server, true
	}
	if !strings.Contains(typed, "://") {
		typed = "//" + typed
	}
	u, err := url.Parse(typed)
	if err != nil || u.User != nil {
		return server, false
	}
	switch u.Scheme {
	case "":
	case "ldap":
		server.Port = d.plainPort
	case "ldaps":
		server.Port = d.tlsPort
	default:
		return server, false
	}
	if u.Port() != "" {
		number, err := strconv.ParseUint(u.Port(), 10, 16)
		if err != nil || number == 0 {
			return server, false
		}
		server.Port = strconv.FormatUint(number, 10)
	}
	server.Host = strings.ToLower(strings.TrimSuffix(u.Hostname(), "."))
	return server, server.IsAddress() || hostName.MatchString(server.Host)
}

// announcedServers returns the first few servers in the SRV records of what may be a domain.
func (d discoverer) announcedServers(
	ctx context.Context, steps *serverSteps, domain directory.Endpoint,
) []directory.Endpoint {
	if domain.Port != "" || domain.IsAddress() {
		return nil
	}
	names := []string{"_ldap._tcp.dc._msdcs." + domain.Host, "_ldap._tcp." + domain.Host}
	if domain.IsSRV() {
		names = []string{domain.Host}
	}
	for _, name := range names {
		ctx, cancel := d.withTimeout(ctx)
		targets, err := d.network.LookupSRV(ctx, name)
		cancel()
		if err != nil {
			continue
		}
		steps.record("SRV records", foundSRV(targets))
		const mostTried = 16
		return targets[:min(len(targets), mostTried)]
	}
	return nil
}

// portsFor returns a discoverer that tries the global catalogue's ports, if those are what was announced.
func (d discoverer) portsFor(announced []directory.Endpoint) discoverer {
	if len(announced) > 0 && announced[0].Port == directory.CataloguePlainPort {
		d.plainPort = directory.CataloguePlainPort
		d.tlsPort = directory.CatalogueTLSPort
	}
	return d
}

// tryAnnounced tries both ports, since a domain announces its plain port only, though TLS may work beside it.
func (d discoverer) tryAnnounced(ctx context.Context, steps *serverSteps, servers []directory.Endpoint) []portResult {
	for i := range servers {
		if servers[i].Port == d.plainPort {
			servers[i].Port = ""
		}
	}
	return d.tryServers(ctx, steps, servers)
}

// tryServers returns the best port of each server that answers, in the order given.
func (d discoverer) tryServers(ctx context.Context, steps *serverSteps, servers []directory.Endpoint) []portResult {
	results := make([]portResult, len(servers))
	var w workers
	for i, server := range servers {
		section := steps.addSection(strings.TrimSuffix(server.String(), ":"))
		w.start(func() { results[i] = d.tryServer(ctx, section, server) })
	}
	w.wait()
	return slices.DeleteFunc(results, func(result portResult) bool { return !result.answered() })
}
