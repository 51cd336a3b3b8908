package model

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// accountFindings are the consequences of changes to local users and groups that no one document shows.
func (d Draft) accountFindings(in Situation) []Finding {
	if !slices.ContainsFunc(d.sheets, func(s sheet) bool { return InLocalDatabase(s.resource) && s.changed() }) {
		return nil
	}
	var findings []Finding
	report := func(severity Severity, a Account, cause, fix string) {
		findings = append(findings, Finding{
			Severity: severity, Resource: a.Resource, Section: d.sheet(a.Resource).shape.sectionOf(Path{nameKey}),
			Label: Printable(a.Name), Cause: Printable(cause), Fix: fix, Overall: true,
		})
	}
	accounts := d.Accounts()
	before := LoginOf(d.Live(SettingsResource))
	after := LoginOf(d.Document(SettingsResource))
	staysLDAP := before.Directory && after.Directory
	for _, a := range slices.Concat(accounts.Users, accounts.Groups) {
		s := d.sheet(a.Resource)
		user := path.Dir(a.Resource) == UsersCollection
		admin := user && s.live.Name() == Admin
		own := user && s.live.Exists() && s.live.Name() == in.User
		gone := s.doc.Name() != s.live.Name()
		switch {
		case !s.changed():
		case admin && gone:
			report(Error, a, "admin cannot be removed or renamed.", "Reset it.")
		case user && !admin && staysLDAP:
			report(Error, a, "Local users cannot be edited while the backend is LDAP.",
				"Reset it, or switch the backend to Local.")
		case !user && staysLDAP:
			report(Warning, a,
				"Local groups have no effect while the backend is LDAP, and the appliance may refuse this.",
				"To give someone access now, change their groups in the directory.")
		case own && gone:
			report(Risk, a,
				"This removes your own account, "+in.User+".", "Have admin or another administrator remove it.")
		case own && !s.doc.child(passwordKey).Equal(s.live.child(passwordKey)) && in.User != Admin:
			report(Risk, a,
				"This changes the password of your own account, "+in.User+".", "Make sure that you can type it again.")
		case user && a.Action == Removed:
			report(Warning, a, "A revert can bring the account back, but not its password.", "")
		case !admin && after.Directory:
			report(Warning, a, "This has no effect while the backend is LDAP.", "")
		case user && a.Action == Added && len(a.Links) == 0:
			report(Warning, a, "This user is in no group, so has no privileges.", "Add them to a group.")
		}
	}
	me, loses := d.losesAAA(accounts, in)
	if loses && !before.Directory {
		report(Risk, me, "Your own account, "+in.User+", loses write access to AAA, so you could not undo this.",
			"Stay in a group that has it, such as auth-write.")
	}
	return mergeRepeated(findings)
}

// mergeRepeated makes one warning of those that many accounts have alike, so that they hide no other.
func mergeRepeated(findings []Finding) []Finding {
	const (
		mostApart = 10
		named     = 3
	)
	labels := map[string][]string{} // by cause
	for _, f := range findings {
		if f.Severity == Warning {
			labels[f.Cause] = append(labels[f.Cause], f.Label)
		}
	}
	var merged []Finding
	told := map[string]bool{}
	for _, f := range findings {
		if told[f.Cause] {
			continue
		}
		all := labels[f.Cause]
		if len(all) > mostApart {
			f.Label = fmt.Sprintf("%s and %d others", strings.Join(all[:named], ", "), len(all)-named)
			told[f.Cause] = true
		}
		merged = append(merged, f)
	}
	return merged
}

// losesAAA reports whether the user who is logged in stays, but without write access to AAA. Where
// the ACLs could not be read, leaving any group counts.
func (d Draft) losesAAA(after Accounts, in Situation) (Account, bool) {
	before := d.ResetAll().Accounts()
	me := func(a Account) bool { return a.Name == in.User && a.Action != Removed }
	i, j := slices.IndexFunc(before.Users, me), slices.IndexFunc(after.Users, me)
	if i < 0 || j < 0 || in.User == Admin {
		return Account{}, false
	}
	had, has := before.groupNames(before.Users[i]), after.groupNames(after.Users[j])
	if in.ACLs == nil {
		return after.Users[j], slices.ContainsFunc(had, func(group string) bool { return !slices.Contains(has, group) })
	}
	access := NewAccess(in.ACLs, Accounts{}, Login{})
	return after.Users[j], access.Join(had).WritesAAA && !access.Join(has).WritesAAA
}

func (a Accounts) groupNames(user Account) []string {
	names := make([]string, len(user.Links))
	for i, g := range user.Links {
		names[i] = a.Groups[g].Name
	}
	return names
}
