package impact

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// LocalMethod is the ID of the built-in login method of firmware 7 and later. A login that names no
// method is taken to go through it.
const LocalMethod = "local"

// Login is one way in.
type Login struct {
	Account       string // may be empty for a certificate that has not been read
	ByCertificate bool

	// Method is the ID of a login method, and MethodTitle what the appliance lists it as, if known.
	Method, MethodTitle string
}

// Misses returns why a login does not pass through the change, as a sentence that is safe to print.
// It is empty if the login passes through every altered thing that a login can still depend on.
// Only where there is no such thing do the changes to local users count.
func (i Impact) Misses(login Login) string {
	provable := false
	for _, d := range i.altered {
		if len(d.after) == 0 && !d.assumed() {
			continue // No login uses it any more.
		}
		provable = true
		why := i.missesDependency(d, login)
		if why != "" {
			return why
		}
	}
	if provable {
		return ""
	}
	return i.missesAccounts(login)
}

func (i Impact) missesDependency(d dependency, login Login) string {
	if slices.Contains(d.after, model.SettingsResource) {
		return i.missesSettings(login)
	}
	methods := slices.DeleteFunc(slices.Clone(d.after), func(root string) bool { return !isMethod(root) })
	method, known := i.method(login)
	if slices.Contains(methods, method) {
		return ""
	}
	title := i.title(d.resource)
	unknown := "It is not known whether this login depends on " + title + ": "
	switch {
	case !i.graph.complete():
		return unknown + "not all of the login settings could be read."
	case len(methods) == 0:
		return unknown + "no login method refers to it."
	case !known:
		return unknown + "the configuration has no login method called " + model.Printable(methodID(login)) + "."
	}
	who := "A login"
	if login.Account != "" {
		who += " as " + model.Printable(login.Account)
	}
	missed := who + " through " + i.title(method) + " proves nothing about " + title
	if isMethod(d.resource) {
		return missed + "."
	}
	return missed + ", which is used by " + i.titles(methods) + "."
}

// missesSettings is about the settings, or something that they refer to. Those of firmware 7 and later
// are taken to apply to every login.
func (i Impact) missesSettings(login Login) string {
	after := model.LoginOf(i.settings())
	admin := login.Account == model.Admin
	switch {
	case after.Method == "":
	case login.ByCertificate && after.Method != "x509":
		return "A certificate proves nothing about the change: these settings do not use X.509 login."
	case login.ByCertificate && admin && after.Directory && i.changesSetting("backend"):
		return "A login as admin proves nothing about LDAP: the appliance does not look admin up there."
	case login.ByCertificate:
	case admin && (after.Directory || after.Method != "passwd") && !i.changesOnlyFallback():
		return "A login as admin proves nothing about LDAP, RADIUS or certificates: " +
			"the appliance checks admin's password itself."
	case !admin && after.Method == "x509":
		return "A password proves nothing about the change: these settings use X.509 login."
	}
	return ""
}

func (i Impact) changesSetting(at ...string) bool {
	return !i.draft.Live(model.SettingsResource).Get(at...).Equal(i.settings().Get(at...))
}

// changesOnlyFallback reports whether all that changes is that admin's password works again.
func (i Impact) changesOnlyFallback() bool {
	before := i.draft.Live(model.SettingsResource).With(model.Path{"method", "admin_fallback"}, model.Bool(true))
	rest := model.Write{Resource: model.SettingsResource, Before: before, After: i.settings()}
	return len(i.altered) == 1 && i.altered[0].resource == model.SettingsResource && !mayAlterLogin(rest)
}

func methodID(login Login) string { return cmp.Or(login.Method, LocalMethod) }

// method returns the login method that a login goes through: by its key, or else by a name that no
// other has. A method that the draft adds has no key yet, so it is found by name only.
func (i Impact) method(login Login) (resource string, known bool) {
	id := methodID(login)
	var named []string
	for _, candidate := range i.draft.Resources() {
		if !isMethod(candidate) {
			continue
		}
		if path.Base(candidate) == id {
			return candidate, true
		}
		isCalled := func(doc model.Value) bool {
			return doc.Name() != "" && (strings.EqualFold(doc.Name(), id) || doc.Name() == login.MethodTitle)
		}
		if isCalled(i.draft.Live(candidate)) || isCalled(i.draft.Document(candidate)) {
			named = append(named, candidate)
		}
	}
	if len(named) != 1 {
		return "", false
	}
	return named[0], true
}

func (i Impact) isLocalMethod(resource string) bool {
	local, known := i.method(Login{})
	return known && resource == local
}

// Uses reports whether a login goes through a method that refers to a resource after the change.
func (i Impact) Uses(login Login, resource string) bool {
	method, _ := i.method(login)
	return i.graph.after[method][resource]
}

// Admits reports whether a login that works under some settings can be expected to work after the
// change. Whoever moves between the directory and the local database cannot, unless they are seen there.
func (i Impact) Admits(login Login, worksUnder model.Value) bool {
	after := model.LoginOf(i.settings())
	method, known := i.method(login)
	switch {
	case known && !i.draft.Document(method).Exists():
		return false
	case after.Method == "" && !i.usesLocalDatabase(login):
		return true
	case after.Method != "" && login.ByCertificate != (after.Method == "x509"):
		return !login.ByCertificate && login.Account == model.Admin && !i.noFallback()
	case login.Account == model.Admin:
		return true
	case !after.Directory && login.Account != "" && i.KnowsAccounts():
		return slices.ContainsFunc(i.draft.Accounts().Users, func(user model.Account) bool {
			return user.Name == login.Account && user.Action != model.Removed
		})
	}
	return model.LoginOf(worksUnder).Directory == after.Directory
}
