package model

import "slices"

// ldapServerShape is the catalogue of an aaa/ldap_servers body: the LDAP backend of firmware 6 with a
// name. Only the unencrypted body is documented, so each part gets its entries only if doc has it in
// the known shape, and is otherwise built from the reply. It is nil if doc is nothing of the kind.
func ldapServerShape(doc Value) *shape {
	fits := func(kind Kind, at ...string) bool { return !doc.Exists() || doc.Get(at...).kind == kind }
	if !fits(KindText, "user_base_dn") || !fits(KindText, "group_base_dn") {
		return nil
	}
	knownTLS := doc.Get("encryption", "server_certificate_check", "enabled").kind == KindBool &&
		doc.Get("encryption", "client_authentication", "enabled").kind == KindBool
	password := doc.child("bind_password")
	bind := fits(KindNull, "bind_dn") && fits(KindNull, "bind_password") ||
		fits(KindText, "bind_dn") && (password.collection == PasswordsCollection || password.Equal(Text("")))
	known := map[string]bool{
		nameKey: fits(KindText, nameKey), "user_base_dn": true, "group_base_dn": true,
		bindModeKey: bind, "bind_dn": bind, "bind_password": bind,
		serversKey: fits(KindList, serversKey) && !slices.ContainsFunc(doc.child(serversKey).items, func(server Value) bool {
			return server.Get("host", hostValueKey).kind != KindText || server.child(portKey).kind != KindNumber
		}),
		"schema": fits(KindBool, "schema", "membership_check", "enabled") && fits(KindBool, "schema", "memberof_check", "enabled") &&
			fits(KindList, "schema", "user_dn_in_groups") && slices.Contains([]string{"ad", "posix", ""}, doc.child("schema").selection()),
		"encryption": fits(KindText, "encryption", selectionKey),
	}
	name := field{path: Path{nameKey}, control: ControlText, label: "Name", initial: Text(""), help: "What login methods call this directory."}
	var fields []field
	for _, f := range variant(sectionDirectory, nil, append([]field{name}, directoryFields(nil)...)...) {
		if f.section == sectionBackend {
			f.section = sectionDirectory
		}
		if f.path[0] == "encryption" && !knownTLS {
			if f.path[1] != selectionKey {
				continue
			}
			f.control, f.help = ControlFixed, "The fields of TLS are not documented for this firmware."
		}
		if known[f.path[0]] {
			fields = append(fields, f)
		}
	}
	return &shape{fields: fields}
}

const sectionDirectory = "Directory"

// AddLDAPServer creates an LDAP server from the documented body, which is unencrypted, and returns
// its resource.
func (d Draft) AddLDAPServer() (Draft, string) {
	s := ldapServerShape(Value{})
	plain := Object().With(Path{"encryption", selectionKey}, Text("disabled"))
	d, server := d.Create(LDAPServersCollection, s.withoutDerived(s.project(Value{}, Value{}, plain)))
	return d, server.target()
}
