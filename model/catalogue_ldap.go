package model

import "slices"

const (
	ldapPort  = 389
	ldapsPort = 636

	// The ports of Active Directory's global catalogue.
	cataloguePort    = 3268
	catalogueTLSPort = 3269

	// bindModeKey belongs to the form alone: the API says "anonymous" with two nulls.
	bindModeKey = "~bind"
)

func usualPort(encryption string) int {
	if encryption == "ssl" {
		return ldapsPort
	}
	return ldapPort
}

func isTLSPort(port int) bool   { return port == ldapsPort || port == catalogueTLSPort }
func isPlainPort(port int) bool { return port == ldapPort || port == cataloguePort }

// pairedPort returns the port of the same service that goes with an encryption. An unusual port stays.
func pairedPort(port int, encryption string) int {
	switch port {
	case ldapPort, ldapsPort:
		return usualPort(encryption)
	case cataloguePort, catalogueTLSPort:
		if encryption == "ssl" {
			return catalogueTLSPort
		}
		return cataloguePort
	}
	return port
}

// directoryFields is the catalogue of an LDAP directory whose fields are in the object at base.
func directoryFields(base Path) []field {
	at := func(dotted string) Path { return base.Child(parsePath(dotted)...) }
	return slices.Concat(
		[]field{
			{
				path:     at("schema.selection"),
				control:  ControlChoice,
				label:    "Directory type",
				help:     "Active Directory, or POSIX for OpenLDAP and most other directories.",
				initial:  Text("ad"),
				required: true,
				choices:  options("ad", "Active Directory", "posix", "POSIX"),
			},
			{
				path:       at(serversKey),
				control:    ControlList,
				label:      "Server",
				help:       "The LDAP servers, which are tried in this order.",
				required:   true,
				needsEntry: true,
				rules:      []rule{distinctServers("host")},
			},
			{
				path:     at("servers.*.host"),
				control:  ControlHost,
				label:    "Address",
				help:     "The LDAP server's full host name or IPv4 address.",
				example:  "ldap.example.com",
				initial:  Host(""),
				required: true,
				rules:    []rule{hostRule, certificateNameRule},
			},
			{
				path:     at("servers.*.port"),
				control:  ControlNumber,
				label:    "Port",
				help:     "The server's TCP port: usually 636 with TLS, otherwise 389.",
				depth:    1,
				initial:  integer(ldapsPort),
				required: true,
				rules:    []rule{portRule("LDAP usually uses 636 with TLS, otherwise 389."), portPairRule},
			},
			{
				path:     at("encryption.selection"),
				control:  ControlChoice,
				label:    "Encryption",
				help:     "How passwords are protected between the appliance and the directory.",
				initial:  Text("ssl"),
				required: true,
				choices:  options("disabled", "None", "ssl", "TLS", "starttls", "STARTTLS"),
				rules:    []rule{encryptionRule},
			},
		},
		variant("", []condition{is(at("encryption.selection"), "ssl", "starttls")}, tlsFields(at)...),
		bindFields(at),
		variant(sectionMembership, nil, membershipFields(at)...),
	)
}

func tlsFields(at func(string) Path) []field {
	check := at("encryption.server_certificate_check.enabled")
	mutual := at("encryption.client_authentication.enabled")
	return []field{
		{
			path:     check,
			control:  ControlChoice,
			label:    "Check certificate",
			help:     "Whether the appliance makes sure that it talks to the real server.",
			depth:    1,
			initial:  Bool(true),
			required: true,
			choices:  toggle(),
			rules:    []rule{certificateCheckRule},
		},
		{
			path:     check.parent().Child("server_certificate_ca"),
			control:  ControlCertificates,
			label:    "CA certificate",
			help:     "The CA that issued the server's certificate, and any CAs above it.",
			depth:    1,
			initial:  Text(""),
			required: true,
			rules:    []rule{authorityRule},
			while:    []condition{is(check, "true")},
		},
		{
			path:     mutual,
			control:  ControlChoice,
			label:    "Mutual TLS",
			help:     "Whether the appliance shows the server a certificate of its own.",
			depth:    1,
			initial:  Bool(false),
			required: true,
			choices:  toggle(),
		},
		{
			path:       mutual.parent().Child("x509_identity"),
			control:    ControlIdentity,
			label:      "Client certificate",
			help:       "The certificate and private key that the appliance shows the server.",
			depth:      1,
			initial:    Text(""),
			required:   true,
			collection: X509Collection,
			rules:      []rule{identityRule},
			while:      []condition{is(mutual, "true")},
		},
	}
}

