package compat

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// objectsIn returns the objects at any depth that have the field.
func objectsIn(field string, values ...model.Value) (found []model.Value) {
	for _, v := range values {
		if v.Kind() == model.KindObject && v.Get(field).Exists() {
			found = append(found, v)
		}
		found = append(found, objectsIn(field, v.Items()...)...)
		for _, name := range v.Names() {
			found = append(found, objectsIn(field, v.Get(name))...)
		}
	}
	return found
}

// documentedBodies returns the bodies that the vendor describes: the 6.2 settings, or else the LDAP servers.
func (s *survey) documentedBodies() []model.Value {
	if s.settings().Get("backend").Exists() {
		return []model.Value{s.settings()}
	}
	return s.under(model.LDAPServersCollection).bodies
}

func (s *survey) unknownFields() judgement {
	known := documented().fields
	isNew := func(step string) bool {
		_, err := strconv.Atoi(step) // A number is a place in a list.
		return err != nil && !known[step]
	}
	unknown := 0
	for _, body := range s.documentedBodies() {
		for at := range body.Leaves() {
			if slices.ContainsFunc(at, isNew) && !slices.Contains(at, "server_certificate_ca") {
				unknown++
			}
		}
	}
	if len(s.documentedBodies()) == 0 {
		return undecided("none was read")
	}
	return confirmedIf(unknown == 0, "undocumented fields: "+strconv.Itoa(unknown))
}

// exactly judges whether each body has these fields and no others.
func exactly(bodies []model.Value, fields ...string) judgement {
	var t tally
	for _, body := range bodies {
		missing := slices.DeleteFunc(slices.Clone(fields), func(name string) bool { return body.Get(name).Exists() })
		switch {
		case len(missing) > 0:
			t.note(false, "no "+strings.Join(missing, ", "))
		case len(body.Names()) > len(fields):
			t.note(false, "further fields")
		default:
			t.note(true, "those fields")
		}
	}
	return t.judgement("none was read")
}

func (s *survey) caListBody() judgement {
	lists := s.under(model.TrustedCACollection).bodies
	return exactly(lists, "name", "authorities", "dn_check", "dns_lookup", "strict_hostcheck")
}

func (s *survey) userBody() judgement {
	return exactly(s.under(model.UsersCollection).bodies, "name", "password", "password_created")
}

func (s *survey) caListDefaults() judgement {
	var t tally
	for _, list := range s.under(model.TrustedCACollection).bodies {
		checks := []model.Value{list.Get("dn_check", "enabled"), list.Get("dns_lookup"), list.Get("strict_hostcheck")}
		noCRL := func(authority model.Value) bool { return authority.Get("crl").Kind() == model.KindNull }
		checksOff := !slices.ContainsFunc(checks, model.Value.True) && len(list.Get("dn_check").Names()) == 1
		switch {
		case slices.ContainsFunc(checks, func(v model.Value) bool { return v.Kind() != model.KindBool }):
			t.note(false, "a check that is not a boolean there")
		case checksOff && slices.ContainsFunc(list.Get("authorities").Items(), noCRL):
			t.note(true, "such a list")
		}
	}
	return t.judgement("no such list was read")
}

func (s *survey) caListPrivilege() judgement {
	if s.settings().Exists() && s.under(model.TrustedCACollection).denied {
		return confirmedIf(true, "this account reads AAA but not the lists")
	}
	return undecided("this account does not read AAA alone")
}

// aaaPrivilege needs a local account other than admin, since only its groups can be read.
func (s *survey) aaaPrivilege() judgement {
	users, groups := s.under(model.UsersCollection), s.under(model.GroupsCollection)
	rows := objectsIn("objects", s.under("aaa/acls").bodies...)
	isLocal := s.settings().Get("backend", "selection").Text() == "local"
	self := slices.IndexFunc(users.bodies, func(user model.Value) bool { return user.Name() == s.account })
	if self < 0 || len(rows) == 0 || groups.unread != "" || s.account == model.Admin || !isLocal {
		return undecided("this account is admin, or its groups were not read")
	}
	has := func(list model.Value, text string) bool {
		return slices.ContainsFunc(list.Items(), func(v model.Value) bool { return v.Text() == text })
	}
	for _, group := range groups.bodies {
		grants := func(row model.Value) bool {
			return row.Get("group").Text() == group.Name() && has(row.Get("objects"), "/special/auth")
		}
		if has(group.Get("members"), users.keys[self]) && slices.ContainsFunc(rows, grants) {
			return confirmedIf(true, "this account has it, and reads AAA")
		}
	}
	return confirmedIf(false, "this account reads AAA without it")
}

