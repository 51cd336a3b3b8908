package audit

import (
	"crypto/x509"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spsauth/spsauth/internal/certparse"
	"github.com/spsauth/spsauth/internal/impact"
	"github.com/spsauth/spsauth/internal/pki"
	"github.com/spsauth/spsauth/model"
)

// EndingSoon returns one line, safe to print, on the certificate that a login depends on and that ends
// first, if it ends within that many days or has ended. Otherwise it is empty.
func EndingSoon(f Facts, days int) string {
	endings := subjectOf(f, days).certificates().endings
	if len(endings) == 0 {
		return ""
	}
	first := slices.MinFunc(endings, byEnd)
	if !endsWithin(days, f.Now, first.at) {
		return ""
	}
	// The date comes first, since a narrow window cuts the line and a name can be long.
	which := "the " + strings.TrimPrefix(first.what, "The ")
	return model.Printable("A certificate " + ends(f.Now, first.at) + ": " + which + ".")
}

// inventory is the certificates that logins depend on, and a verdict on each place that could not be read.
type inventory struct {
	endings []ending
	unread  []Result
}

func (in *inventory) add(kind string, certificates []*x509.Certificate, ifSoon Result) {
	for _, c := range certificates {
		what := kind + " " + certparse.SubjectOf(c)
		in.endings = append(in.endings, ending{what: what, at: c.NotAfter, ifSoon: ifSoon})
	}
}

// addCAs leaves out a CA that has been renewed: one of the same name and key that is valid now and
// ends later verifies all that it did.
func (in *inventory) addCAs(cas []*x509.Certificate, now time.Time, ifSoon Result) {
	renewed := func(old *x509.Certificate) bool {
		return slices.ContainsFunc(cas, func(c *x509.Certificate) bool {
			same := slices.Equal(c.RawSubject, old.RawSubject) &&
				slices.Equal(c.RawSubjectPublicKeyInfo, old.RawSubjectPublicKeyInfo)
			return same && c.NotAfter.After(old.NotAfter) && pki.CheckDates(c, now) == nil
		})
	}
	in.add("The CA", slices.DeleteFunc(slices.Clone(cas), renewed), ifSoon)
}

func (s *subject) certificates() inventory {
	var in inventory
	for _, l := range s.ldap {
		s.addDirectoryCertificates(&in, l)
	}
	if s.login.Method == byCertificate {
		list := impact.CAList(s.Draft)
		s.addCAList(&in, list, model.SettingsResource, "method", "trusted_ca")
	}
	if s.login.Method == "" {
		s.addReferredCertificates(&in)
	}
	return in
}

func (s *subject) addDirectoryCertificates(in *inventory, l ldap) {
	encrypted, known := l.encrypted()
	if known && !encrypted {
		return
	}
	check := l.fields.Get("encryption", "server_certificate_check")
	mutual := l.fields.Get("encryption", "client_authentication")
	if !known || check.Get("enabled").Kind() != model.KindBool || mutual.Get("enabled").Kind() != model.KindBool {
		r := s.fieldUnknown("which certificates " + l.name + " uses")
		in.unread = append(in.unread, l.at(r, "encryption", "selection"))
	}
	if check.Get("enabled").True() {
		field := []string{"encryption", "server_certificate_check", "server_certificate_ca"}
		cas := model.Certificates(l.fields.Get(field...))
		in.addCAs(cas, s.Now, l.at(failed("", "Add the new CA certificate beside it, and remove the old one "+
			"once the servers have certificates from the new one."), field...))
		if len(cas) == 0 {
			r := unknown("The settings do not show the whole CA certificate of "+l.name+".", lookItUp)
			in.unread = append(in.unread, l.at(r, field...))
		}
	}
	if mutual.Get("enabled").True() {
		field := l.base.Child("encryption", "client_authentication", "x509_identity")
		s.addIdentity(in, mutual.Get("x509_identity"), l.resource, field...)
	}
}

// addIdentity adds a client certificate that is stored or new, and is chosen at a field.
func (s *subject) addIdentity(in *inventory, identity model.Value, resource string, field ...string) {
	chain := model.Certificates(identity)
	if identity.Kind() == model.KindReference {
		chain = s.Identities[identity.Text()]
	}
	in.add("The client certificate", chain,
		failed("", "Give a new client certificate and its private key.").at(resource, field...))
	if len(chain) == 0 {
		r := s.unread("The client certificate", "it")
		r.MissesEnd = s.refused(model.X509Collection + "/" + identity.Text())
		if !s.Offline && !r.MissesEnd {
			r.Fix = lookItUp
		}
		in.unread = append(in.unread, r.at(resource, field...))
	}
}

