package model

import (
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

const hostValueKey = "value"

var (
	numericHost = regexp.MustCompile(`^[0-9.]+$`)
	hostName    = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(?i)[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?(\.[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?)*\.?$`)
	})
	hostAndMore = regexp.MustCompile(`^(?:(ldaps?)://)?([^:/\s@]+)(?::([0-9]{1,5}))?(?:/.*)?$`)
)

// Host returns a server address as the API spells it, tidied, and marked as an IP address or a
// name so that nobody has to choose.
func Host(typed string) Value {
	host := strings.ToLower(strings.TrimSuffix(strings.TrimSpace(typed), "."))
	kind := "fqdn"
	if numericHost.MatchString(host) {
		kind = "ip"
	}
	return Object().With(Path{selectionKey}, Text(kind)).With(Path{hostValueKey}, Text(host))
}

// address is what a URL or host:port says when it is typed where only a host belongs.
type address struct {
	host   string
	port   int
	scheme string
}

func splitAddress(typed string) (address, bool) {
	m := hostAndMore.FindStringSubmatch(typed)
	if m == nil || m[1] == "" && m[3] == "" {
		return address{}, false
	}
	a := address{host: strings.TrimSuffix(m[2], "."), scheme: m[1], port: ldapPort}
	if a.scheme == "ldaps" {
		a.port = ldapsPort
	}
	if m[3] != "" {
		a.port, _ = strconv.Atoi(m[3])
	}
	return a, true
}

// encryption returns the selection that goes with the address. Nothing turns encryption off:
// ldap:// is also how STARTTLS begins.
func (a address) encryption(current string) string {
	switch {
	case a.scheme == "ldaps", a.scheme == "" && a.port == ldapsPort:
		return "ssl"
	case current == "ssl" && (a.scheme == "ldap" || a.port == ldapPort):
		return "starttls"
	}
	return current
}

// directoryOf returns the path of the LDAP fields if at is the host of an LDAP server whose
// encryption can be chosen.
func (s *shape) directoryOf(at Path) (Path, bool) {
	base, ok := s.directoryBase()
	encryption := s.fieldAt(base.Child("encryption", selectionKey))
	return base, ok && at.Within(base.Child(serversKey)) && encryption != nil && encryption.control == ControlChoice
}

// Split spreads a URL or host:port in a host row over the host, port and encryption fields. It
// reports false if the row holds no such thing.
func (d Draft) Split(row Row) (Draft, bool) {
	a, ok := splitAddress(row.Value.child(hostValueKey).text)
	if !ok || row.Control != ControlHost {
		return d, false
	}
	s := d.sheet(row.Resource)
	if base, ok := s.shape.directoryOf(row.Path); ok {
		at := base.Child("encryption", selectionKey)
		d = d.Set(row.Resource, at, Text(a.encryption(s.view.Get(at...).text)))
	}
	return d.Set(row.Resource, row.Path, Host(a.host)).Set(row.Resource, row.Entry.Child(portKey), integer(a.port)), true
}

func hostRule(c *check) {
	host := c.row.Value.child(hostValueKey).text
	if a, ok := splitAddress(host); ok {
		fix := fmt.Sprintf("Use host %s and port %d.", a.host, a.port)
		if base, ok := c.shape.directoryOf(c.row.Path); ok {
			at := base.Child("encryption", selectionKey)
			selection := a.encryption(c.view.Get(at...).text)
			fix = fmt.Sprintf("Use host %s, port %d and encryption %s (%s).", a.host, a.port,
				describe(c.shape.fieldAt(at), Text(selection), nil), selection)
		}
		c.refuse("This field takes the host alone.", fix)
		return
	}
	ip, err := netip.ParseAddr(strings.Trim(host, "[]"))
	switch {
	case err == nil && !ip.Is4(), strings.HasPrefix(host, "["):
		c.refuse("SPS takes IPv4 addresses only.", "Use the server's IPv4 address or its host name.")
	case err != nil && numericHost.MatchString(host):
		c.refuse(host+" is not a valid IPv4 address.", "Write four numbers from 0 to 255, such as 192.0.2.10.")
	case len(host) > 253 || !hostName().MatchString(host):
		c.refuse("This is neither a host name nor an IPv4 address.", "Use ASCII letters, digits, hyphens and dots.")
	case c.row.Value.selection() != Host(host).selection():
		c.refuse("The address's selection does not fit its value.", "Use selection "+Host(host).selection()+".")
	}
}

// distinctServers warns of an entry that repeats the address and port of an earlier one.
func distinctServers(hostKey string) rule {
	return func(c *check) {
		first := map[string]int{}
		for i, server := range c.row.Value.Items() {
			host := strings.ToLower(server.Get(hostKey, hostValueKey).text)
			id := host + ":" + server.child(portKey).text
			if earlier, seen := first[id]; !seen {
				first[id] = i
			} else if host != "" {
				c.at(c.row.Path.entry(i).Child(hostKey)).warn(
					fmt.Sprintf("This is the same server as server %d, so it adds no fallback.", earlier+1),
					"Remove it, or enter another server.")
			}
		}
	}
}

func portRule(usual string) rule {
	return func(c *check) {
		if n, ok := c.row.Value.integer(); !ok || n < 1 || n > 65535 {
			c.refuse("A port is a number from 1 to 65535.", usual)
		}
	}
}
