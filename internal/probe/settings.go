package probe

import (
	"cmp"
	"crypto/x509"

	"github.com/spsauth/spsauth/model"
)

const (
	encryptionNone     = "disabled"
	encryptionTLS      = "ssl"
	encryptionStartTLS = "starttls"

	ldapPort  = "389"
	ldapsPort = "636"
)

// directory is an LDAP backend.
type directory struct {
	servers      []endpoint
	security     security
	anonymous    bool
	bindName     string
	bindPassword model.Secret // empty if it is stored or has yet to be typed
	userBase     string
	groupBase    string
	schema       schema
}

// security is how a connection to a directory is protected.
type security struct {
	encryption  string // empty if it goes by the port
	verify      bool
	authorities []*x509.Certificate
	mutual      bool
	identity    model.Value
}

func (s security) on(port string) string {
	if port == ldapsPort {
		return cmp.Or(s.encryption, encryptionTLS)
	}
	return cmp.Or(s.encryption, encryptionStartTLS)
}

// schema is how users and their groups are found. An empty attribute turns its rule off.
type schema struct {
	activeDirectory bool
	nameAttribute   string
	memberLists     bool
	nested          bool
	memberUID       string
	memberOf        string
	memberOfClass   string
	groupTypes      []groupType
}

// groupType is a class of group that lists its members by DN.
type groupType struct{ class, attribute string }

func isLDAPServer(settings model.Value) bool {
	return !settings.Get("backend").Exists() && settings.Get("servers").Exists()
}

// directoryOf reads the LDAP backend of the settings, if they have one. The authorities serve a
// body of aaa/ldap_servers whose encryption has an unknown shape.
func directoryOf(settings model.Value, authorities []*x509.Certificate) (directory, bool) {
	body := settings
	if model.LoginOf(settings).Directory {
		body, authorities = settings.Get("backend"), nil
	} else if !isLDAPServer(settings) {
		return directory{}, false
	}
	name, password := body.Get("bind_dn"), body.Get("bind_password")
	d := directory{
		security:  securityOf(body.Get("encryption"), authorities),
		anonymous: name.Kind() <= model.KindNull && password.Kind() <= model.KindNull,
		bindName:  textOf(name), bindPassword: password.Secret(),
		userBase: textOf(body.Get("user_base_dn")), groupBase: textOf(body.Get("group_base_dn")),
		schema: schemaOf(body.Get("schema")),
	}
	for _, server := range body.Get("servers").Items() {
		d.servers = append(d.servers, endpointOf(server, "host"))
	}
	return d, true
}

func textOf(v model.Value) string {
	if v.Kind() != model.KindText {
		return ""
	}
	return v.Text()
}

func endpointOf(server model.Value, hostKey string) endpoint {
	return endpoint{cmp.Or(textOf(server.Get(hostKey, "value")), textOf(server.Get(hostKey))), server.Get("port").Text()}
}

func securityOf(v model.Value, authorities []*x509.Certificate) security {
	check, client := v.Get("server_certificate_check"), v.Get("client_authentication")
	switch selection := v.Get("selection").Text(); {
	case selection == encryptionNone:
		return security{encryption: selection}
	case selection != encryptionTLS && selection != encryptionStartTLS, check.Get("enabled").Kind() != model.KindBool:
		return security{verify: true, authorities: authorities}
	default:
		if own := model.Certificates(check.Get("server_certificate_ca")); len(own) > 0 {
			authorities = own
		}
		return security{selection, check.Get("enabled").True(), authorities, client.Get("enabled").True(), client.Get("x509_identity")}
	}
}

func schemaOf(v model.Value) schema {
	members, memberOf := v.Get("membership_check"), v.Get("memberof_check")
	s := schema{
		activeDirectory: v.Get("selection").Text() == "ad",
		nameAttribute:   cmp.Or(textOf(v.Get("username_attribute")), "uid"),
		memberLists:     members.Get("enabled").True(),
		nested:          members.Get("nested_groups").True(),
		memberUID:       textOf(members.Get("member_uid_attribute")),
	}
	if memberOf.Get("enabled").True() {
		s.memberOf, s.memberOfClass = textOf(memberOf.Get("memberof_user_attribute")), textOf(memberOf.Get("memberof_group_objectclass"))
	}
	for _, item := range v.Get("user_dn_in_groups").Items() {
		s.groupTypes = append(s.groupTypes, groupType{textOf(item.Get("object_class")), textOf(item.Get("attribute"))})
	}
	return s
}

// radiusServer is one server of the RADIUS method.
type radiusServer struct {
	endpoint
	secret model.Secret // empty if it is stored or has yet to be typed
	chap   bool
}

func radiusServersOf(settings model.Value) []radiusServer {
	const protocol = "authentication_protocol"
	var servers []radiusServer
	for _, server := range settings.Get("method", "servers").Items() {
		chap := cmp.Or(textOf(server.Get(protocol)), textOf(settings.Get("method", protocol))) == "chap"
		servers = append(servers, radiusServer{endpointOf(server, "address"), server.Get("shared_secret").Secret(), chap})
	}
	return servers
}