// addCAList adds the CAs of a trusted CA list, which is chosen at a field.
func (s *subject) addCAList(in *inventory, list, resource string, field ...string) {
	doc := s.Draft.Document(list)
	if !doc.Exists() {
		in.unread = append(in.unread, s.caListUnread(list).at(resource, field...))
		return
	}
	cas := pki.CAListOf(doc)
	in.addCAs(cas.CAs, s.Now, failed("", "Put the new CA into the trusted CA list, give people certificates "+
		"from it, and then remove the old one.").at(resource, field...))
	if cas.Unread > 0 || len(cas.CAs) == 0 {
		r := unknown("The trusted CA list does not show the whole certificate of every CA.", lookItUp)
		in.unread = append(in.unread, r.at(resource, field...))
	}
}

func (s *subject) caListUnread(list string) Result {
	if list == "" && !s.Offline {
		return s.fieldUnknown("which CAs are trusted")
	}
	return s.unread("The trusted CA list", "Policies").missingEnd(!s.Offline)
}

// addReferredCertificates adds what the logins of firmware 7 and later hold or refer to in fields that
// are not known.
func (s *subject) addReferredCertificates(in *inventory) {
	for _, resource := range slices.Sorted(maps.Keys(s.used)) {
		doc := s.Draft.Document(resource)
		collection := path.Dir(resource)
		knownServer := collection == model.LDAPServersCollection && !model.UnknownEncryption(doc)
		if !doc.Exists() || knownServer || collection == model.TrustedCACollection {
			continue
		}
		for field, leaf := range doc.Leaves() {
			switch leaf.Collection() {
			case model.X509Collection:
				s.addIdentity(in, leaf, resource, field...)
			case model.TrustedCACollection:
				s.addCAList(in, leaf.Collection()+"/"+leaf.Text(), resource, field...)
			default:
				in.add("The certificate", model.Certificates(leaf),
					failed("", "Replace it with a new certificate.").at(resource, field...))
			}
		}
		// An object from outside AAA, such as a trust store, may hold certificates that it does not show.
		if !strings.HasPrefix(resource, "aaa/") && len(model.Certificates(doc)) == 0 {
			in.unread = append(in.unread, s.fieldUnknown("which certificates "+resource+" has").at(resource))
		}
	}
}

func certificateExpiry(s *subject, _ demand) Result {
	in := s.certificates()
	none := notApplicable("No login depends on a CA or a client certificate.")
	return worst(slices.Concat(s.judgeEndings(in.endings), in.unread, s.partial, []Result{none}))
}

func serverCertificateExpiry(s *subject, _ demand) Result {
	var endings []ending
	parts := s.eachDirectory(func(l ldap) Result {
		encrypted, known := l.encrypted()
		if known && !encrypted {
			return notApplicable("The connection to " + l.name + " is not encrypted, so it shows no certificate.")
		}
		d, why, ok := s.contacted(l)
		if !ok {
			return why
		}
		for _, server := range d.Servers {
			renew := failed("", "Ask the directory's administrators to renew it.")
			for _, c := range server.Certificates {
				endings = append(endings, ending{
					what:   "The certificate " + certparse.SubjectOf(c) + ", which " + server.Address + " presents,",
					at:     c.NotAfter,
					ifSoon: l.at(renew, "servers", l.positionOf(server), "host"),
				})
			}
		}
		return serversSeen(l, d)
	})
	return worst(slices.Concat(s.judgeEndings(endings), parts))
}

// serversSeen is unknown unless every server of a directory showed a certificate. Otherwise it has
// nothing to add to the verdicts on their ends.
func serversSeen(l ldap, d Directory) Result {
	const need = "Run the audit from a machine that can reach every server."
	for _, server := range d.Servers {
		if len(server.Certificates) == 0 {
			cause := sentences("The certificate of "+server.Address+" was not seen.", server.Failure)
			return unknown(cause, need).missingEnd(true)
		}
	}
	switch {
	case d.SRVUnknown:
		return srvUnknown(l)
	case len(d.Servers) == 0:
		return unknown(sentences("No server of "+l.name+" was reached.", d.Failure), need).missingEnd(true)
	}
	return notApplicable("Every server was seen.")
}
