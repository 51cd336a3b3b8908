package impact

import (
	"github.com/spsauth/spsauth/internal/pki"
	"github.com/spsauth/spsauth/model"
)

// CAList returns the resource of the trusted CA list of the draft's X.509 login, or "" if there is none.
func CAList(draft model.Draft) string {
	settings := draft.Document(model.SettingsResource)
	list := settings.Get("method", "trusted_ca")
	if model.LoginOf(settings).Method != "x509" || list.Kind() != model.KindReference {
		return ""
	}
	return list.Collection() + "/" + list.Text()
}

// NeedsCAList reports whether the draft chooses another trusted CA list or name field, and has not read the list.
func NeedsCAList(draft model.Draft) bool {
	list := CAList(draft)
	if list == "" || draft.Document(list).Exists() || draft.Live(list).Exists() {
		return false
	}
	before, after := draft.Live(model.SettingsResource), draft.Document(model.SettingsResource)
	sameList := before.Get("method", "trusted_ca").Equal(after.Get("method", "trusted_ca"))
	return !sameList || pki.NameField(before) != pki.NameField(after)
}

// caListFindings warns of a trusted CA list that does not go with the login settings.
func (i Impact) caListFindings() []model.Finding {
	list := CAList(i.draft)
	if list == "" || !i.Alters(model.SettingsResource) {
		return nil
	}
	problem := pki.CAListOf(i.draft.Document(list)).CheckHostRule(i.settings())
	if problem == nil {
		return nil
	}
	return []model.Finding{{
		Severity: model.Warning,
		Resource: model.SettingsResource,
		Label:    "Trusted CA list",
		Cause:    problem.Detail,
		Fix:      problem.Fix,
		Overall:  true,
	}}
}
