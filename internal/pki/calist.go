package pki

import (
	"cmp"
	"crypto/x509"
	"slices"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// CAList is what a trusted CA list of the appliance demands of a user's certificate.
type CAList struct {
	CAs    []*x509.Certificate
	Unread int // how many of its entries show no certificate that can be read

	StrictHostCheck, DNCheck, DNSLookup bool

	entries []model.Value
}

// CAListOf reads the body of a trusted CA list. Each certificate may be PEM text, or an object that holds it.
func CAListOf(body model.Value) CAList {
	l := CAList{
		StrictHostCheck: body.Get("strict_hostcheck").True(),
		DNCheck:         body.Get("dn_check", "enabled").True() || body.Get("dn_check").True(),
		DNSLookup:       body.Get("dns_lookup").True(),
		entries:         body.Get("authorities").Items(),
	}
	for _, entry := range l.entries {
		certificates := model.Certificates(entry)
		if len(certificates) == 0 {
			l.Unread++
		}
		l.CAs = append(l.CAs, certificates...)
	}
	if !body.Get("authorities").Exists() {
		l.CAs = model.Certificates(body) // The list's shape is not documented.
	}
	return l
}

// CRLs returns what the list names as CRLs for the CAs of a path, each once. As a rule that is a URL.
func (l CAList) CRLs(path Path) []model.Value {
	onPath := func(c *x509.Certificate) bool { return slices.ContainsFunc(path[1:], c.Equal) }
	var named []model.Value
	for _, entry := range l.entries {
		crl := entry.Get("crl")
		unset := !crl.Exists() || crl.Kind() == model.KindNull || crl.Equal(model.Text(""))
		if !unset && slices.ContainsFunc(model.Certificates(entry), onPath) && !slices.ContainsFunc(named, crl.Equal) {
			named = append(named, crl)
		}
	}
	return named
}

// CheckHostRule returns a problem if the list shuts out every user under these login settings.
func (l CAList) CheckHostRule(settings model.Value) *Problem {
	field := strings.ToLower(NameField(settings))
	if !l.StrictHostCheck || field != "commonname" && field != "cn" {
		return nil
	}
	return unfit("Turn the list's strict host check off, or take the name from another field.",
		"The trusted CA list has its strict host check on, which must be off while the user's name is in the CN.")
}

// NameField returns the field of a certificate that X.509 login takes the user's name from.
func NameField(settings model.Value) string {
	var spellings []string
	for _, key := range []string{"username_attribute", "dn"} {
		field := settings.Get("method", key)
		if field.Kind() == model.KindText {
			spellings = append(spellings, field.Text())
		}
	}
	return cmp.Or(cmp.Or(spellings...), "commonName")
}
