package model

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

var (
	attributeName = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9-]*|[0-9]+(\.[0-9]+)+)$`)
	accountName   = regexp.MustCompile(`^[^@\\=]+@[^@\\=\s]+$|^[^@\\=\s]+\\[^\\=]+$`)
)

// directory returns the LDAP fields of doc, at a path below them.
func (c *check) directory(doc Value, below ...string) Value {
	base, _ := c.shape.directoryBase()
	return doc.Get(base...).Get(below...)
}

func (c *check) encryption() string { return c.directory(c.view, "encryption").selection() }

func isDN(text string) bool {
	dn, err := ldap.ParseDN(text)
	if err != nil || len(dn.RDNs) == 0 {
		return false
	}
	return !slices.ContainsFunc(dn.RDNs, func(rdn *ldap.RelativeDN) bool {
		return slices.ContainsFunc(rdn.Attributes, func(a *ldap.AttributeTypeAndValue) bool {
			return !attributeName.MatchString(a.Type) || a.Value == ""
		})
	})
}

func baseDNRule(c *check) {
	text := c.row.Value.text
	switch {
	case isDN(text):
	case hostName().MatchString(text):
		dn := "dc=" + strings.ReplaceAll(strings.TrimSuffix(text, "."), ".", ",dc=")
		c.refuse("This is a domain name, not a DN.", "Write "+dn+".")
	default:
		c.refuse("This is not a DN.",
			"Write name=value pairs with commas between, such as ou=People,dc=example,dc=com.")
	}
}

func bindNameRule(c *check) {
	text := c.row.Value.text
	switch {
	case isDN(text):
	case c.directory(c.view, "schema").selection() == "posix":
		c.warn("A POSIX directory needs a DN here.", "Write the account's full DN, such as cn=sps,dc=example,dc=com.")
	case !accountName.MatchString(text):
		c.warn("This is neither a DN nor an account name with its domain.", `Write a DN, name@domain or DOMAIN\name.`)
	}
}

func bindPasswordRule(c *check) {
	if !c.row.Value.Stored() || !c.row.Value.Equal(c.row.was) {
		return
	}
	const fix = "Make sure that this is meant, or enter a new password."
	known := map[string]bool{}
	for _, server := range c.directory(c.live, serversKey).Items() {
		known[strings.ToLower(hostOf(server))] = true
	}
	for _, server := range c.directory(c.view, serversKey).Items() {
		host := hostOf(server)
		if host != "" && !known[strings.ToLower(host)] {
			c.warn("The stored password will be sent to a new server, "+host+".", fix)
		}
	}
	if !c.directory(c.view, "bind_dn").Equal(c.directory(c.live, "bind_dn")) {
		c.warn("The stored password will be sent with another bind name.", fix)
	}
}

func anonymousRule(c *check) {
	if c.row.Value.text != "anonymous" {
		return
	}
	if c.directory(c.view, "schema").selection() == "ad" {
		c.warn("Active Directory normally refuses anonymous searches.", "Bind with a service account.")
	}
	// An appliance that holds an anonymous bind has shown that it takes one.
	if c.resource == SettingsResource && c.directory(c.live, "bind_dn").kind != KindNull {
		c.warn("Firmware 6 may refuse an anonymous bind: its guide asks for a bind name and password.",
			"If it does, bind with a service account.")
	}
}

func attributeRule(c *check) {
	if !attributeName.MatchString(c.row.Value.text) {
		c.warn("LDAP names consist of letters, digits and hyphens.",
			"Check the spelling against the directory's schema.")
	}
}

func portPairRule(c *check) {
	port, _ := c.row.Value.integer()
	encryption := c.encryption()
	known := slices.Contains([]string{"disabled", "ssl", "starttls"}, encryption)
	if known && port != pairedPort(port, encryption) {
		c.warn(fmt.Sprintf("Port %d does not usually go with this encryption.", port),
			fmt.Sprintf("Use TLS with port %d, or STARTTLS with port %d.",
				pairedPort(port, "ssl"), pairedPort(port, "starttls")))
	}
}

func certificateNameRule(c *check) {
	host := c.row.Value.child(hostValueKey).text
	checked := c.directory(c.view, "encryption", "server_certificate_check", "enabled").True()
	if !checked || !hostName().MatchString(host) {
		return
	}
	if c.row.Value.selection() == "ip" || !strings.Contains(host, ".") && host != "localhost" {
		c.warn("The server's certificate must have exactly this address as its Common Name.",
			"Use the full host name that is on the certificate.")
	}
}

func encryptionRule(c *check) {
	fix := "Choose TLS or STARTTLS."
	if c.row.Control == ControlFixed {
		fix = "Copy a server that has TLS, or turn it on in the web interface."
	}
	if c.row.Value.text == "disabled" {
		c.warn("The bind is not encrypted: passwords cross the network readable by anyone on the way.", fix)
	}
}

func certificateCheckRule(c *check) {
	if !c.row.Value.True() {
		c.warn("The certificate is not checked: anyone who poses as the server gets the passwords.",
			"Turn the check on and give the CA certificate.")
	}
}

func nestedGroupsRule(c *check) {
	if c.row.Value.True() {
		c.warn("They are slow in a large directory, and can make logins time out.",
			"Turn them off if that happens.")
	}
}

func membershipRule(c *check) {
	schema := c.directory(c.view, "schema")
	byMemberOf := schema.Get("memberof_check", "enabled").True()
	byGroupType := len(schema.child("user_dn_in_groups").items) > 0
	if c.row.Value.True() || byMemberOf || byGroupType {
		return
	}
	cause := "Every way of finding groups is off, so nobody from the directory will have a privilege."
	if schema.selection() == "ad" {
		cause = "Every way of finding groups is off, so only a user's primary group will count."
	}
	c.warn(cause, "Turn on member lists or the memberOf check.")
}
