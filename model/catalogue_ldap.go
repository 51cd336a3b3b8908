package model

import "slices"

const (
	ldapPort  = 389
	ldapsPort = 636

	// bindModeKey belongs to the form alone: the API says "anonymous" with two nulls.
	bindModeKey = "~bind"
)

func usualPort(encryption string) int {
	if encryption == "ssl" {
		return ldapsPort
	}
	return ldapPort
}

// directoryFields is the catalogue of an LDAP directory whose fields are in the object at base.
func directoryFields(base Path) []field {
	at := func(dotted string) Path { return base.Child(parsePath(dotted)...) }
	return slices.Concat(
		[]field{
			{
				path: at("schema.selection"), control: ControlChoice, label: "Directory type", initial: Text("ad"),
				choices: options("ad", "Active Directory", "posix", "POSIX"),
				help:    "Active Directory, or POSIX for OpenLDAP and most other directories.",
			},
			{
				path: at(serversKey), control: ControlList, label: "Server", required: true,
				help: "The LDAP servers, which are tried in this order.", rules: []rule{distinctServers("host")},
			},
			{
				path: at("servers.*.host"), control: ControlHost, label: "Address", initial: Host(""),
				help: "The LDAP server's full host name or IPv4 address.", rules: []rule{hostRule, certificateNameRule},
			},
			{
				path: at("servers.*.port"), control: ControlNumber, label: "Port", depth: 1, initial: integer(ldapsPort),
				help:  "The server's TCP port: usually 636 with TLS, otherwise 389.",
				rules: []rule{portRule("LDAP usually uses 636 with TLS, otherwise 389."), portPairRule},
			},
			{
				path: at("encryption.selection"), control: ControlChoice, label: "Encryption", initial: Text("ssl"),
				choices: options("disabled", "None", "ssl", "TLS", "starttls", "STARTTLS"), rules: []rule{encryptionRule},
				help: "How passwords are protected between the appliance and the directory.",
			},
		},
		variant("", []condition{is(at("encryption.selection"), "ssl", "starttls")}, tlsFields(at)...),
		bindFields(at),
		variant(sectionMembership, nil, membershipFields(at)...),
	)
}

func tlsFields(at func(string) Path) []field {
	check, mutual := at("encryption.server_certificate_check.enabled"), at("encryption.client_authentication.enabled")
	return []field{
		{
			path: check, control: ControlChoice, choices: toggle(), label: "Check certificate", depth: 1, initial: Bool(true),
			help: "Whether the appliance makes sure that it talks to the real server.", rules: []rule{certificateCheckRule},
		},
		{
			path: check.parent().Child("server_certificate_ca"), control: ControlCertificates, label: "CA certificate", depth: 1,
			while: []condition{is(check, "true")}, initial: Text(""), rules: []rule{authorityRule},
			help: "The CA that issued the server's certificate, with any above it.",
		},
		{
			path: mutual, control: ControlChoice, choices: toggle(), label: "Mutual TLS", depth: 1, initial: Bool(false),
			help: "Whether the appliance shows the server a certificate of its own.",
		},
		{
			path: mutual.parent().Child("x509_identity"), control: ControlIdentity, label: "Client certificate", depth: 1,
			while: []condition{is(mutual, "true")}, collection: X509Collection, initial: Text(""), rules: []rule{identityRule},
			help: "The certificate and private key that the appliance shows the server.",
		},
	}
}

