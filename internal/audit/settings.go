package audit

import (
	"slices"
	"strconv"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/model"
)

const (
	accountingResource   = "management/accounting"
	webInterfaceResource = "management/webinterface"

	noCertificateLogin = "People do not log in with certificates."
)

// asValidated judges a field that validation warns of, in validation's words. Its silence is no pass,
// since it is also silent about fields that it does not know: that takes a value which is known to be safe.
func (s *subject) asValidated(resource string, field model.Path, safe bool, ifSafe, question string) Result {
	if safe {
		return passed(ifSafe).at(resource, field...)
	}
	// As a new document it gets the cautions too, which validation gives only for a change.
	alone := model.Draft{}.ReplaceAll([]string{resource}, []model.Value{s.Draft.Document(resource)})
	for _, finding := range alone.Findings(resource, model.Situation{}) {
		if finding.Severity != model.Error && slices.Equal(finding.Path, field) {
			return failed(finding.Cause, finding.Fix).at(resource, field...)
		}
	}
	return s.fieldUnknown(question).at(resource, field...)
}

// about says which directory a failure is about, where there can be several.
func (l ldap) about(r Result) Result {
	if r.Outcome == Fail && l.resource != model.SettingsResource {
		r.Cause = "This is about " + l.name + ". " + r.Cause
	}
	return r
}

func ldapEncrypted(s *subject, _ demand) Result {
	return worst(s.eachDirectory(func(l ldap) Result {
		encrypted, _ := l.encrypted()
		return l.about(s.asValidated(l.resource, l.base.Child("encryption", "selection"), encrypted,
			"The connection to "+l.name+" is encrypted.", "whether "+l.name+" is reached with encryption"))
	}))
}

func ldapCertificateChecked(s *subject, _ demand) Result {
	return worst(s.eachDirectory(func(l ldap) Result {
		encrypted, known := l.encrypted()
		if known && !encrypted {
			return notApplicable("The connection to " + l.name + " is not encrypted, so it shows no certificate.")
		}
		field := model.Path{"encryption", "server_certificate_check", "enabled"}
		return l.about(s.asValidated(l.resource, l.base.Child(field...), encrypted && l.fields.Get(field...).True(),
			"The certificate of "+l.name+" is checked.", "whether the certificate of "+l.name+" is checked"))
	}))
}

func secondFactor(s *subject, _ demand) Result {
	var r Result
	switch s.login.Method {
	case byPassword:
		r = failed("People log in with a password alone.",
			"Use RADIUS with a server that asks for a second factor, or certificates on smart cards.")
	case byRADIUS:
		r = unknown("The RADIUS server decides whether a second factor is needed.",
			"Look it up in the RADIUS server's policy.")
	case byCertificate:
		r = unknown("The settings cannot show whether people's private keys need a PIN.",
			"Find out how the CA issues keys, such as on smart cards.")
	default:
		return s.fieldUnknown("how people log in")
	}
	return r.at(model.SettingsResource, "method", "selection")
}

func revocation(s *subject, _ demand) Result {
	const question = "which CAs have a revocation list"
	switch s.login.Method {
	case "":
		return s.fieldUnknown(question)
	case byCertificate:
	default:
		return notApplicable(noCertificateLogin)
	}
	list := impact.CAList(s.Draft)
	doc := s.Draft.Document(list)
	authorities := doc.Get("authorities").Items()
	var without []string
	known := len(authorities) > 0
	for i, authority := range authorities {
		crl := authority.Get("crl")
		known = known && crl.Exists()
		if crl.Kind() == model.KindNull || crl.Equal(model.Text("")) {
			without = append(without, nameOfAuthority(authority, i))
		}
	}
	var r Result
	switch {
	case !doc.Exists():
		r = s.caListUnread(list)
	case len(without) > 0:
		r = failed("There is no revocation list (CRL) for "+some(without)+
			", so a revoked certificate can still log in.",
			"Give each CA of the trusted CA list the address of its CRL.")
	case !known:
		r = s.fieldUnknown(question)
	default:
		r = passed("Each trusted CA names a revocation list (CRL).")
	}
	return r.at(model.SettingsResource, "method", "trusted_ca")
}

func nameOfAuthority(authority model.Value, position int) string {
	certificates := model.Certificates(authority)
	if len(certificates) == 0 {
		return "CA number " + strconv.Itoa(position+1)
	}
	return certparse.SubjectOf(certificates[0])
}

func idleTimeout(s *subject, asked demand) Result {
	doc := s.Draft.Document(webInterfaceResource)
	editable := doc.Exists()
	if !editable {
		doc = s.WebInterface
	}
	minutes, ok := wholeNumber(doc.Get("timeout"))
	cause := "An idle session ends after " + count(minutes, "minute") + "."
	var r Result
	switch {
	case !doc.Exists():
		r = s.unread("The idle time", webInterfaceResource)
	case !ok || minutes < 1:
		r = unknown("The appliance does not give the idle time as a number of minutes.", lookItUp)
	case minutes > asked.limit:
		r = failed(cause, "Set timeout in "+webInterfaceResource+" to "+count(asked.limit, "minute")+" or less.")
	default:
		r = passed(cause)
	}
	if editable {
		return r.at(webInterfaceResource, "timeout")
	}
	return r
}

func commitMessage(s *subject, _ demand) Result {
	const key = "require_commitlog"
	for _, resource := range []string{model.SettingsResource, accountingResource} {
		required := s.Draft.Document(resource).Get(key)
		switch {
		case required.True():
			return passed("Every change must come with a message.").at(resource, key)
		case required.Kind() == model.KindBool:
			return failed("The configuration can be changed without a written reason.",
				"Require a message with every change.").at(resource, key)
		}
	}
	if s.HasObjects && !s.Draft.Document(accountingResource).Exists() {
		return s.unread("Whether a change needs a message", accountingResource)
	}
	return s.fieldUnknown("whether a change needs a message")
}

func wholeNumber(v model.Value) (n int, ok bool) {
	n, err := strconv.Atoi(v.Text())
	return n, err == nil && v.Kind() == model.KindNumber && n >= 0
}
