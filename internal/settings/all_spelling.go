package settings

import (
	"path"
	"slices"

	"github.com/spsauth/spsauth/internal/certs"
	"github.com/spsauth/spsauth/model"
)

// Firmware spells a few fields in more than one way. The file has one spelling of each, so that equal
// appliances give the same bytes. Reading the file spells them as the appliance does.

// withProtocolOnMethod spells the RADIUS protocol in one way, where firmware has it on each server.
func withProtocolOnMethod(doc model.Value) model.Value {
	const key = "authentication_protocol"
	servers := doc.Get("method", "servers").Items()
	if len(servers) == 0 || !servers[0].Get(key).Exists() {
		return doc
	}
	protocol := servers[0].Get(key)
	for i, server := range servers {
		if !server.Get(key).Equal(protocol) {
			return doc
		}
		servers[i] = server.With(model.Path{key}, model.Value{})
	}
	return doc.With(model.Path{"method", "servers"}, model.List(servers...)).With(model.Path{"method", key}, protocol)
}

// readOnto returns what a body in a file becomes on an appliance that has live.
func readOnto(resource string, live, body model.Value) model.Value {
	return model.Draft{}.Track(resource, live).Adopt(resource, body).Document(resource)
}

// withNameAttribute spells the X.509 name field as username_attribute, if that is read back as it was.
func withNameAttribute(doc model.Value) model.Value {
	dn := model.Path{"method", "dn"}
	if !doc.Get(dn...).Exists() {
		return doc
	}
	other := doc.With(dn, model.Value{}).With(model.Path{"method", "username_attribute"}, doc.Get(dn...))
	respelled := readOnto(model.SettingsResource, other, doc)
	if !readOnto(model.SettingsResource, doc, respelled).Equal(doc) {
		return doc
	}
	return respelled
}

// withoutIdleFields drops the known fields of a membership check that is off, if the rest is read back as it was.
// Some firmware demands them, and some refuses them.
func withoutIdleFields(resource string, layout model.Layout, doc model.Value) model.Value {
	const switchKey = "enabled"
	lean := doc
	for at, v := range doc.Leaves() {
		isSwitch := len(at) > 2 && at[len(at)-3] == "schema" && at[len(at)-1] == switchKey
		if !isSwitch || !v.Equal(model.Bool(false)) {
			continue
		}
		check := slices.Clone(at[:len(at)-1])
		for _, name := range layout.At(check).Members {
			without := lean.With(check.Child(name), model.Value{})
			if name != switchKey && readOnto(resource, doc, without).Equal(doc) {
				lean = without
			}
		}
	}
	return lean
}

// plainCertificate returns the text of a CA certificate that firmware has put into an object, and any other
// value as it is. One that cannot be parsed stays too, since only its exact spelling shows it to be live's.
func plainCertificate(resource string, layout model.Layout, at model.Path, v model.Value) model.Value {
	if !holdsCertificates(v) || !isAuthority(resource, at) && layout.At(at).Control != model.ControlCertificates {
		return v
	}
	if _, err := certs.Certificates([]byte(pemOf(v).Text())); err != nil {
		return v
	}
	return pemOf(v)
}

// isAuthority reports whether a path leads to a certificate of a trusted CA list.
func isAuthority(resource string, at model.Path) bool {
	inCAList := path.Dir(resource) == model.TrustedCACollection
	return inCAList && len(at) == 3 && at[0] == "authorities" && at[2] == "certificate"
}
