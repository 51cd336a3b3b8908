package sim

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"path"
	"unicode/utf8"
)

const (
	configurationRoot = "/api/configuration"

	settingsPath   = "aaa/settings"
	aclsPath       = "aaa/acls"
	databasePath   = "aaa/local_database"
	groupsPath     = databasePath + "/groups"
	usersPath      = databasePath + "/users"
	passwordsPath  = "passwords"
	identitiesPath = "x509"
	trustedCAsPath = "policies/trusted_ca_lists"

	webInterfacePath = "management/webinterface"

	maxSecretLength = 150
)

type resourceKind int

const (
	branch     resourceKind = iota // lists the resources below it
	document                       // one body
	collection                     // bodies under keys that the server chooses
	secrets                        // a collection that can only be added to, each key for one reference
)

// resource declares one part of the configuration tree. Routing, privileges, transactions and
// references all follow from these declarations.
type resource struct {
	path string
	kind resourceKind
	// privilege is the ACL object that guards it. If empty, any login reads and any writer writes.
	privilege string
	// references maps a field name, at any depth, to the collection that its key, or its list
	// of keys, points into.
	references map[string]string
	// check inspects a body that is being written. Without it the resource is read-only.
	check func(body *node)
	// anyBody lets a body be any JSON but null, where otherwise it must be an object.
	anyBody bool
	// uniqueNames forbids two items with the same name.
	uniqueNames bool
	// permit, if set, may refuse a checked body for p, or a deletion (nil), for what view holds before it.
	permit func(view tree, p string, body any) *refusal
	// present, if set, edits a copy of a body into the form in which it is read.
	present func(body object)
}

func resources(sw Switches) []resource {
	return []resource{
		{path: ".", kind: branch},
		{path: "aaa", kind: branch, privilege: aaaPrivilege},
		{path: aclsPath, kind: document, privilege: aaaPrivilege},
		{path: databasePath, kind: branch, privilege: aaaPrivilege},
		{
			path: groupsPath, kind: collection, privilege: aaaPrivilege,
			references: map[string]string{"members": usersPath},
			check:      checkGroup, uniqueNames: true, permit: sw.permitGroup,
		},
		{
			path: usersPath, kind: collection, privilege: aaaPrivilege,
			references: map[string]string{"password": passwordsPath},
			check:      checkUser, uniqueNames: true, permit: permitUser,
		},
		{
			path: settingsPath, kind: document, privilege: aaaPrivilege,
			references: map[string]string{
				"bind_password": passwordsPath,
				"shared_secret": passwordsPath,
				"x509_identity": identitiesPath,
				"trusted_ca":    trustedCAsPath,
			},
			check: sw.checkSettings, present: sw.presentSettings,
		},
		{path: path.Dir(webInterfacePath), kind: branch, privilege: basicPrivilege},
		{path: webInterfacePath, kind: document, privilege: basicPrivilege},
		{path: passwordsPath, kind: secrets, check: checkPassword, present: func(body object) { clear(body) }},
		{path: "policies", kind: branch, privilege: policiesPrivilege},
		{
			path: trustedCAsPath, kind: collection, privilege: policiesPrivilege,
			check: checkTrustedCAs, present: sw.presentTrustedCAs,
		},
		{path: identitiesPath, kind: collection, check: checkIdentity, present: sw.presentIdentity},
	}
}

// resourceAt finds the resource that is at p, or the collection that p would be an item of.
func (s *Server) resourceAt(p string) (found resource, ok bool) {
	for _, r := range s.resources {
		if r.path == p || r.holdsItems() && r.path == path.Dir(p) {
			return r, true
		}
	}
	return resource{}, false
}

func (r resource) holdsItems() bool { return r.kind == collection || r.kind == secrets }

func (r resource) permits(view tree, p string, body any) *refusal {
	if r.permit == nil {
		return nil
	}
	return r.permit(view, p, body)
}

func checkPassword(body *node) {
	plain := body.field("plain")
	if utf8.RuneCountInString(plain.text()) > maxSecretLength {
		plain.refuse("must have at most %d characters", maxSecretLength)
	}
}

func checkIdentity(body *node) {
	cert, key := body.field("certificate"), body.field("private_key")
	cert.certificates()
	block, _ := pem.Decode([]byte(key.text()))
	if block == nil || block.Type != "PRIVATE KEY" && block.Type != "RSA PRIVATE KEY" {
		key.refuse("must be an unencrypted PKCS#1 or PKCS#8 key in PEM")
	}
	if _, err := tls.X509KeyPair([]byte(cert.text()), []byte(key.text())); err != nil && !onlyForOpenSSL(cert.text()) {
		key.refuse("must be the key of the certificate")
	}
	for _, issuer := range body.field("issuer_chain").list(0) {
		issuer.certificates()
	}
}

// onlyForOpenSSL reports a certificate whose key Go cannot match with a private one.
func onlyForOpenSSL(text string) bool {
	certs := parseCertificates(text)
	if len(certs) == 0 {
		return false
	}
	strict, err := x509.ParseCertificate(certs[0].Raw)
	return err != nil || strict.PublicKey == nil || strict.PublicKeyAlgorithm == x509.DSA
}

func (sw Switches) presentIdentity(body object) {
	delete(body, "private_key")
	body["certificate"] = sw.presentCertificate(body["certificate"])
	chain := lookup[[]any](body, "issuer_chain")
	for i, issuer := range chain {
		chain[i] = sw.presentCertificate(issuer)
	}
}

func (sw Switches) presentTrustedCAs(body object) {
	for _, authority := range lookup[[]any](body, "authorities") {
		if fields, ok := authority.(object); ok && fields["certificate"] != nil {
			fields["certificate"] = sw.presentCertificate(fields["certificate"])
		}
	}
}

func checkTrustedCAs(body *node) {
	body.field("name").text()
	for _, authority := range body.field("authorities").list(1) {
		authority.field("certificate").certificates()
		authority.field("crl").textOrNull()
	}
	body.field("dn_check") // Its shape is not documented, so any value passes.
	body.field("dns_lookup").boolean()
	body.field("strict_hostcheck").boolean()
}
