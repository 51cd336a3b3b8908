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
	rank := func(l Listed) int {
		return -slices.Index([]string{LDAPServersCollection, LoginMethodsCollection, SettingsResource}, map[bool]string{true: path.Dir(l.Resource), false: l.Resource}[l.InList])
	}
	slices.SortStableFunc(objects, func(a, b Listed) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.Kind, b.Kind)) })
	return objects
}

func (d Draft) listed(s sheet) Listed {
	collection, key := path.Dir(s.resource), path.Base(s.resource)
	l := Listed{Resource: s.resource, Kind: kindOf(key), Action: s.action()}
	if l.InList = slices.Contains(d.collections, collection) || strings.Count(s.resource, "/") > 1; l.InList {
		if strings.HasPrefix(key, newKeyPrefix) {
			key = ""
		}
		l.Kind, l.Name = kindOf(strings.TrimSuffix(path.Base(collection), "s")), Printable(cmp.Or(s.doc.Name(), s.live.Name(), key))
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
	return d.listed(s).Title() + map[Action]string{Added: " (new)", Removed: deletedSuffix}[s.action()]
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

// KeepSecrets gives the secrets that a resource lacks what an earlier draft had typed in their place,
// after a round trip through a file, which cannot hold them.
func (d Draft) KeepSecrets(resource string, earlier Draft) Draft {
	for _, row := range d.MissingSecrets() {
		if typed := counterpart(earlier.Document(resource), d.Document(resource), row.Path); row.Resource == resource && typed.kind == KindSecret {
			d = d.Set(resource, row.Path, typed)
		}
	}
	return d
}

// objectFindings are the consequences of a change to a sheet that is not the settings of firmware 6.
func (d Draft) objectFindings(s sheet, in Situation) []Finding {
	var findings []Finding
	report := func(severity Severity, cause, fix string) {
		findings = append(findings, Finding{Severity: severity, Resource: s.resource, Label: d.listed(s).Title(), Cause: Printable(cause), Fix: fix, Overall: true})
	}
	for _, other := range d.sheets {
		if !s.doc.Exists() && other.doc.Holds(referenceTo(s.resource)) {
			report(Error, "It cannot be deleted while "+d.listed(other).Title()+" refers to it.", "Change or delete that too, or reset this.")
		}
	}
	switch collection := path.Dir(s.resource); {
	case !s.live.Exists():
	case collection == LoginMethodsCollection:
		report(Risk, "Whoever uses this login method may be locked out, and spsauth cannot check its rules.", "Keep the confirmation on, and confirm through this method.")
	case collection == LDAPServersCollection && in.User != "" && in.User != Admin:
		report(Risk, "Your own account, "+in.User+", may log in through this server.", "Make the change as admin, or have admin's password at hand.")
	}
	return findings
}

// checks reports whether the catalogue has rules for what a change touches.
func (s sheet) checks(c Change) bool {
	if c.Action == Removed && !s.doc.Exists() {
		return s.shape.noun != ""
	}
	f := s.shape.fieldAt(c.Path)
	return len(c.Path) > 0 && s.shape.knows(c.Path) && (f == nil || f.control != ControlFixed)
}
