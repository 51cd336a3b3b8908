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
	passwordStrength = parsePath("backend.minimum_password_strength")
	requireCommitlog = parsePath("require_commitlog")
)

// settingsFields is the catalogue of aaa/settings on firmware 6.
func settingsFields() []field {
	return slices.Concat(
		variant(sectionMethod, nil, field{
			path:     methodSelection,
			control:  ControlChoice,
			label:    "Method",
			help:     "How people prove who they are when they log in to the appliance.",
			initial:  Text("passwd"),
			required: true,
			choices:  options("passwd", "Password", "radius", "RADIUS", "x509", "X.509 certificate"),
		}),
		variant(sectionMethod, []condition{is(methodSelection, "radius")}, radiusFields()...),
		variant(sectionMethod, []condition{is(methodSelection, "x509")}, x509Fields()...),
		variant(sectionBackend, nil, field{
			path:     backendSelection,
			control:  ControlChoice,
			label:    "Backend",
			help:     "Where users and their groups are kept: on the appliance, or in a directory.",
			initial:  Text("local"),
			required: true,
			choices:  options("local", "Local", "ldap", "LDAP"),
		}),
		variant(sectionBackend, []condition{is(backendSelection, "local")}, passwordRuleFields()...),
		variant(sectionBackend, []condition{is(backendSelection, "ldap")}, directoryFields(Path{"backend"})...),
		variant(sectionChanges, nil, field{
			path:     requireCommitlog,
			control:  ControlChoice,
			label:    "Require message",
			help:     "Whether every configuration change must come with a written reason.",
			initial:  Bool(false),
			required: true,
			choices:  toggle(),
		}),
	)
}

func radiusFields() []field {
	server := radiusServers.Child(anyEntry)
	protocol := field{
		control: ControlChoice,
		label:   "Protocol",
		choices: options("pap", "PAP", "chap", "CHAP"),
		help:    "How the password is sent to the RADIUS server. Most servers expect PAP.",
		rules:   []rule{chapRule},
	}
	// Firmware keeps the protocol either on the method or on each server.
	shared := protocol
	shared.path = radiusProtocol
	shared.implied = Text("pap")
	shared.replacedBy = radiusServers.entry(0).Child(protocolKey)
	own := protocol
	own.path = server.Child(protocolKey)
	own.ifPresent = true
	own.depth = 1
	return []field{
		shared,
		{
			path:       radiusServers,
			control:    ControlList,
			label:      "Server",
			help:       "The RADIUS servers that check passwords.",
			required:   true,
			needsEntry: true,
			rules:      []rule{distinctServers("address")},
		},
		{
			path:     server.Child("address"),
			control:  ControlHost,
			label:    "Address",
			help:     "The RADIUS server's host name or IPv4 address.",
			example:  "radius.example.com",
			initial:  Host(""),
			required: true,
			rules:    []rule{hostRule},
		},
		{
			path:     server.Child(portKey),
			control:  ControlNumber,
			label:    "Port",
			help:     "The UDP port that the server authenticates on, usually 1812.",
			depth:    1,
			initial:  integer(radiusPort),
			required: true,
			rules:    []rule{portRule("RADIUS usually uses 1812.")},
		},
		{
			path:       server.Child("shared_secret"),
			control:    ControlSecret,
			label:      "Shared secret",
			help:       "The secret that this server shares with the appliance.",
			depth:      1,
			initial:    Text(""),
			required:   true,
			collection: PasswordsCollection,
			rules:      []rule{secretRule, radiusSecretRule},
		},
		own,
	}
}

func x509Fields() []field {
	const nameHelp = "The part of a user's certificate that holds their user name."
	return []field{
		{
			path:       parsePath("method.trusted_ca"),
			control:    ControlReference,
			label:      "Trusted CA",
			help:       "The appliance's list of CAs whose certificates may log in.",
			initial:    Text(""),
			required:   true,
			collection: TrustedCACollection,
		},
		{
			path:     nameAttribute,
			control:  ControlChoice,
			label:    "Name field",
			help:     nameHelp,
			initial:  Text("commonName"),
			required: true,
			choices: options("commonName", "Common name", "userid", "User ID", "emailAddress", "E-mail",
				"userPrincipalName", "UPN"),
			anyText:    true,
			replacedBy: nameDN,
		},
		{
			path:      nameDN,
			control:   ControlChoice,
			label:     "Name field",
			help:      nameHelp,
			choices:   options("CN", "Common name", "UID", "User ID"),
			anyText:   true,
			ifPresent: true,
		},
		{
			path:     adminFallback,
			control:  ControlChoice,
			label:    "Admin fallback",
			help:     "Whether admin may still log in with a password when certificates fail.",
			initial:  Bool(true),
			required: true,
			choices:  toggle(),
		},
	}
}

func passwordRuleFields() []field {
	fields := []field{
		{
			path:     passwordStrength,
			control:  ControlChoice,
			label:    "Password strength",
			help:     "How strong a new password must be, by its length and variety.",
			initial:  Text("good"),
			required: true,
			choices:  options("disabled", "Any", "good", "Good", "strong", "Strong"),
			forced:   Text("disabled"),
			offNote: func(doc Value) string {
				if doc.Get(methodSelection...).text == "radius" {
					return "Password rules are off: the RADIUS server decides them."
				}
				return "Password rules are off: people do not log in with passwords."
			},
		},
		{
			path:     parsePath("backend.cracklib_enabled"),
			control:  ControlChoice,
			label:    "Dictionary check",
			help:     "Whether new passwords are tested against a dictionary (cracklib).",
			initial:  Bool(false),
			required: true,
			choices:  toggle(),
			forced:   Bool(false),
		},
		{
			path:     parsePath("backend.expiration_days"),
			control:  ControlNumber,
			label:    "Expiry in days",
			help:     "Days until a password must be changed, up to 365. 0 means never.",
			example:  "90",
			initial:  integer(0),
			required: true,
			rules:    []rule{expiryRule},
			forced:   integer(0),
		},
		{
			path:     parsePath("backend.remember_previous_passwords"),
			control:  ControlNumber,
			label:    "Password history",
			help:     "How many earlier passwords cannot be used again. 0 allows reuse.",
			initial:  integer(10),
			required: true,
			rules:    []rule{historyRule},
			forced:   integer(0),
		},
	}
	for i := range fields {
		fields[i].while = []condition{is(methodSelection, "passwd")}
	}
	return fields
}
