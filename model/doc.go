// Package model holds the login settings of an appliance and everything that can be said about
// them without I/O.
//
// It serves spsauth's editor and commands, and is not meant as a library. Other programs use package
// sps, the REST client, or screens.Run, which starts the editor.
//
// A document is one resource's body as the appliance sent it, held in a [Value]. The catalogue
// declares each known field once; forms ([Draft.Rows]), validation and diff labels derive from it,
// and a field that it lacks is kept, shown and written back. A [Draft] is the documents as edited.
// A [Plan] is the writes that turn live into the draft, with its changes and findings.
//
// Values and drafts are immutable, so they may be shared between goroutines.
package model

// SettingsResource is the path of the login settings, below /api/configuration.
const SettingsResource = "aaa/settings"

// Collections that the login settings refer to.
const (
	PasswordsCollection = "passwords"
	X509Collection      = "x509"
	TrustedCACollection = "policies/trusted_ca_lists"
)

// The collections of the local user database.
const (
	UsersCollection  = "aaa/local_database/users"
	GroupsCollection = "aaa/local_database/groups"
)

// The collections that firmware 7 and later keep the login settings in.
const (
	LoginMethodsCollection = "aaa/login_methods"
	LDAPServersCollection  = "aaa/ldap_servers"
)

// Admin is the built-in account, which has every privilege and outlasts most wrong settings.
const Admin = "admin"
