package audit

import (
	"crypto/x509"
	"time"

	"github.com/spsauth/spsauth/internal/people"
	"github.com/spsauth/spsauth/model"
)

// Facts are all that the rules may look at. Whatever is absent has not been read, and is not known.
type Facts struct {
	Now time.Time

	// Draft has the settings, objects, accounts and CA lists. The rules judge its documents, edits included.
	Draft      model.Draft
	HasObjects bool        // the login settings are separate objects, as from firmware 7
	Offline    bool        // a file is judged without an appliance
	ACLs       []model.ACL // nil if they are not known

	// Refused has the resources and collections that the appliance did not let this account read.
	Refused []string

	// WebInterface is the body of management/webinterface.
	WebInterface model.Value
	// Identities has the certificates of each stored client identity, by the key of its reference.
	Identities map[string][]*x509.Certificate

	// Unsettled has the numbers of this machine's guarded commits to the appliance that were never settled.
	Unsettled    []int
	HistoryKnown bool

	// Directories has those that were contacted, or were meant to be, by the resource that names each.
	Directories map[string]Directory
}

// Directory is what was seen of one LDAP directory. Its sentences are safe to print.
type Directory struct {
	// ReadUnder is the document whose settings were used. The rest says nothing of other servers or bases.
	ReadUnder model.Value

	// Failure says why it could not be read with an account. Servers may be known all the same.
	Failure string

	Servers []Server // with each SRV name replaced by its targets
	// SRVUnknown is set if an SRV name could not be looked up, so that there may be more servers.
	SRVUnknown bool

	People  *people.List // nil after a failure
	Account ServiceAccount
}

// Server is one directory server.
type Server struct {
	Address      string
	Certificates []*x509.Certificate // as it presents them, its own first; none without encryption
	Failure      string              // why they could not be seen
}

// ServiceAccount is the account that the appliance binds as.
type ServiceAccount struct {
	Found bool // its entry was read

	PasswordEnds, AccountEnds End

	// ACLGroups are those of the ACLs' groups with which it could log in to the appliance, if GroupsKnown.
	ACLGroups   []string
	GroupsKnown bool
}

// End is when something stops working. One that is known and has no time never does.
type End struct {
	Known bool
	At    time.Time
}
