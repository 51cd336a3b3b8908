package model

import (
	"path"
	"slices"
)

// settingsCautions are the consequences of a change to aaa/settings that no one field shows.
func settingsCautions() []caution {
	return []caution{fallbackCaution, ownLoginCaution, methodCaution, backendCaution, passwordRulesCaution}
}

func (c *check) loginChanges() bool {
	return Write{Resource: c.resource, Before: c.live, After: c.doc}.changesLogin()
}

func (c *check) switchesTo(selection Path, value string) bool {
	return c.live.Exists() && c.changedAt(selection...) && c.doc.Get(selection...).text == value
}

func fallbackCaution(c *check, _ Situation) {
	if c.doc.Get(methodSelection...).text != "x509" || !c.doc.Get(adminFallback...).Equal(Bool(false)) {
		return
	}
	severity := Warning
	if c.loginChanges() {
		severity = Risk
	}
	c.at(adminFallback).report(severity,
		"Without admin fallback nobody can log in with a password: one certificate problem locks everyone out.",
		"Turn admin fallback on, at least until you have logged in with a certificate.")
}

func ownLoginCaution(c *check, in Situation) {
	if in.User == "" || in.User == Admin || !c.loginChanges() {
		return
	}
	at := backendSelection
	if c.changedAt("method") {
		at = methodSelection
	}
	c.at(at).report(Risk,
		"This changes how your own account, "+in.User+", logs in. If it is wrong, you cannot log in to undo it.",
		"Make the change as admin, or have admin's password ready.")
}

func methodCaution(c *check, _ Situation) {
	method := c.at(methodSelection)
	switch {
	case c.switchesTo(methodSelection, "radius"):
		method.warn("Everyone but admin can log in only while a RADIUS server accepts them.",
			"Register the appliance as a client on each server first.")
		method.warn("SPS cannot answer a RADIUS challenge, such as a second prompt for a code.",
			"Use passwords or one-step tokens for these accounts.")
		if c.doc.Get(backendSelection...).text == "ldap" {
			method.warn("RADIUS checks only the password: groups still come from LDAP.",
				"Give each user the same name in both.")
		}
	case c.switchesTo(methodSelection, "x509"):
		method.warn("Everyone will need a certificate from the trusted CA, with their user name in the name field.",
			"Issue those first. With the name in the CN, turn the CA list's strict host check off.")
	}
}

func backendCaution(c *check, _ Situation) {
	backend := c.at(backendSelection)
	switch {
	case c.switchesTo(backendSelection, "ldap"):
		backend.warn("LDAP disables every local user except admin.",
			"Put your administrators in directory groups that are named as in the appliance's ACLs, "+
				"such as auth-write.")
	case c.switchesTo(backendSelection, "local"):
		backend.warn("Directory accounts will no longer work; only local users can log in.",
			"Make sure that the local users and their groups are what you expect.")
	}
}

func passwordRulesCaution(c *check, _ Situation) {
	if !c.live.Exists() || c.changedAt(backendSelection...) {
		return
	}
	for _, row := range c.rows {
		isRule := row.Control == ControlChoice && row.field != nil && row.field.forced.Exists()
		if isRule && row.Changed && !row.Value.Equal(row.field.forced) {
			c.at(row.Path).warn("Password rules apply to new passwords only; existing ones stay valid.",
				"Set an expiry to have everyone choose a new one.")
			return
		}
	}
}

// managedHostFinding applies to a change of any resource.
func managedHostFinding(in Situation) []Finding {
	if !slices.Contains(in.Roles, "managed-host") {
		return nil
	}
	return []Finding{{
		Severity: Warning, Label: "Appliance",
		Cause: "This node is a managed host: the central management node will overwrite the change.",
		Fix:   "Make the change on the central management node.",
	}}
}

// objectFindings are the consequences of a change to a sheet that is not the settings of firmware 6.
func (d Draft) objectFindings(s sheet, in Situation) []Finding {
	var findings []Finding
	report := func(severity Severity, cause, fix string) {
		findings = append(findings, Finding{
			Severity: severity,
			Resource: s.resource,
			Label:    d.listed(s).Title(),
			Cause:    Printable(cause),
			Fix:      fix,
			Overall:  true,
		})
	}
	collection := path.Dir(s.resource)
	switch {
	case !s.live.Exists():
	case collection == LoginMethodsCollection:
		report(Risk, "Whoever uses this login method may be locked out, and spsauth cannot check its rules.",
			"Keep the confirmation on, and confirm through this method.")
	case collection == LDAPServersCollection && in.User != "" && in.User != Admin:
		report(Risk, "Your own account, "+in.User+", may log in through this server.",
			"Make the change as admin, or have admin's password ready.")
	}
	return findings
}

// referrersOfDeleted returns, for each resource that the draft deletes, those that still refer to it.
func (d Draft) referrersOfDeleted() map[string][]string {
	referrers := map[string][]string{}
	for i := range d.sheets {
		resource := d.sheets[i].resource
		for _, target := range d.sheets[i].doc.targets() {
			at := d.find(target)
			if at >= 0 && !d.sheets[at].doc.Exists() {
				referrers[target] = append(referrers[target], resource)
			}
		}
	}
	return referrers
}

func (d Draft) stillReferredTo(deleted sheet, referrers []string) []Finding {
	var findings []Finding
	for _, other := range slices.Compact(referrers) {
		findings = append(findings, Finding{
			Severity: Error,
			Resource: deleted.resource,
			Label:    d.listed(deleted).Title(),
			Cause:    "It cannot be deleted while " + d.listed(d.sheet(other)).Title() + " refers to it.",
			Fix:      "Change or delete that too, or reset this.",
			Overall:  true,
		})
	}
	return findings
}