func bindFields(at func(string) Path) []field {
	named := []condition{is(at(bindModeKey), "account")}
	return []field{
		{
			path:    at(bindModeKey),
			control: ControlChoice,
			label:   "Bind",
			help:    "How the appliance logs in to the directory to look users up.",
			initial: Text("account"),
			choices: options("account", "With an account", "anonymous", "Anonymous"),
			rules:   []rule{anonymousRule},
			derive: func(doc Value) Value {
				if doc.Get(at("bind_dn")...).kind == KindNull && doc.Get(at("bind_password")...).kind == KindNull {
					return Text("anonymous")
				}
				return Text("account")
			},
		},
		{
			path:     at("bind_dn"),
			control:  ControlText,
			label:    "Bind name",
			help:     "A service account's DN; Active Directory also takes name@domain.",
			example:  "cn=sps,ou=Services,dc=example,dc=com",
			depth:    1,
			initial:  Text(""),
			required: true,
			rules:    []rule{bindNameRule},
			while:    named,
			forced:   Null(),
		},
		{
			path:       at("bind_password"),
			control:    ControlSecret,
			label:      "Bind password",
			help:       "The service account's password.",
			depth:      1,
			initial:    Text(""),
			required:   true,
			collection: PasswordsCollection,
			rules:      []rule{secretRule, bindPasswordRule},
			while:      named,
			forced:     Null(),
		},
		{
			path:     at("user_base_dn"),
			control:  ControlText,
			label:    "User base DN",
			help:     "Where users are searched for, such as ou=People,dc=example,dc=com.",
			example:  "ou=People,dc=example,dc=com",
			initial:  Text(""),
			required: true,
			rules:    []rule{baseDNRule},
		},
		{
			path:     at("group_base_dn"),
			control:  ControlText,
			label:    "Group base DN",
			help:     "Where groups are searched for. It may be the same as the user base.",
			example:  "ou=Groups,dc=example,dc=com",
			initial:  Text(""),
			required: true,
			rules:    []rule{baseDNRule},
		},
	}
}

func membershipFields(at func(string) Path) []field {
	ad := []condition{is(at("schema.selection"), "ad")}
	posix := []condition{is(at("schema.selection"), "posix")}
	members := at("schema.membership_check.enabled")
	memberOf := at("schema.memberof_check.enabled")
	byMembers := []condition{is(members, "true")}
	byMemberOf := []condition{is(memberOf, "true")}
	name := []rule{attributeRule}
	return []field{
		{
			path:     at("schema.username_attribute"),
			control:  ControlText,
			section:  sectionBackend,
			label:    "Name attribute",
			help:     "The attribute of a user that holds the login name, usually uid.",
			initial:  Text("uid"),
			required: true,
			rules:    name,
			when:     posix,
		},
		{
			path:     members,
			control:  ControlChoice,
			label:    "Member lists",
			help:     "Whether to find a user's groups by their member lists (membership check).",
			initial:  Bool(true),
			required: true,
			choices:  toggle(),
			rules:    []rule{membershipRule},
		},
		{
			path:     members.parent().Child("nested_groups"),
			control:  ControlChoice,
			label:    "Nested groups",
			help:     "Whether a group also includes the members of the groups inside it.",
			depth:    1,
			initial:  Bool(false),
			required: true,
			choices:  toggle(),
			rules:    []rule{nestedGroupsRule},
			when:     ad,
			while:    byMembers,
			keptOff:  true,
		},
		{
			path:     members.parent().Child("member_uid_attribute"),
			control:  ControlText,
			label:    "Member attribute",
			help:     "The posixGroup attribute with members' names, usually memberUid. Optional.",
			depth:    1,
			initial:  Text("memberUid"),
			required: true,
			nullable: true,
			rules:    name,
			when:     posix,
			while:    byMembers,
			keptOff:  true,
		},
		{
			path:     memberOf,
			control:  ControlChoice,
			label:    "memberOf check",
			help:     "Whether to find a user's groups in the user's own entry.",
			initial:  Bool(true),
			required: true,
			choices:  toggle(),
		},
		{
			path:     memberOf.parent().Child("memberof_user_attribute"),
			control:  ControlText,
			label:    "User attribute",
			help:     "The attribute of a user that lists their groups' DNs, usually memberOf.",
			depth:    1,
			initial:  Text("memberOf"),
			required: true,
			rules:    name,
			while:    byMemberOf,
		},
		{
			path:     memberOf.parent().Child("memberof_group_objectclass"),
			control:  ControlText,
			label:    "Group class",
			help:     "The objectClass that those groups have, such as groupOfNames.",
			depth:    1,
			initial:  Text("groupOfNames"),
			required: true,
			rules:    name,
			when:     posix,
			while:    byMemberOf,
			keptOff:  true,
		},
		{
			path:     at("schema.user_dn_in_groups"),
			control:  ControlList,
			label:    "Group type",
			help:     "Other kinds of group, which list their members by DN.",
			required: true,
		},
		{
			path:     at("schema.user_dn_in_groups.*.object_class"),
			control:  ControlText,
			label:    "Object class",
			help:     "The objectClass of groups that list members by DN, such as groupOfNames.",
			example:  "groupOfNames",
			initial:  Text(""),
			required: true,
			rules:    name,
		},
		{
			path:     at("schema.user_dn_in_groups.*.attribute"),
			control:  ControlText,
			label:    "Attribute",
			help:     "The attribute of those groups that holds the DNs, such as member.",
			example:  "member",
			depth:    1,
			initial:  Text(""),
			required: true,
			rules:    name,
		},
	}
}
