package model

import "slices"

const (
	sectionMethod     = "Authentication"
	sectionBackend    = "User database"
	sectionMembership = "Group membership"
	sectionChanges    = "Configuration changes"
	sectionUnknown    = "Other settings"

	serversKey  = "servers"
	portKey     = "port"
	protocolKey = "authentication_protocol"

	radiusPort = 1812
)

// Places that code outside the catalogue has to know.
var (
	methodSelection  = parsePath("method.selection")
	backendSelection = parsePath("backend.selection")
	radiusServers    = parsePath("method.servers")
	radiusProtocol   = parsePath("method." + protocolKey)
	nameAttribute    = parsePath("method.username_attribute")
	nameDN           = parsePath("method.dn")
	adminFallback    = parsePath("method.admin_fallback")
	requireCommitlog = parsePath("require_commitlog")
)

// settingsFields is the catalogue of aaa/settings on firmware 6.
func settingsFields() []field {
	return slices.Concat(
		variant(sectionMethod, nil, field{
			path: methodSelection, control: ControlChoice, label: "Method", initial: Text("passwd"),
			choices: options("passwd", "Password", "radius", "RADIUS", "x509", "X.509 certificate"),
			help:    "How people prove who they are when they log in to the appliance.",
		}),
		variant(sectionMethod, []condition{is(methodSelection, "radius")}, radiusFields()...),
		variant(sectionMethod, []condition{is(methodSelection, "x509")}, x509Fields()...),
		variant(sectionBackend, nil, field{
			path: backendSelection, control: ControlChoice, label: "Backend", initial: Text("local"),
			choices: options("local", "Local", "ldap", "LDAP"),
			help:    "Where users and their groups are kept: on the appliance, or in a directory.",
		}),
		variant(sectionBackend, []condition{is(backendSelection, "local")}, passwordRuleFields()...),
		variant(sectionBackend, []condition{is(backendSelection, "ldap")}, directoryFields(Path{"backend"})...),
		variant(sectionChanges, nil, field{
			path: requireCommitlog, control: ControlChoice, choices: toggle(), initial: Bool(false),
			label: "Require message",
			help:  "Whether every configuration change must come with a written reason.",
		}),
	)
}

func radiusFields() []field {
	server := radiusServers.Child(anyEntry)
	protocol := field{
		control: ControlChoice, label: "Protocol", choices: options("pap", "PAP", "chap", "CHAP"),
		help:  "How the password travels to the RADIUS server. Most servers expect PAP.",
		rules: []rule{chapRule},
	}
	shared, own := protocol, protocol
	shared.path, shared.implied = radiusProtocol, Text("pap")
	shared.givesWayTo = radiusServers.entry(0).Child(protocolKey)
	own.path, own.ifPresent, own.depth = server.Child(protocolKey), true, 1
	return []field{
		shared,
		{
			path: radiusServers, control: ControlList, label: "Server", required: true,
			help: "The RADIUS servers that check passwords.", rules: []rule{distinctServers("address")},
		},
		{
			path: server.Child("address"), control: ControlHost, label: "Address", initial: Host(""),
			help: "The RADIUS server's host name or IPv4 address.", rules: []rule{hostRule},
		},
		{
			path: server.Child(portKey), control: ControlNumber, label: "Port", depth: 1, initial: integer(radiusPort),
			help: "The UDP port that the server authenticates on, usually 1812.", rules: []rule{portRule("RADIUS usually uses 1812.")},
		},
		{
			path: server.Child("shared_secret"), control: ControlSecret, label: "Shared secret", depth: 1,
			collection: PasswordsCollection, initial: Text(""), rules: []rule{secretRule, radiusSecretRule},
			help: "The secret that this server has on file for the appliance.",
		},
		own,
	}
}

func x509Fields() []field {
	const nameHelp = "The part of a user's certificate that holds their user name."
	return []field{
		{
			path: parsePath("method.trusted_ca"), control: ControlReference, label: "Trusted CA",
			collection: TrustedCACollection, initial: Text(""),
			help: "The appliance's list of CAs whose certificates may log in.",
		},
		{
			path: nameAttribute, control: ControlChoice, label: "Name field", help: nameHelp, givesWayTo: nameDN,
			choices: options("commonName", "Common name", "userid", "User ID", "emailAddress", "E-mail", "userPrincipalName", "UPN"),
			anyText: true, initial: Text("commonName"),
		},
		{
			path: nameDN, control: ControlChoice, label: "Name field", help: nameHelp, ifPresent: true,
			choices: options("CN", "Common name", "UID", "User ID"), anyText: true,
		},
		{
			path: adminFallback, control: ControlChoice, choices: toggle(), label: "Admin fallback", initial: Bool(true),
			help: "Whether admin may still log in with a password when certificates fail.",
		},
	}
}

func passwordRuleFields() []field {
	fields := []field{
		{
			path: parsePath("backend.minimum_password_strength"), control: ControlChoice, label: "Password strength",
			choices: options("disabled", "Any", "good", "Good", "strong", "Strong"), initial: Text("good"), forced: Text("disabled"),
			help: "How strong a new password must be, by its length and variety.",
			offNote: func(doc Value) string {
				if doc.Get(methodSelection...).text == "radius" {
					return "Password rules are off: the RADIUS server decides them."
				}
				return "Password rules are off: people do not log in with passwords."
			},
		},
		{
			path: parsePath("backend.cracklib_enabled"), control: ControlChoice, choices: toggle(), label: "Dictionary check",
			initial: Bool(false), forced: Bool(false),
			help: "Whether new passwords are tested against a dictionary (cracklib).",
		},
		{
			path: parsePath("backend.expiration_days"), control: ControlNumber, label: "Expiry in days",
			initial: integer(0), forced: integer(0), rules: []rule{expiryRule},
			help: "Days until a password must be changed, up to 365. 0 means never.",
		},
		{
			path: parsePath("backend.remember_previous_passwords"), control: ControlNumber, label: "Password history",
			initial: integer(10), forced: integer(0), rules: []rule{historyRule},
			help: "How many earlier passwords cannot be used again. 0 allows reuse.",
		},
	}
	for i := range fields {
		fields[i].while = []condition{is(methodSelection, "passwd")}
	}
	return fields
}
