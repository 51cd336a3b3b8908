package sim

import "reflect"

// Switches choose between behaviours that the vendor's documentation leaves open. The zero value
// behaves like the replies printed in the 6.2 reference.
type Switches struct {
	// NameFieldDN calls the X.509 name field dn instead of username_attribute. The other is refused.
	NameFieldDN bool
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

func (sw Switches) nameField() string {
	if sw.NameFieldDN {
		return "dn"
	}
	return "username_attribute"
}