func (s *survey) trustStores() judgement {
	var t tally
	for _, body := range s.under("aaa").bodies {
		for _, leaf := range body.Leaves() {
			if leaf.Collection() == model.TrustedCACollection {
				t.note(true, "a reference to a trusted CA list")
			} else if strings.HasSuffix(leaf.Collection(), "trust_stores") {
				t.note(false, "a reference to a trust store")
			}
		}
	}
	return t.judgement("no reference to either")
}

func (s *survey) nameField() judgement {
	method := s.settings().Get("method")
	switch {
	case method.Get("selection").Text() != "x509":
		return undecided("no X.509 method in aaa/settings")
	case method.Get("username_attribute").Exists():
		return confirmedIf(true, "username_attribute")
	case method.Get("dn").Exists():
		return confirmedIf(false, "dn")
	}
	return confirmedIf(false, "neither username_attribute nor dn")
}

func (s *survey) radiusProtocol() judgement {
	method := s.settings().Get("method")
	switch {
	case method.Get("authentication_protocol").Exists():
		return confirmedIf(true, "on the method")
	case len(objectsIn("authentication_protocol", method)) > 0:
		return confirmedIf(false, "on the servers")
	}
	return undecided("no RADIUS protocol in aaa/settings")
}

func (s *survey) papEcho() judgement {
	method := s.settings().Get("method")
	switch {
	case method.Get("selection").Text() != "radius":
		return undecided("no RADIUS method in aaa/settings")
	case len(objectsIn("authentication_protocol", method)) > 0:
		return undecided("a protocol, which may have been written")
	}
	return confirmedIf(true, "a RADIUS method without a protocol")
}

func (s *survey) caSummary() judgement {
	var t tally
	for _, check := range objectsIn("server_certificate_ca", s.documentedBodies()...) {
		t.noteCertificate(check.Get("server_certificate_ca"))
	}
	return t.judgement("no CA is set")
}

func (s *survey) certificateObjects() judgement {
	var t tally
	for _, authority := range objectsIn("certificate", s.under(model.TrustedCACollection).bodies...) {
		t.noteCertificate(authority.Get("certificate"))
	}
	return t.judgement("no certificate was read")
}

// noteCertificate notes whether a certificate is read as PEM text.
func (t *tally) noteCertificate(v model.Value) {
	switch {
	case v.Kind() == model.KindNull:
	case strings.Contains(v.String(), "-----BEGIN CERTIFICATE-----"):
		t.note(v.Kind() == model.KindText, kindName(v)+" with PEM")
	default:
		t.note(false, kindName(v)+" without PEM")
	}
}

func (s *survey) offFields() judgement {
	var t tally
	for _, check := range objectsIn("enabled", s.documentedBodies()...) {
		if !check.Get("enabled").True() {
			t.note(len(check.Names()) == 1, "sub-fields: "+strconv.Itoa(len(check.Names())-1))
		}
	}
	return t.judgement("no check is off")
}

func (s *survey) anonymousBind() judgement {
	var t tally
	for _, ldap := range objectsIn("user_base_dn", s.documentedBodies()...) {
		dn, password := ldap.Get("bind_dn"), ldap.Get("bind_password")
		if dn.Text() == "" {
			bothNull := dn.Kind() == model.KindNull && password.Kind() == model.KindNull
			t.note(bothNull, "bind_dn: "+kindName(dn)+", bind_password: "+kindName(password))
		}
	}
	return t.judgement("no anonymous bind is set")
}

// historyRange cannot be confirmed by a value within the range.
func (s *survey) historyRange() judgement {
	for _, rules := range objectsIn("remember_previous_passwords", s.under("aaa").bodies...) {
		n, _ := strconv.Atoi(rules.Get("remember_previous_passwords").Text())
		if n > 32 {
			return confirmedIf(false, "a longer history")
		}
	}
	return undecided("no longer history is set")
}

func (s *survey) groupMembers() judgement {
	var t tally
	for _, group := range s.under(model.GroupsCollection).bodies {
		for _, member := range group.Get("members").Items() {
			t.note(member.Collection() == model.UsersCollection, "a member: "+kindName(member))
		}
	}
	return t.judgement("no member was read")
}
