package model

import (
	"fmt"
	"net/netip"
	"strings"
	"unicode/utf8"
)

const (
	maxSecretLength = 150
	maxExpiryDays   = 365
	maxHistory      = 32
)

func secretRule(c *check) {
	v := c.row.Value
	if v.kind != KindSecret {
		if v.kind != KindReference {
			c.refuse("This is not a secret.", emptyFix(c.row.field))
		}
		return
	}
	plain := v.secret.Reveal()
	switch {
	case utf8.RuneCountInString(plain) > maxSecretLength:
		c.refuse("SPS takes secrets of at most 150 characters.", "Set a shorter one on the server and here.")
	case strings.TrimRight(plain, " \t\r\n") != plain:
		c.warn("This secret ends in a space or a line break, which is sent as part of it.",
			"Remove that, unless it belongs to the secret. A file may end in one line break.")
	case strings.ContainsFunc(plain, func(r rune) bool { return r <= ' ' || r >= '~' || r == '_' }):
		c.warn("SPS 6.2 lists ASCII letters, digits and punctuation for secrets, without space, _ and ~.",
			"It is sent exactly as typed; if it is refused, choose another.")
	}
}

func chapRule(c *check) {
	if c.row.Value.text == "chap" {
		c.warn("CHAP works only if the RADIUS server keeps passwords in reversible form.",
			"If it does not, choose PAP.")
	}
}

func expiryRule(c *check) {
	days, ok := c.row.Value.integer()
	if !ok || days < 0 || days > maxExpiryDays {
		c.refuse("Expiry is a number of days from 0 to 365.", "Use 0 for passwords that never expire.")
	} else if days > 0 && c.row.Changed && c.live.Exists() {
		c.warn("Every local user will have to choose a new password when theirs expires.",
			"Tell them, or use 0 for no expiry.")
	}
}

func historyRule(c *check) {
	n, ok := c.row.Value.integer()
	if !ok || n < 0 {
		c.refuse("Password history is a whole number, 0 or more.", "Use 0 to allow reuse.")
	} else if n > maxHistory {
		c.warn("SPS 6.9 remembers at most 32 passwords, so this may be refused.", "Use 32 or fewer.")
	}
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
