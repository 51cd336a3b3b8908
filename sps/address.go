package sps

import (
	"errors"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

var (
	schemePrefix = regexp.MustCompile(`^[a-z][a-z0-9+.-]*://`)
	hostName     = regexp.MustCompile(`^([a-z0-9_][a-z0-9_-]{0,62}\.)*[a-z0-9_][a-z0-9_-]{0,62}\.?$`)
)

// ParseAddress turns a host, host:port, IPv6 address or pasted URL into the
// origin https://host[:port], in lower case and without :443. Its errors never
// quote the input, which may hold a password.
func ParseAddress(s string) (string, error) {
	s = strings.ToLower(strings.TrimSpace(s))
	scheme := schemePrefix.FindString(s)
	switch scheme {
	case "", "https://":
		s = s[len(scheme):]
	case "http://":
		return "", errors.New("the address starts with http://, " +
			"which would send the password unencrypted: use https://")
	default:
		return "", errors.New("the address is not an HTTPS address: " +
			"start it with https://, or give the host name alone")
	}
	authority := s
	end := strings.IndexAny(s, "/?#")
	if end >= 0 {
		authority = s[:end]
	}
	origin, err := originOf(authority)
	// A password may itself hold the "/", "?" or "#" that ended the authority,
	// and what stands before it, as in admin:123, may pass for a host and port.
	likeAccount := strings.Contains(authority, ":") && !strings.ContainsAny(authority, ".[")
	if strings.Contains(s, "@") && (err != nil || likeAccount) {
		return "", errors.New("the address holds a user name or password: " +
			"remove everything up to the @ and give them separately")
	}
	return origin, err
}

func originOf(authority string) (string, error) {
	if authority == "" {
		return "", errors.New("the address has no host: give one such as sps.example.com")
	}
	host, port := splitPort(authority)
	host, err := canonicalHost(host)
	if err != nil {
		return "", err
	}
	number, err := strconv.ParseUint(port, 10, 16)
	if err != nil || number == 0 {
		return "", errors.New("the address has a bad port: give a number from 1 to 65535, or none for 443")
	}
	if number != 443 {
		host += ":" + strconv.FormatUint(number, 10)
	}
	return (&url.URL{Scheme: "https", Host: host}).String(), nil
}

func splitPort(authority string) (host, port string) {
	colon := strings.LastIndex(authority, ":")
	bareIPv6 := strings.Count(authority, ":") > 1 && !strings.HasPrefix(authority, "[")
	if colon < 0 || bareIPv6 || strings.HasSuffix(authority, "]") {
		return authority, "443"
	}
	return authority[:colon], authority[colon+1:]
}

func canonicalHost(host string) (string, error) {
	if strings.HasPrefix(host, "[") && strings.HasSuffix(host, "]") {
		host = host[1 : len(host)-1]
	}
	ip, err := netip.ParseAddr(host)
	switch {
	case err == nil && ip.Is4():
		return ip.String(), nil
	case err == nil && ip.Zone() == "":
		return "[" + ip.String() + "]", nil
	case hostName.MatchString(host) && strings.Trim(host, "0123456789.") != "":
		return host, nil
	}
	return "", errors.New("the address is neither a host name nor an IP address: " +
		"write it like sps.example.com, 192.0.2.10:8443 or [2001:db8::1]")
}
