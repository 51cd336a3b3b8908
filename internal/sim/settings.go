package sim

import (
	"math"
	"net/netip"
	"reflect"
	"regexp"
	"strings"
)

const (
	protocolField = "authentication_protocol"
	caField       = "server_certificate_ca"

	// These fields are made up. They stand for whatever later firmware adds; see Switches.UnknownFields.
	madeUpTopField   = "made_up_banner"
	madeUpLocalField = "made_up_local_limit"
	madeUpLDAPField  = "made_up_ldap_timeout"
)

// hostPattern allows underscores, for SRV names.
var hostPattern = regexp.MustCompile(`^([\pL\pN_-]{1,63}\.)*[\pL\pN_-]{1,63}\.?$`)

func (sw Switches) checkSettings(body *node) {
	method := sw.checkMethod(body.field("method"))
	backend := body.field("backend")
	switch backend.selection("local", "ldap") {
	case "local":
		checkPasswordRules(backend, method)
		sw.checkMadeUp(backend, madeUpLocalField, "backend")
	case "ldap":
		sw.checkLDAP(backend)
		sw.checkMadeUp(backend, madeUpLDAPField, "backend")
	}
	body.field("require_commitlog").boolean()
	sw.checkMadeUp(body, madeUpTopField)
}

// checkMadeUp demands the field if the previous body has it under the keys at, and else tolerates it.
func (sw Switches) checkMadeUp(parent *node, field string, at ...string) {
	if sw.UnknownFields && (parent.has(field) || lookup[object](parent.previous, at...)[field] != nil) {
		parent.field(field)
	}
}

func (sw Switches) checkMethod(method *node) (selection string) {
	selection = method.selection("passwd", "radius", "x509")
	switch selection {
	case "radius":
		for _, server := range method.field("servers").list(1) {
			checkEndpoint(server, "address")
			server.field("shared_secret").key()
			if sw.ProtocolOnServers {
				checkProtocol(server)
			}
		}
		if !sw.ProtocolOnServers {
			checkProtocol(method)
		}
	case "x509":
		method.field("admin_fallback").boolean()
		method.field("trusted_ca").key()
		nameField := sw.nameField()
		if method.has("dn") && !method.has(nameField) && !sw.NameFieldDNRefused {
			nameField = "dn" // The vendor's example writes this, and its sample reply has the other.
		}
		method.field(nameField).text()
	}
	return selection
}

func checkProtocol(parent *node) {
	if parent.has(protocolField) {
		parent.field(protocolField).oneOf("pap", "chap")
	}
}

func checkEndpoint(server *node, hostField string) {
	host := server.field(hostField)
	selection := host.selection("ip", "fqdn")
	value := host.field("value")
	text := value.text()
	if selection == "ip" {
		if addr, err := netip.ParseAddr(text); err != nil || !addr.Is4() {
			value.refuse("must be an IPv4 address")
		}
	} else if !hostPattern.MatchString(text) || strings.Trim(text, "0123456789.") == "" {
		value.refuse("must be a domain name")
	}
	server.field("port").integer(1, math.MaxUint16)
}

func checkPasswordRules(backend *node, method string) {
	offUnlessPassword := func(rule *node, on bool, off string) {
		if on && method != "passwd" {
			rule.refuse("must be %s when the method is %s", off, method)
		}
	}
	rule := backend.field("cracklib_enabled")
	offUnlessPassword(rule, rule.boolean(), "false")
	rule = backend.field("expiration_days")
	offUnlessPassword(rule, rule.integer(0, 365) != 0, "0")
	rule = backend.field("minimum_password_strength")
	offUnlessPassword(rule, rule.oneOf("disabled", "good", "strong") != "disabled", "disabled")
	rule = backend.field("remember_previous_passwords")
	offUnlessPassword(rule, rule.integer(0, math.MaxInt64) != 0, "0")
}

// checkDirectory checks all of an LDAP backend but its encryption.
func (sw Switches) checkDirectory(backend *node) {
	for _, server := range backend.field("servers").list(1) {
		checkEndpoint(server, "host")
	}
	backend.field("user_base_dn").text()
	backend.field("group_base_dn").text()
	name, password := backend.field("bind_dn"), backend.field("bind_password")
	if name.value != nil || password.value != nil {
		name.text()
		password.key()
	}
	sw.checkSchema(backend.field("schema"))
}

func (sw Switches) checkLDAP(backend *node) {
	sw.checkDirectory(backend)
	encryption := backend.field("encryption")
	if encryption.selection("disabled", "ssl", "starttls") == "disabled" {
		return
	}
	verify := encryption.field("server_certificate_check")
	if sw.CASummaryWritable {
		restoreCA(verify)
	}
	sw.checkSubField(verify, caField, false, (*node).certificates)
	sw.checkSubField(encryption.field("client_authentication"), "x509_identity", false, (*node).key)
}

func (sw Switches) checkSchema(schema *node) {
	text := func(n *node) { n.text() }
	selection := schema.selection("ad", "posix")
	membership, memberOf := schema.field("membership_check"), schema.field("memberof_check")
	sw.checkSubField(memberOf, "memberof_user_attribute", false, text)
	if selection == "ad" {
		sw.checkSubField(membership, "nested_groups", true, func(n *node) { n.boolean() })
	} else {
		schema.field("username_attribute").text()
		sw.checkSubField(membership, "member_uid_attribute", true, (*node).textOrNull)
		sw.checkSubField(memberOf, "memberof_group_objectclass", true, text)
	}
	for _, pair := range schema.field("user_dn_in_groups").list(0) {
		pair.field("object_class").text()
		pair.field("attribute").text()
	}
}

// checkSubField checks a field beside "enabled". bySchema marks those that the vendor's table
// requires by the schema alone, without saying whether the check must be on.
func (sw Switches) checkSubField(parent *node, field string, bySchema bool, check func(*node)) {
	switch {
	case parent.field("enabled").boolean(), bySchema && sw.OffFieldsRequired:
		check(parent.field(field))
	case parent.has(field) && sw.OffFieldsForbidden:
		parent.field(field).refuse("must be omitted while enabled is false")
	case parent.has(field):
		check(parent.field(field))
	}
}

func certificateCheck(settings any) object {
	return lookup[object](settings, "backend", "encryption", "server_certificate_check")
}

// restoreCA swaps the summary of the stored CA for the CA itself.
func restoreCA(verify *node) {
	stored := lookup[string](certificateCheck(verify.previous), caField)
	sent := lookup[object](verify.value, caField)
	if sent != nil && reflect.DeepEqual(sent, summary(stored)) {
		lookup[object](verify.value)[caField] = stored
	}
}

func (sw Switches) presentSettings(body object) {
	method := lookup[object](body, "method")
	if sw.EchoPAP && method["selection"] == "radius" {
		sw.fillProtocol(method)
	}
	verify := certificateCheck(body)
	if verify[caField] == nil {
		return
	}
	if !sw.summarizesCA() {
		verify[caField] = sw.presentCertificate(verify[caField])
		return
	}
	brief := summary(lookup[string](verify, caField))
	if brief != nil {
		if sw.CASummaryWithPEM {
			brief["pem"] = verify[caField]
		}
		verify[caField] = brief
	}
}

// fillProtocol writes "pap" wherever a RADIUS method omits its protocol.
func (sw Switches) fillProtocol(method object) {
	holders := []any{method}
	if sw.ProtocolOnServers {
		holders = lookup[[]any](method, "servers")
	}
	for _, holder := range holders {
		if fields, ok := holder.(object); ok && fields[protocolField] == nil {
			fields[protocolField] = "pap"
		}
	}
}
