package model

import "slices"

const sectionDirectory = "Directory"

// ldapServerShape is the catalogue of an aaa/ldap_servers body: the LDAP backend of firmware 6 with a
// name. Only the unencrypted body is documented, so each part gets its entries only if doc has it in
// the known shape, and is otherwise built from the reply. It is nil if doc is nothing of the kind.
func ldapServerShape(doc Value) *shape {
	documented := documentedParts(doc)
	if !documented["user_base_dn"] || !documented["group_base_dn"] {
		return nil
	}
	documentedTLS := doc.Get("encryption", "server_certificate_check", "enabled").kind == KindBool &&
		doc.Get("encryption", "client_authentication", "enabled").kind == KindBool
	name := field{
		path:     Path{nameKey},
		control:  ControlText,
		label:    "Name",
		help:     "The name by which login methods refer to this directory.",
		example:  "head-office",
		initial:  Text(""),
		required: true,
	}
	s := &shape{}
	for _, f := range variant(sectionDirectory, nil, append([]field{name}, directoryFields(nil)...)...) {
		if f.section == sectionBackend {
			f.section = sectionDirectory
		}
		if f.path[0] == "encryption" && !documentedTLS {
			if f.path[1] != selectionKey {
				continue
			}
			f.control = ControlFixed
			f.help = "The fields of TLS are not documented for this firmware."
		}
		belongs, listed := documented[f.path[0]]
		if f.optional() {
			// It is not in the documented body, so this firmware is known to have it only if doc does.
			belongs = (belongs || !listed) && f.initial.Exists() && doc.Get(f.path...).kind == f.initial.kind
		}
		if f.inList() && s.fieldAt(f.path[:slices.Index(f.path, anyEntry)]) == nil {
			belongs = false
		}
		if belongs {
			s.fields = append(s.fields, f)
		}
	}
	return s
}

// documentedParts tells, for each key of the documented body, whether doc has it in that shape.
// Without a doc, all of them count.
func documentedParts(doc Value) map[string]bool {
	has := func(kind Kind, at ...string) bool { return !doc.Exists() || doc.Get(at...).kind == kind }

	password := doc.child("bind_password")
	anonymous := has(KindNull, "bind_dn") && has(KindNull, "bind_password")
	named := has(KindText, "bind_dn") && (password.collection == PasswordsCollection || password.Equal(Text("")))
	bind := anonymous || named

	oddServer := func(server Value) bool {
		return server.Get("host", hostValueKey).kind != KindText || server.child(portKey).kind != KindNumber
	}
	servers := has(KindList, serversKey) && !slices.ContainsFunc(doc.child(serversKey).items, oddServer)

	schema := has(KindBool, "schema", "membership_check", "enabled") &&
		has(KindBool, "schema", "memberof_check", "enabled") &&
		has(KindList, "schema", "user_dn_in_groups") &&
		slices.Contains([]string{"ad", "posix", ""}, doc.child("schema").selection())

	return map[string]bool{
		nameKey:         has(KindText, nameKey),
		"user_base_dn":  has(KindText, "user_base_dn"),
		"group_base_dn": has(KindText, "group_base_dn"),
		bindModeKey:     bind,
		"bind_dn":       bind,
		"bind_password": bind,
		serversKey:      servers,
		"schema":        schema,
		"encryption":    has(KindText, "encryption", selectionKey),
	}
}
