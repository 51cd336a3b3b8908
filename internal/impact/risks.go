package impact

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// Findings corrects a plan's findings, which go by each resource's path, by what logins refer to.
// own is the login of whoever commits. The result is not sorted.
func (i Impact) Findings(planned []model.Finding, own Login) []model.Finding {
	findings := slices.DeleteFunc(slices.Clone(planned), func(f model.Finding) bool {
		ownServer := f.Severity == model.Risk && f.Overall && isServer(f.Resource)
		return ownServer && !i.mayCarry(f.Resource, own)
	})
	for _, d := range i.altered {
		// The plan has the risks of these already.
		if !isRoot(d.resource) && !isServer(d.resource) {
			findings = append(findings, i.risk(d))
		}
	}
	return append(findings, i.caListFindings()...)
}

// mayCarry reports whether a login may depend on an altered resource, before or after the change.
func (i Impact) mayCarry(resource string, login Login) bool {
	at := slices.IndexFunc(i.altered, func(d dependency) bool { return d.resource == resource })
	if at < 0 {
		return false
	}
	method, known := i.method(login)
	if !known || login.Method == "" || !i.graph.complete() {
		return true
	}
	return slices.ContainsFunc(slices.Concat(i.altered[at].before, i.altered[at].after), func(root string) bool {
		return root == method || !isMethod(root)
	})
}

func (i Impact) risk(d dependency) model.Finding {
	f := model.Finding{
		Severity: model.Risk,
		Resource: d.resource,
		Label:    i.title(d.resource),
		Fix:      "Have a new login confirm the commit.",
		Overall:  true,
	}
	roots := slices.Concat(d.before, d.after)
	byCertificate := model.LoginOf(i.settings()).Method == "x509" && slices.Contains(d.after, model.SettingsResource)
	switch {
	case d.assumed():
		f.Cause = "A login may depend on this: not all of the login settings could be read."
		f.Fix = "Make the change with an account that can read AAA, and all that it refers to."
	case byCertificate && i.noFallback():
		f.Cause = "X.509 login depends on this, and admin fallback is off. If it is wrong, nobody can log in."
		f.Fix = "Turn admin fallback on first, and confirm the commit with a certificate."
	case byCertificate:
		f.Cause = "X.509 login depends on this. If it is wrong, only admin's password still works."
		f.Fix = "Confirm the commit with a certificate."
	default:
		slices.Sort(roots)
		f.Cause = "Logins depend on this, through " + i.titles(slices.Compact(roots)) +
			". If it is wrong, they fail."
	}
	return f
}

func (i Impact) titles(resources []string) string {
	titles := make([]string, len(resources))
	for n, resource := range resources {
		titles[n] = i.title(resource)
	}
	return strings.Join(titles, " and ")
}
