// Package probe is the login test. It tries login settings against the servers that they name, by
// the rules that SPS documents, and reports each step and a verdict.
//
// Check reports on every server. Lookup and Authenticate log in as the appliance does. Discover,
// Survey and FindGroups take the same steps to help the guided set-up fill the settings in.
package probe

import (
	"crypto/x509"
	"time"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// Status is how a step or a whole check went.
type Status uint8

// The statuses, lightest first.
const (
	Running Status = iota
	Pass
	Warning
	Failure
)

// String returns "running", "pass", "warning" or "failure".
func (s Status) String() string { return [...]string{"running", "pass", "warning", "failure"}[s] }

// Step is one thing that was tried. Its texts are safe to print and never hold a secret.
type Step struct {
	Server      string // host:port; empty for a step of no one server
	Name        string
	Status      Status
	Detail, Fix string

	Field   Field  // what to fix, if anything
	Entry   int    // the position of the server in the settings' list
	Command string // that Fix asks to run, if any
	Refused bool   // the server turned a password or a shared secret down

	ProvesSecret bool // the step shows that the shared secret of its server is right
}

// Network is how servers are found and which of them may be reached.
type Network = directory.Network

// Resolver is the part of net.Resolver that a Network uses.
type Resolver = directory.Resolver

// Request is what to try.
type Request struct {
	Network

	// Settings is aaa/settings of firmware 6, or one body of aaa/ldap_servers. A secret that is
	// stored or empty makes its step one that could not be tried.
	Settings model.Value

	User     string       // if empty, only the servers are checked
	Password model.Secret // if empty, it is not tried

	// Certificate is the user's chain for an X.509 login, own certificate first. It gives the name.
	Certificate []*x509.Certificate

	// CAList is the body of the trusted CA list of an X.509 login, absent if it cannot be read. Only
	// the user's certificate is checked against it.
	CAList model.Value
	// DirectoryCAs is the CA of the servers in a body of aaa/ldap_servers whose encryption has an
	// unknown shape. Only those servers' certificates are checked against it.
	DirectoryCAs []*x509.Certificate

	ACLs     []model.ACL     // if nil, the verdict stops at the groups
	Accounts *model.Accounts // the local database; nil if unknown
	Now      time.Time       // for the validity of certificates; if zero, the present

	radiusTimes radiusTimes
}

// Group is a group of the user, with the rule that found it, in words.
type Group = directory.Group

// Listed joins names for a sentence, and cuts a long list short.
func Listed(names []string) string { return directory.Listed(names) }

// Report is the result of a check, or its state so far. Its texts are safe to print.
type Report struct {
	Steps  []Step // grouped by server, in the settings' order
	User   string
	Groups []Group

	// Status is a Failure if any server fails or the check was cancelled. It is a Warning if a step
	// could not be tried, or if the user would log in without write on AAA.
	Status  Status
	Verdict string
	// Known is false if the verdict is that this machine cannot tell, or lacked something to try with.
	Known bool
	// Caveat says how this machine differs from the appliance, as far as that bears on these settings.
	Caveat string

	// PasswordSent says that the user's password may have reached a server.
	// PasswordAccepted says that a server took it, and PasswordRefused that one turned it down.
	PasswordSent, PasswordAccepted, PasswordRefused bool

	WritesAAA     bool
	SecretRefused bool // a server positively refused the bind password or a shared secret

	// SecretsProven is set if the settings hold secrets and each is right, whatever else failed: a bind
	// worked with the bind password, and each shared secret signed its server's reply.
	SecretsProven bool
}
