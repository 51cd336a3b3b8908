package model

import (
	"cmp"
	"path"
	"slices"
	"strings"
)

// Listed is one resource of a draft, as a list shows it. Its texts are safe to print.
type Listed struct {
	Resource string
	Kind     string // such as "Login method"
	Name     string // empty for a resource that is the only one of its kind
	Action   Action // empty if it is as live has it
	InList   bool   // it is an object of a collection, so it can be duplicated and deleted
}

// Title is the kind with the name.
func (l Listed) Title() string { return strings.TrimSpace(l.Kind + " " + l.Name) }

// Objects lists what the draft has apart from local users and groups: the settings first, and those
// of one collection together.
func (d Draft) Objects() []Listed {
	var objects []Listed
	for _, s := range d.sheets {
		if !InLocalDatabase(s.resource) {
			objects = append(objects, d.listed(s))
		}
	}
	slices.SortStableFunc(objects, func(a, b Listed) int {
		return cmp.Or(a.rank()-b.rank(), cmp.Compare(a.Kind, b.Kind))
	})
	return objects
}

// rank puts the settings first, then login methods, LDAP servers and everything else.
func (l Listed) rank() int {
	place := l.Resource
	if l.InList {
		place = path.Dir(l.Resource)
	}
	switch place {
	case SettingsResource:
		return 0
	case LoginMethodsCollection:
		return 1
	case LDAPServersCollection:
		return 2
	}
	return 3
}

func (d Draft) listed(s sheet) Listed {
	collection, key := path.Dir(s.resource), path.Base(s.resource)
	l := Listed{Resource: s.resource, Kind: kindOf(key), Action: s.action()}
	l.InList = slices.Contains(d.collections, collection) || strings.Count(s.resource, "/") > 1
	if l.InList {
		if strings.HasPrefix(key, newKeyPrefix) {
			key = ""
		}
		l.Kind = kindOf(strings.TrimSuffix(path.Base(collection), "s"))
		l.Name = Printable(cmp.Or(s.doc.Name(), s.live.Name(), key))
	}
	return l
}

func kindOf(name string) string {
	return strings.NewReplacer("Ldap", "LDAP", "Saml", "SAML", " ca ", " CA ").Replace(humanise(name))
}

// heading names the object in a review, where the form's own sections would not say whose they are.
// It is empty for the settings of firmware 6 and for local accounts, whose sections do.
func (d Draft) heading(s sheet) string {
	if s.shape == settingsShape() || s.shape.noun != "" {
		return ""
	}
	return d.titleWithAction(s)
}

func (d Draft) titleWithAction(s sheet) string {
	title := d.listed(s).Title()
	switch s.action() {
	case Added:
		return title + " (new)"
	case Removed:
		return title + deletedSuffix
	}
	return title
}

// Duplicate copies an object of a collection, and returns the copy's resource. A password can be
// referred to only once, so the copy's have to be entered; see [Draft.MissingSecrets].
func (d Draft) Duplicate(resource string) (Draft, string) {
	doc := d.Document(resource).Map(func(at Path, v Value) Value {
		switch {
		case v.collection == PasswordsCollection, v.kind == KindSecret && v.collection == "":
			return Value{kind: KindSecret, collection: v.collection}
		case len(at) == 1 && v.kind == KindText && (at[0] == nameKey || at[0] == "title"):
			return Text(v.text + " copy")
		}
		return v
	})
	d, copied := d.Create(path.Dir(resource), doc)
	return d, copied.target()
}

// AddTrustedCAs creates a trusted CA list of the certificates, and returns a reference to it. The
// list's host checks are off, as a user's name in the CN requires.
func (d Draft) AddTrustedCAs(name string, certificates Value) (Draft, Value) {
	var authorities []Value
	for _, c := range Certificates(certificates) {
		text := Text(CertificatePEM(c))
		authorities = append(authorities, ObjectOf([]string{"certificate", "crl"}, []Value{text, Null()}))
	}
	list := Object().
		With(Path{nameKey}, Text(name)).
		With(Path{"authorities"}, List(authorities...)).
		With(Path{"dn_check", "enabled"}, Bool(false)).
		With(Path{"dns_lookup"}, Bool(false)).
		With(Path{"strict_hostcheck"}, Bool(false))
	return d.Create(TrustedCACollection, list)
}

// AddLDAPServer creates an LDAP server from the documented body, which is unencrypted, and returns
// its resource.
func (d Draft) AddLDAPServer() (Draft, string) {
	s := ldapServerShape(Value{})
	plain := Object().With(Path{"encryption", selectionKey}, Text("disabled"))
	d, server := d.Create(LDAPServersCollection, s.withoutDerived(s.project(Value{}, Value{}, plain)))
	return d, server.target()
}
