package audit

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// enoughServers is how many it takes for logins to outlast the loss of one.
const enoughServers = 2

func redundantServers(s *subject, _ demand) Result {
	var parts []Result
	for _, l := range s.ldap {
		parts = append(parts, s.directoryServers(l))
	}
	if s.login.Method == byRADIUS {
		named, _ := serversIn(s.settings.Get("method", "servers"), "address")
		parts = append(parts, countServers("RADIUS login", named).at(model.SettingsResource, "method", "servers"))
	}
	if len(s.otherMethods) > 0 {
		parts = append(parts, s.fieldUnknown("which servers are used by "+some(s.otherMethods)))
	}
	parts = append(parts, s.partial...)
	return worst(append(parts, notApplicable("No login depends on an LDAP or RADIUS server.")))
}

// serversIn returns the addresses in a list of servers, apart from SRV names, and whether it has any of those.
func serversIn(list model.Value, hostKey string) (addresses []string, hasSRV bool) {
	for _, item := range list.Items() {
		server := directory.EndpointOf(item.Get(hostKey), item.Get("port"))
		switch {
		case server.IsSRV():
			hasSRV = true
		case server.Host != "":
			addresses = append(addresses, server.String())
		}
	}
	return addresses, hasSRV
}

func (s *subject) directoryServers(l ldap) Result {
	list := l.fields.Get("servers")
	addresses, hasSRV := serversIn(list, "host")
	if s.login.Method == "" && len(addresses) == 0 && !hasSRV {
		return s.fieldUnknown("which servers " + l.name + " has")
	}
	named := l.at(countServers(capital(l.name), addresses), "servers")
	if named.Outcome == Pass || !hasSRV {
		return named
	}
	d, why, ok := s.contacted(l)
	if !ok {
		why.Cause = capital(l.name) + " has an SRV name, whose servers have not been looked up."
		return why
	}
	var found []string
	for _, server := range d.Servers {
		found = append(found, server.Address)
	}
	counted := l.at(countServers(capital(l.name), found), "servers")
	if counted.Outcome == Fail && (d.SRVUnknown || len(found) == 0) {
		return srvUnknown(l)
	}
	return counted
}

// countServers counts an address once, however it is spelled.
func countServers(owner string, addresses []string) Result {
	distinct := map[string]bool{}
	for _, address := range addresses {
		distinct[strings.ToLower(strings.Replace(address, ".:", ":", 1))] = true
	}
	switch {
	case len(distinct) >= enoughServers:
		return passed(owner + " has " + count(len(distinct), "server") + ".")
	case len(distinct) == 0:
		return failed(owner+" has no server.", "Add two servers.")
	}
	return failed(owner+" has only one server, "+addresses[0]+", so its logins stop whenever that is down.",
		"Add a second server.")
}

func adminFallback(s *subject, _ demand) Result {
	switch s.login.Method {
	case "":
		return s.fieldUnknown("whether admin can fall back on a password")
	case byCertificate:
		on := s.settings.Get("method", "admin_fallback").True()
		return s.asValidated(model.SettingsResource, model.Path{"method", "admin_fallback"}, on,
			"admin can still log in with a password.", "whether admin can fall back on a password")
	}
	return notApplicable(noCertificateLogin)
}

func unconfirmedCommit(s *subject, _ demand) Result {
	var numbers []string
	for _, number := range s.Unsettled {
		numbers = append(numbers, "number "+strconv.Itoa(number))
	}
	switch {
	case len(numbers) > 0:
		result := failed("This machine's history has "+count(len(numbers), "commit")+
			" that nobody confirmed or undid: "+some(numbers)+".",
			"Keep or revert each: on this machine, press Enter on this rule in the editor's Audit tab.")
		result.Entry = slices.Max(s.Unsettled)
		return result
	case s.HistoryKnown:
		return passed("No commit from this machine was left unconfirmed.")
	case s.Offline:
		return unknown("A file has no history of commits.", "Run the audit against the appliance.")
	}
	return unknown("This machine's history of commits could not be read.",
		"Run `spsauth history` to see why.")
}
