package model

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
)

const hostValueKey = "value"

var (
	numericHost = regexp.MustCompile(`^[0-9.]+$`)
	hostName    = sync.OnceValue(func() *regexp.Regexp {
		const label = `[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?`
		return regexp.MustCompile(`^(?i)` + label + `(\.` + label + `)*\.?$`)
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
	case a.scheme == "ldaps", a.scheme == "" && isTLSPort(a.port):
		return "ssl"
	case current == "ssl" && (a.scheme == "ldap" || isPlainPort(a.port)):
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
	d = d.Set(row.Resource, row.Path, Host(a.host))
	return d.Set(row.Resource, row.Entry.Child(portKey), integer(a.port)), true
}