func bindFields(at func(string) Path) []field {
	named := []condition{is(at(bindModeKey), "account")}
	return []field{
		{
			path: at(bindModeKey), control: ControlChoice, label: "Bind", initial: Text("account"),
			choices: options("account", "With an account", "anonymous", "Anonymous"), rules: []rule{anonymousRule},
			help: "How the appliance logs in to the directory to look users up.",
			derive: func(doc Value) Value {
				if doc.Get(at("bind_dn")...).kind == KindNull && doc.Get(at("bind_password")...).kind == KindNull {
					return Text("anonymous")
				}
				return Text("account")
			},
		},
		{
			path: at("bind_dn"), control: ControlText, label: "Bind name", depth: 1, while: named,
			initial: Text(""), forced: Null(), rules: []rule{bindNameRule},
			help: "A service account's DN; Active Directory also takes name@domain.",
		},
		{
			path: at("bind_password"), control: ControlSecret, label: "Bind password", depth: 1, while: named,
			collection: PasswordsCollection, initial: Text(""), forced: Null(), rules: []rule{secretRule, bindPasswordRule},
			help: "The service account's password.",
		},
		{
			path: at("user_base_dn"), control: ControlText, label: "User base DN", initial: Text(""), rules: []rule{baseDNRule},
			help: "Where users are searched for, such as ou=People,dc=example,dc=com.",
		},
		{
			path: at("group_base_dn"), control: ControlText, label: "Group base DN", initial: Text(""), rules: []rule{baseDNRule},
			help: "Where groups are searched for. It may be the same as the user base.",
		},
	}
}

func membershipFields(at func(string) Path) []field {
	ad, posix := []condition{is(at("schema.selection"), "ad")}, []condition{is(at("schema.selection"), "posix")}
	members, memberOf := at("schema.membership_check.enabled"), at("schema.memberof_check.enabled")
	byMembers, byMemberOf := []condition{is(members, "true")}, []condition{is(memberOf, "true")}
	name := []rule{attributeRule}
	return []field{
		{
			path: at("schema.username_attribute"), control: ControlText, section: sectionBackend, label: "Name attribute",
			when: posix, initial: Text("uid"), rules: name,
			help: "The attribute of a user that holds the login name, usually uid.",
		},
		{
			path: members, control: ControlChoice, choices: toggle(), label: "Member lists", initial: Bool(true),
			help: "Whether groups that list the user as a member count (membership check).", rules: []rule{membershipRule},
		},
		{
			path: members.parent().Child("nested_groups"), control: ControlChoice, choices: toggle(), label: "Nested groups", depth: 1,
			when: ad, while: byMembers, keptOff: true, initial: Bool(false), rules: []rule{nestedGroupsRule},
			help: "Whether members of a group inside a group count too.",
		},
		{
			path: members.parent().Child("member_uid_attribute"), control: ControlText, label: "Member attribute", depth: 1,
			when: posix, while: byMembers, keptOff: true, nullable: true, initial: Text("memberUid"), rules: name,
			help: "The posixGroup attribute with members' names, usually memberUid. Optional.",
		},
		{
			path: memberOf, control: ControlChoice, choices: toggle(), label: "memberOf check", initial: Bool(true),
			help: "Whether groups that are named in the user's own entry count.",
		},
		{
			path: memberOf.parent().Child("memberof_user_attribute"), control: ControlText, label: "User attribute", depth: 1,
			while: byMemberOf, initial: Text("memberOf"), rules: name,
			help: "The attribute of a user that lists their groups' DNs, usually memberOf.",
		},
		{
			path: memberOf.parent().Child("memberof_group_objectclass"), control: ControlText, label: "Group class", depth: 1,
			when: posix, while: byMemberOf, keptOff: true, initial: Text("groupOfNames"), rules: name,
			help: "The objectClass that those groups have, such as groupOfNames.",
		},
		{
			path: at("schema.user_dn_in_groups"), control: ControlList, label: "Group type",
			help: "Further kinds of group, which list their members by DN.",
		},
		{
			path: at("schema.user_dn_in_groups.*.object_class"), control: ControlText, label: "Object class",
			initial: Text(""), rules: name,
			help: "The objectClass of groups that list members by DN, such as groupOfNames.",
		},
		{
			path: at("schema.user_dn_in_groups.*.attribute"), control: ControlText, label: "Attribute", depth: 1,
			initial: Text(""), rules: name,
			help: "The attribute of those groups that holds the DNs, such as member.",
		},
	}
}
