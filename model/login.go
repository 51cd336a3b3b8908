package model

import (
	"path"
	"slices"
	"strings"
)

// Login is a summary of how people log in.
type Login struct {
	Method    string // "passwd", "radius" or "x509"; empty where the settings do not say
	Directory bool   // users and groups are in LDAP
}

// LoginOf reads the settings of firmware 6.
func LoginOf(settings Value) Login {
	return Login{
		Method:    settings.Get(methodSelection...).text,
		Directory: settings.Get(backendSelection...).text == "ldap",
	}
}

// Triable reports whether a login can be tried against what a document says.
func Triable(resource string, doc Value) bool {
	_, ok := shapeOf(resource, doc).directoryBase()
	return ok && doc.Exists()
}

// UnknownEncryption reports whether a document is an LDAP server whose TLS part is not of the shape
// that the catalogue knows, so that its CA cannot be read from it.
func UnknownEncryption(doc Value) bool {
	encryption := doc.child("encryption")
	encrypted := encryption.Exists() && encryption.selection() != "disabled"
	return encrypted && !encryption.Get("server_certificate_check", "enabled").Exists()
}

// changesLogin reports whether people would be authenticated or looked up differently. Of an object
// under aaa whose rules are not known, that has to be assumed.
func (w Write) changesLogin() bool {
	if w.Resource != SettingsResource || w.Before.Exists() && LoginOf(w.Before).Method == "" {
		return strings.HasPrefix(w.Resource, "aaa/") && !InLocalDatabase(w.Resource) && w.Before.Exists()
	}
	changed := func(at ...string) bool { return !w.Before.Get(at...).Equal(w.After.Get(at...)) }
	external := w.After.Get(backendSelection...).text != "local"
	return changed("method") || changed(backendSelection...) || external && changed("backend")
}

// changesLocalMethod reports whether it changes the built-in login method of firmware 7 and later.
func (w Write) changesLocalMethod() bool {
	return path.Dir(w.Resource) == LoginMethodsCollection && w.Before.Exists() &&
		(path.Base(w.Resource) == "local" || strings.EqualFold(w.Before.Name(), "local"))
}

// ChangesLogin reports whether the plan changes the method or the backend, and so should be tried
// before the commit and confirmed after it.
func (p Plan) ChangesLogin() bool { return slices.ContainsFunc(p.Writes, Write.changesLogin) }

// ShutsOutAdmin reports whether admin's password might not work after the plan.
func (p Plan) ShutsOutAdmin() bool {
	return slices.ContainsFunc(p.Writes, func(w Write) bool {
		noFallback := w.Resource == SettingsResource && w.After.Get(adminFallback...).Equal(Bool(false))
		isAdmin := InLocalDatabase(w.Resource) && w.Before.Name() == Admin
		newPassword := !w.Before.child(passwordKey).Equal(w.After.child(passwordKey))
		return noFallback || w.changesLocalMethod() || isAdmin && newPassword
	})
}

// ProvesNothing returns why a password login by that account would say nothing about the plan, if so.
func (p Plan) ProvesNothing(account string) string {
	external := func(w Write) bool {
		login := LoginOf(w.After)
		return w.changesLogin() && !w.changesLocalMethod() && (login.Directory || login.Method != "passwd")
	}
	if account != Admin || !slices.ContainsFunc(p.Writes, external) {
		return ""
	}
	return "A login as admin proves nothing about LDAP, RADIUS or certificates: " +
		"the appliance checks admin's password itself."
}

// Factory reports whether the settings are those of a new appliance, as far as the catalogue knows them.
func Factory(settings Value) bool {
	s := shapeOf(SettingsResource, settings)
	return s == settingsShape() && !slices.ContainsFunc(s.fields, func(f field) bool {
		return s.state(&f, settings, f.path) == on && !s.effective(settings, f.path).Equal(f.initial)
	})
}
