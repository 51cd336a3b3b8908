// Package impact works out what a draft does to logins: whether it changes anything that a login
// depends on, which logins pass through the change, and the lock-out risks that follow.
//
// It follows references from the login settings and the login methods, before and after the change,
// and assumes no field of firmware 7 and later. What the draft has not read is not known, and is
// taken to matter. It does no I/O.
package impact

import (
	"path"
	"slices"

	"github.com/spsauth/spsauth/model"
)

// Impact is what one draft does to logins. The zero Impact is that of a draft without changes.
type Impact struct {
	draft  model.Draft
	writes []model.Write
	graph  graph

	complete bool // everything that a login depends on is known
	altered  []dependency
	accounts []accountChange
}

// dependency is something that logins depend on, and that the draft changes or deletes.
type dependency struct {
	resource string
	// before and after are the roots that lead to it. If both are empty, one that was not read may.
	before, after []string
}

func (d dependency) assumed() bool { return len(d.before)+len(d.after) == 0 }

// Of works out the impact of a draft, from what that has read.
func Of(draft model.Draft) Impact {
	i := Impact{draft: draft, writes: draft.Writes(), graph: graphOf(draft)}
	i.complete = i.graph.complete()
	for _, w := range i.writes {
		if !mayAlterLogin(w) {
			continue
		}
		d := dependency{
			resource: w.Resource,
			before:   i.graph.before.rootsOf(w.Resource),
			after:    i.graph.after.rootsOf(w.Resource),
		}
		if !d.assumed() || !i.complete {
			i.altered = append(i.altered, d)
		}
	}
	i.accounts = i.accountChanges()
	return i
}

// mayAlterLogin leaves out a new object, which matters only through a change to what refers to it.
func mayAlterLogin(w model.Write) bool {
	if w.Resource == model.SettingsResource {
		return model.Plan{Writes: []model.Write{w}}.ChangesLogin()
	}
	return w.Before.Exists() && !model.InLocalDatabase(w.Resource) && w.Resource != accountingResource
}

// ChangesLogin reports whether the draft changes anything that a login depends on, apart from local
// users and groups. Such a change should be tried before the commit and confirmed after it.
func (i Impact) ChangesLogin() bool { return len(i.altered) > 0 }

// Alters reports whether the draft changes a resource that logins depend on, or one that it refers to.
func (i Impact) Alters(resource string) bool {
	reached := reach(resource, i.draft.Document)
	return slices.ContainsFunc(i.altered, func(d dependency) bool { return reached[d.resource] })
}

// ShutsOutAdmin reports whether admin's password might not work after the change.
func (i Impact) ShutsOutAdmin() bool {
	throughLocal := func(d dependency) bool { return slices.ContainsFunc(d.after, i.isLocalMethod) }
	return model.Plan{Writes: i.writes}.ShutsOutAdmin() || i.noFallback() ||
		slices.ContainsFunc(i.altered, throughLocal)
}

// SameLogin reports whether a login against one resource would go alike under two drafts.
func SameLogin(resource string, a, b model.Draft) bool {
	edit := model.Write{Resource: resource, Before: a.Document(resource), After: b.Document(resource)}
	if !edit.Before.Equal(edit.After) && (!edit.Before.Exists() || mayAlterLogin(edit)) {
		return false
	}
	reached := reach(resource, b.Document)
	usesAccounts := resource == model.SettingsResource && !model.LoginOf(edit.After).Directory
	relevant := func(d model.Draft) []model.Write {
		return slices.DeleteFunc(d.Writes(), func(w model.Write) bool {
			used := reached[w.Resource] || usesAccounts && model.InLocalDatabase(w.Resource)
			return w.Resource == resource || !used
		})
	}
	return slices.EqualFunc(relevant(a), relevant(b), func(x, y model.Write) bool {
		return x.Resource == y.Resource && x.After.Equal(y.After)
	})
}

// settings returns the login settings as the change leaves them.
func (i Impact) settings() model.Value { return i.draft.Document(model.SettingsResource) }

func (i Impact) noFallback() bool {
	return i.settings().Get("method", "admin_fallback").Equal(model.Bool(false))
}

// title names a resource as the review does. It is safe to print.
func (i Impact) title(resource string) string {
	for _, object := range i.draft.Objects() {
		if object.Resource == resource {
			return object.Title()
		}
	}
	return model.Printable(resource)
}

func isServer(resource string) bool { return path.Dir(resource) == model.LDAPServersCollection }

func isMethod(resource string) bool { return path.Dir(resource) == model.LoginMethodsCollection }
