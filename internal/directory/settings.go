// Package directory is a client of the LDAP directory that an appliance's settings name. It
// connects, encrypts and binds as the settings say, and finds users and their groups by the rules
// that SPS documents.
//
// Every error is a *[Problem]. Errors and results may hold a server's own text, which the caller
// has to make printable.
package directory

import (
	"cmp"
	"crypto/x509"

	"github.com/spsauth/spsauth/model"
)

// The kinds of encryption, as the settings spell them.
const (
	Unencrypted = "disabled"
	TLS         = "ssl"
	StartTLS    = "starttls"
)

// The usual ports, and those of Active Directory's global catalogue.
const (
	PlainPort = "389"
	TLSPort   = "636"

	CataloguePlainPort = "3268"
	CatalogueTLSPort   = "3269"
)

// Settings describe a directory.
type Settings struct {
	Servers   []Endpoint
	Security  Security
	Account   Account
	UserBase  string
	GroupBase string
	Schema    Schema
}

// Account is who a connection binds as in order to search.
type Account struct {
	Anonymous bool
	Name      string
	Password  model.Secret // empty if it is stored or has yet to be typed
}

// Security is how a connection is protected.
type Security struct {
	Encryption string // empty if it goes by the port
	Verify     bool
	CAs        []*x509.Certificate
	Mutual     bool
	Identity   model.Value // the client certificate and its key
}

// EncryptionOn returns the encryption to use on a port.
func (s Security) EncryptionOn(port string) string {
	if port == TLSPort || port == CatalogueTLSPort {
		return cmp.Or(s.Encryption, TLS)
	}
	return cmp.Or(s.Encryption, StartTLS)
}

// Schema is how users and their groups are found. An empty attribute turns its rule off.
type Schema struct {
	ActiveDirectory bool
	NameAttribute   string // POSIX only
	MemberLists     bool
	Nested          bool   // Active Directory only
	MemberUID       string // POSIX only
	MemberOf        string
	MemberOfClass   string // POSIX only
	GroupTypes      []GroupType
}

// GroupType is a class of group that lists its members by DN in an attribute.
type GroupType struct{ Class, Attribute string }

// IsServerBody reports whether a document is a body of aaa/ldap_servers.
func IsServerBody(doc model.Value) bool {
	return !doc.Get("backend").Exists() && doc.Get("servers").Exists()
}

// SettingsOf reads the LDAP backend of aaa/settings, or a body of aaa/ldap_servers. It reports false
// for any other document. fallbackCAs serve only a body of aaa/ldap_servers whose own CA cannot be read.
func SettingsOf(doc model.Value, fallbackCAs []*x509.Certificate) (Settings, bool) {
	switch {
	case model.LoginOf(doc).Directory:
		return readSettings(doc.Get("backend"), nil), true
	case IsServerBody(doc):
		return readSettings(doc, fallbackCAs), true
	}
	return Settings{}, false
}

func readSettings(body model.Value, fallbackCAs []*x509.Certificate) Settings {
	name, password := body.Get("bind_dn"), body.Get("bind_password")
	s := Settings{
		Security: readSecurity(body.Get("encryption"), fallbackCAs),
		Account: Account{
			Anonymous: isUnset(name) && isUnset(password),
			Name:      textOf(name),
			Password:  password.Secret(),
		},
		UserBase:  textOf(body.Get("user_base_dn")),
		GroupBase: textOf(body.Get("group_base_dn")),
		Schema:    readSchema(body.Get("schema")),
	}
	for _, server := range body.Get("servers").Items() {
		s.Servers = append(s.Servers, EndpointOf(server.Get("host"), server.Get("port")))
	}
	return s
}

// EndpointOf reads a server of the settings. Its host is an object with a value, or plain text.
func EndpointOf(host, port model.Value) Endpoint {
	return Endpoint{Host: cmp.Or(textOf(host.Get("value")), textOf(host)), Port: port.Text()}
}

func readSecurity(encryption model.Value, fallbackCAs []*x509.Certificate) Security {
	selection := encryption.Get("selection").Text()
	if selection == Unencrypted {
		return Security{Encryption: Unencrypted}
	}
	check := encryption.Get("server_certificate_check")
	knownShape := (selection == TLS || selection == StartTLS) && check.Get("enabled").Kind() == model.KindBool
	if !knownShape {
		return Security{Verify: true, CAs: fallbackCAs}
	}
	client := encryption.Get("client_authentication")
	s := Security{
		Encryption: selection,
		Verify:     check.Get("enabled").True(),
		CAs:        model.Certificates(check.Get("server_certificate_ca")),
		Mutual:     client.Get("enabled").True(),
		Identity:   client.Get("x509_identity"),
	}
	if len(s.CAs) == 0 {
		s.CAs = fallbackCAs
	}
	return s
}

func readSchema(v model.Value) Schema {
	members, memberOf := v.Get("membership_check"), v.Get("memberof_check")
	s := Schema{
		ActiveDirectory: v.Get("selection").Text() == "ad",
		NameAttribute:   cmp.Or(textOf(v.Get("username_attribute")), "uid"),
		MemberLists:     members.Get("enabled").True(),
		Nested:          members.Get("nested_groups").True(),
		MemberUID:       textOf(members.Get("member_uid_attribute")),
	}
	if memberOf.Get("enabled").True() {
		s.MemberOf = textOf(memberOf.Get("memberof_user_attribute"))
		s.MemberOfClass = textOf(memberOf.Get("memberof_group_objectclass"))
	}
	for _, item := range v.Get("user_dn_in_groups").Items() {
		s.GroupTypes = append(s.GroupTypes, GroupType{textOf(item.Get("object_class")), textOf(item.Get("attribute"))})
	}
	return s
}

func isUnset(v model.Value) bool { return !v.Exists() || v.Kind() == model.KindNull }

// textOf is empty for a value of any other kind than text.
func textOf(v model.Value) string {
	if v.Kind() != model.KindText {
		return ""
	}
	return v.Text()
}
