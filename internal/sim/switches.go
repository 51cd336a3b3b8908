package sim

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
)

// Switches choose between behaviours that the vendor's documentation leaves open. The zero value
// behaves like the replies printed in the 6.2 reference.
type Switches struct {
	// NameFieldDN calls the X.509 name field dn, and refuses username_attribute. Otherwise both are taken.
	NameFieldDN bool
	// NameFieldDNRefused takes the X.509 name field only as username_attribute.
	NameFieldDNRefused bool
	// ProtocolOnServers puts authentication_protocol on each RADIUS server instead of on the method.
	ProtocolOnServers bool
	// EchoPAP reads an omitted authentication_protocol back as "pap".
	EchoPAP bool
	// CASummary reads server_certificate_ca back as an object without PEM, which is refused on write.
	CASummary bool
	// CASummaryWithPEM is CASummary with the PEM text inside the object.
	CASummaryWithPEM bool
	// CASummaryWritable is CASummary, but the unchanged object is accepted on write.
	CASummaryWritable bool
	// CertificateObjects reads every certificate back as an object with pem, which is refused on write.
	CertificateObjects bool
	// LDAPFreezesGroups refuses changes to local groups while the backend is LDAP.
	LDAPFreezesGroups bool
	// OffFieldsRequired demands nested_groups, member_uid_attribute and memberof_group_objectclass
	// even when their check is off.
	OffFieldsRequired bool
	// OffFieldsForbidden refuses every sub-field of a check that is off.
	OffFieldsForbidden bool
	// TypesAsList gives the authentication types as a list instead of a map.
	TypesAsList bool
	// ItemBodies includes each item's body in a collection.
	ItemBodies bool
	// StatusInBody reports the transaction in body.status instead of transaction.status.
	StatusInBody bool
	// RemainingSeconds adds meta.remaining_seconds to the replies of a login session.
	RemainingSeconds bool
	// NodeNotFound names the 404 error NodeNotFound instead of NotFound.
	NodeNotFound bool
	// CommitMessage400 sends CommitMessageMissing with status 400 instead of 500.
	CommitMessage400 bool
	// MethodChangeEndsSessions ends every login session when a commit changes method.selection.
	MethodChangeEndsSessions bool
	// OrphanPasswordsSurvive keeps passwords that nothing references.
	OrphanPasswordsSurvive bool
	// ConcurrentTransactions lets several transactions be open; a conflict is MidAirCollision at commit.
	ConcurrentTransactions bool
	// ImplicitTransaction opens a transaction on the first write.
	ImplicitTransaction bool
	// ExpiredCookie gives the session cookie an expiry in the past, as clock skew would.
	ExpiredCookie bool
	// NumericKeys makes keys negative numbers, in strings.
	NumericKeys bool
	// HTMLErrors sends every error as an HTML page with the same status, as a proxy might.
	HTMLErrors bool
	// UnknownFields adds made-up fields to the settings and to their backend. A PUT must send them
	// back for as long as their variant stays.
	UnknownFields bool
	// UserInfo serves /api/user_info, as firmware 7 does, with an endpoint for each resource.
	UserInfo bool
	// UserInfoCoarse is UserInfo with endpoints only for the top branches, such as aaa.
	UserInfoCoarse bool
}

// NamedSwitches is one row of a table test.
type NamedSwitches struct {
	Name     string
	Switches Switches
}

// AllSwitches lists "default", then each switch on its own under the name of its field.
func AllSwitches() []NamedSwitches {
	all := []NamedSwitches{{Name: "default"}}
	for field := range reflect.TypeFor[Switches]().Fields() {
		row := NamedSwitches{Name: field.Name}
		reflect.ValueOf(&row.Switches).Elem().FieldByIndex(field.Index).SetBool(true)
		all = append(all, row)
	}
	return all
}

// SwitchNames lists the names that [Switches.TurnOn] takes.
func SwitchNames() []string {
	var names []string
	for field := range reflect.TypeFor[Switches]().Fields() {
		names = append(names, field.Name)
	}
	return names
}

// TurnOn sets the switch of that name, in any letter case.
func (sw *Switches) TurnOn(name string) error {
	field := reflect.ValueOf(sw).Elem().FieldByNameFunc(func(known string) bool {
		return strings.EqualFold(known, name)
	})
	if !field.IsValid() {
		return fmt.Errorf("unknown switch %q: choose from %s", name, strings.Join(SwitchNames(), ", "))
	}
	field.SetBool(true)
	return nil
}

// conflict names two switches that cannot both be on.
func (sw Switches) conflict() error {
	switch {
	case sw.OffFieldsRequired && sw.OffFieldsForbidden:
		return errors.New("the switches OffFieldsRequired and OffFieldsForbidden exclude each other: set one")
	case sw.NameFieldDN && sw.NameFieldDNRefused:
		return errors.New("the switches NameFieldDN and NameFieldDNRefused exclude each other: set one")
	case sw.CertificateObjects && sw.summarizesCA():
		return errors.New("the switch CertificateObjects and the CASummary switches exclude each other: set one")
	}
	return nil
}

func (sw Switches) summarizesCA() bool {
	return sw.CASummary || sw.CASummaryWithPEM || sw.CASummaryWritable
}

// presentCertificate is a stored certificate as GET shows it.
func (sw Switches) presentCertificate(stored any) any {
	if text, ok := stored.(string); ok && sw.CertificateObjects {
		return object{"pem": text}
	}
	return stored
}

func (sw Switches) nameField() string {
	if sw.NameFieldDN {
		return "dn"
	}
	return "username_attribute"
}
